#include "libquery/verify/sketch.h"

#include <algorithm>

#include "formats/store/lighting.h"
#include "formats/store/strand.h"

namespace gangway::query {
namespace {

constexpr std::uint64_t kNothing = ~std::uint64_t{0};

glm::dmat3 axesAlong(const glm::dvec3& sight) {
  const glm::dvec3 away = glm::normalize(sight);
  // It is rolled, so that nothing level lies along a row of pixels.
  const glm::dvec3 right = glm::normalize(glm::cross(away, glm::dvec3(0.3, -0.2, 1)));
  return {right, glm::cross(right, away), away};
}

}  // namespace

Sketch::Sketch(const Box& bounds, const glm::dvec3& sight, int sidePixels)
    : centre_(bounds.centre()),
      axes_(axesAlong(sight)),
      pixelsPerMetre_(sidePixels / glm::length(bounds.size())),
      side_(sidePixels),
      pixels_(static_cast<std::size_t>(sidePixels) * sidePixels) {
  for (std::atomic<std::uint64_t>& pixel : pixels_) pixel.store(kNothing, std::memory_order_relaxed);
}

std::optional<Colour> Sketch::at(glm::ivec2 pixel) const {
  const std::uint64_t value = pixels_[pixel.y * side_ + pixel.x].load(std::memory_order_relaxed);
  return value == kNothing ? std::nullopt : std::optional(std::bit_cast<Colour>(static_cast<std::uint32_t>(value)));
}

void Sketch::fill(std::array<glm::dvec3, 3> corners, Colour colour) {
  std::ranges::sort(corners, {}, &glm::dvec3::y);
  const auto& [low, middle, high] = corners;
  const auto within = [this](double at) { return static_cast<int>(std::clamp<double>(std::ceil(at), 0, side_)); };
  for (int y = within(low.y), end = within(high.y); y < end; ++y) {
    const auto crossing = [y](const glm::dvec3& from, const glm::dvec3& to) {
      return from + (to - from) * ((y - from.y) / (to.y - from.y));
    };
    glm::dvec3 left = crossing(low, high);
    glm::dvec3 right = y < middle.y ? crossing(low, middle) : crossing(middle, high);
    if (left.x > right.x) std::swap(left, right);
    // Each row is shifted at random, or anything regular would beat against the pixels.
    const double shift = static_cast<double>(hashOf(std::as_bytes(std::span(&y, 1))) % 256) / 256;
    left.x -= shift;
    right.x -= shift;
    for (int x = within(left.x), last = within(right.x); x < last; ++x) {
      const double depth = glm::mix(left.z, right.z, (x - left.x) / (right.x - left.x)) / side_;
      const auto value = static_cast<std::uint64_t>(std::clamp(depth, 0.0, 1.0) * 0xFFFFFFF0) << 32 |
                         std::bit_cast<std::uint32_t>(colour);
      std::atomic<std::uint64_t>& pixel = pixels_[y * side_ + x];
      for (std::uint64_t old = pixel.load(std::memory_order_relaxed);
           value < old && !pixel.compare_exchange_weak(old, value);) {
      }
    }
  }
}

void Sketch::draw(const Geometry& geometry) {
  const glm::vec3 sight(axes_[2]);
  std::array<Vertex, kMaxMeshletVertices> vertices{};
  std::array<glm::dvec3, kMaxMeshletVertices> places{};
  for (const Meshlet& meshlet : geometry.meshlets) {
    if (meshlet.kind == SurfaceKind::kTransparent) continue;
    const std::span stored = std::span(geometry.vertices).subspan(meshlet.firstVertex, meshlet.vertexCount);
    std::ranges::copy(stored, vertices.begin());
    for (std::size_t i = 0; meshlet.kind == SurfaceKind::kStrands && i < stored.size(); i += kStrandVertices) {
      std::ranges::copy(facingEye(stored.subspan(i).first<kStrandVertices>(), geometry.paints[stored[i].paint].section,
                                  {sight, sight}),
                        &vertices[i]);
    }
    for (std::size_t i = 0; i < stored.size(); ++i)
      places[i] =
          (geometry.origin - centre_ + glm::dvec3(vertices[i].position)) * axes_ * pixelsPerMetre_ + side_ / 2.0;
    for (const auto& [a, b, c] : std::span(geometry.triangles).subspan(meshlet.firstTriangle, meshlet.triangleCount)) {
      const glm::dvec3 first = glm::ceil(glm::min(glm::min(places[a], places[b]), places[c]));
      const glm::dvec3 end = glm::ceil(glm::max(glm::max(places[a], places[b]), places[c]));
      if (!(first.y < end.y) || std::isinf(end.x + end.y + end.z - first.x - first.y - first.z)) continue;
      const float side = glm::cross(places[b] - places[a], places[c] - places[a]).z < 0 ? -1 : 1;
      unsigned light = 0;
      for (const std::uint8_t corner : {a, b, c}) light += lightOn(side * unpackNormal(vertices[corner].normal));
      const Paint& paint = geometry.paints[vertices[a].paint];
      fill({places[a], places[b], places[c]}, litColour(paint.colour, paint.roughness, light / 3));
    }
  }
}

}  // namespace gangway::query
