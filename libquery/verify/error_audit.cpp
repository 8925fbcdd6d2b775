#include "libquery/verify/error_audit.h"

#include <fmt/core.h>

#include <algorithm>
#include <random>

#include "formats/store/strand.h"

#define GLM_ENABLE_EXPERIMENTAL
#include <glm/gtx/intersect.hpp>

namespace gangway::query {
namespace {

constexpr std::size_t kLeafSamples = 128;
constexpr std::size_t kLevelSamples = 512;

}  // namespace

SampledSurface::SampledSurface(const Geometry& geometry, std::size_t count) : origin(geometry.origin) {
  std::vector<double> areas;
  for (const bool transparent : {false, true}) {
    opaqueTriangles = triangles.size();
    for (const Meshlet& meshlet : geometry.meshlets) {
      if ((meshlet.kind == SurfaceKind::kTransparent) != transparent) continue;
      const Vertex* first = &geometry.vertices[meshlet.firstVertex];
      for (const auto& [a, b, c] :
           std::span(geometry.triangles).subspan(meshlet.firstTriangle, meshlet.triangleCount)) {
        triangles.push_back({first[a].position, first[b].position, first[c].position});
        const PackedSection section = geometry.paints[first[a].paint].section;
        halfWidths.push_back(meshlet.kind == SurfaceKind::kStrands ? unpackSection(section, first[a].normal).broad : 0);
        areas.push_back((areas.empty() ? 0 : areas.back()) + glm::length(glm::dvec3(vectorArea(triangles.back()))));
      }
    }
  }
  if (triangles.empty()) return;
  set.emplace(triangles);
  widestMetres = std::ranges::max(halfWidths);

  std::mt19937 random(triangles.size());
  const auto fraction = [&] { return static_cast<double>(random()) / 0x1p32; };
  for (std::size_t i = 0; i < count; ++i) {
    // Half go by area and half by triangle, so that neither walls nor bolts are passed over.
    const auto byArea =
        static_cast<std::size_t>(std::ranges::lower_bound(areas, fraction() * areas.back()) - areas.begin());
    const std::size_t chosen = (i % 2 == 0 ? byArea : random()) % triangles.size();
    const Corners& corners = triangles[chosen];
    sampleHalfWidths.push_back(halfWidths[chosen]);
    const double along = std::sqrt(fraction());
    const glm::dvec3 base = glm::mix(glm::dvec3(corners[1]), glm::dvec3(corners[2]), fraction());
    samples.push_back(origin + glm::mix(glm::dvec3(corners[0]), base, along));
  }
}

double SampledSurface::distanceTo(const glm::dvec3& point, double enoughMetres) const {
  if (!set) return std::numeric_limits<double>::infinity();
  const TriangleSet::Nearest nearest = set->nearest(point - origin, static_cast<float>(enoughMetres), 0);
  float least = nearest.distance - halfWidths[nearest.triangle];
  // A wide strand may be nearer than its axis is.
  std::array<glm::vec3, TriangleSet::kWidth> points{};
  points.fill(point - origin);
  for (std::uint32_t t = 0; t < triangles.size() && least > enoughMetres && widestMetres > nearest.distance - least;
       ++t) {
    if (nearest.distance - halfWidths[t] < least)
      least = std::min(least, set->distancesTo(t, points)[0] - halfWidths[t]);
  }
  return least;
}

bool SampledSurface::encloses(const glm::dvec3& point) const {
  const Box directions{{-1, -0.83, -1.21}, {1.13, 0.91, 0.77}};
  for (int corner = 0; corner < 8; ++corner) {
    const auto blocks = [&](const Corners& corners) {
      glm::dvec2 weights;
      double distance = 0;
      return glm::intersectRayTriangle(point - origin, directions.corner(corner), glm::dvec3(corners[0]),
                                       glm::dvec3(corners[1]), glm::dvec3(corners[2]), weights, distance) &&
             distance > 0;
    };
    if (std::ranges::none_of(std::span(triangles).first(opaqueTriangles), blocks)) return false;
  }
  return true;
}

ErrorAudit::ErrorAudit(const Node& node, ErrorAudit* parent)
    : parent_(parent),
      surface_(node.geometry, kLevelSamples),
      errorMetres_(node.errorMetres),
      hollowed_(node.hollowed),
      toLeavesMetres_(surface_.samples.size(), std::numeric_limits<double>::infinity()) {}

std::uint64_t ErrorAudit::compare(const SampledSurface& leaf, const Box& leafBounds, std::vector<glm::dvec3>& exposed) {
  std::uint64_t measured = exposed.size();
  double worstMetres = 0;
  glm::dvec3 worst(0);
  // What a level encloses cannot be seen from outside it, so coarser levels owe it nothing either.
  std::erase_if(exposed, [&](const glm::dvec3& point) {
    const double metres = surface_.distanceTo(point, errorMetres_);
    if (metres > errorMetres_ && hollowed_ && surface_.encloses(point)) return true;
    if (metres > worstMetres) std::tie(worstMetres, worst) = std::pair(metres, point);
    return false;
  });

  const std::scoped_lock lock(mutex_);
  if (worstMetres > fromLeavesMetres_) std::tie(fromLeavesMetres_, farthest_) = std::pair(worstMetres, worst);
  const Box reach = leafBounds.grown(2 * errorMetres_);
  for (std::size_t i = 0; i < toLeavesMetres_.size(); ++i) {
    const double halfWidth = surface_.sampleHalfWidths[i];
    if (toLeavesMetres_[i] <= errorMetres_ || !reach.grown(halfWidth).contains(surface_.samples[i])) continue;
    toLeavesMetres_[i] =
        std::min(toLeavesMetres_[i], leaf.distanceTo(surface_.samples[i], errorMetres_ + halfWidth) - halfWidth);
    measured += toLeavesMetres_[i] <= errorMetres_ ? 1 : 0;
  }
  return measured;
}

std::uint64_t ErrorAudit::addLeaf(const Node& leaf, const Grid& grid) {
  const SampledSurface surface(leaf.geometry, kLeafSamples);
  std::vector<glm::dvec3> exposed = surface.samples;
  std::uint64_t measured = 0;
  for (ErrorAudit* audit = this; audit != nullptr; audit = audit->parent_) {
    measured += audit->compare(surface, grid.metresOf(leaf.bounds), exposed);
  }
  return measured;
}

std::optional<std::string> ErrorAudit::fault() const {
  const auto describe = [&](const char* whose, const glm::dvec3& at, double metres, const char* from) {
    const std::string distance = std::isinf(metres) ? "over twice that" : fmt::format("{:.3g} mm", metres * 1000);
    return fmt::format("a node's error is {:.3g} mm, but {} point {:.4f}, {:.4f}, {:.4f} is {} from {}",
                       errorMetres_ * 1000, whose, at.x, at.y, at.z, distance, from);
  };
  if (fromLeavesMetres_ > errorMetres_) return describe("the source's", farthest_, fromLeavesMetres_, "it");
  const auto worst = std::ranges::max_element(toLeavesMetres_);
  if (worst == toLeavesMetres_.end() || *worst <= errorMetres_) return {};
  return describe("its", surface_.samples[static_cast<std::size_t>(worst - toLeavesMetres_.begin())], *worst,
                  "the source");
}

}  // namespace gangway::query
