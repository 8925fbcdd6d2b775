#include "librender/gl/draw/cap_painter.h"

#include <fmt/core.h>

#include <glm/matrix.hpp>

#include "libquery/looks/review.h"
#include "librender/gl/draw/geometry_pool.h"

namespace gangway::render::gl {
namespace {

struct CapVertex {
  glm::vec3 fromAnchor;
  Colour colour;
};

constexpr const char* kCapVertexSource = R"(
  layout(location = 0) in vec3 fromAnchor;
  layout(location = 1) in vec4 lit;
  flat out vec4 shade;
  void main() {
    projectPoint(fromAnchor, lit.a);
    shade = lit;
  }
)";

// Depth comes from the plane and not from the triangle, so where caps overlap, the first drawn wins at every pixel.
constexpr const char* kCapFragmentSource = R"(
  layout(location = 12) uniform vec3 numerator;
  layout(location = 13) uniform vec3 denominator;
  layout(location = 14) uniform vec3 middleAndPitch;
  flat in vec4 shade;
  out vec4 colour;
  void main() {
    vec3 pixel = vec3(gl_FragCoord.xy - middleAndPitch.xy, 1);
    gl_FragDepth = dot(numerator, pixel) / dot(denominator, pixel);
    bool line = fract((gl_FragCoord.x - gl_FragCoord.y + 0.5) / middleAndPitch.z) < kShare;
    colour = vec4(shade.rgb * (line ? kOnLine : kOffLine), shade.a);
  }
)";

/// Sets the uniforms that give the canvas's depth over `plane`, which is one of the lens's sections.
void setDepthUniforms(const Lens& lens, const glm::dvec4& plane) {
  // In the coordinates of `toScreen`, the plane is dot(slope, p) + atEye = 0.
  const glm::dvec3 slope = glm::dvec3(plane) * glm::inverse(glm::dmat3(lens.toScreen));
  const double atEye = glm::dot(plane, glm::dvec4(lens.eye, 1));
  const double near = kNearMetres * (1 + double{kDepthBiasPerRank} * kTopRank);
  const glm::vec3 numerator = -near * (lens.orthographic ? glm::dvec3(0, 0, slope.z) : slope);
  const glm::vec3 denominator = lens.orthographic ? glm::dvec3(slope.x, slope.y, atEye) : glm::dvec3(0, 0, atEye);
  glUniform3fv(12, 1, &numerator.x);
  glUniform3fv(13, 1, &denominator.x);
}

std::vector<const CutEntry*> outlinedEntries(const VisibleSet& set, const glm::dvec4& plane, const Grid& grid) {
  std::vector<const CutEntry*> entries;
  const auto add = [&](const CutEntry& entry) {
    if (crosses(grid.metresOf(entry.node->bounds).grown(grid.stepMetres()), plane)) entries.push_back(&entry);
  };
  for (std::size_t i = 0; i < set.cut->entries.size(); ++i) {
    const CutEntry& entry = set.cut->entries[i];
    // A hidden node matters only if its solids go on into others.
    if (entry.drawn && (set.seen[i] != 0 || sharesSolids(*entry.node))) add(entry);
  }
  for (const CutEntry& entry : set.cut->capRims) add(entry);
  return entries;
}

}  // namespace

CapPainter::CapPainter(const Grid& grid, const Shading& shading)
    : grid_(grid),
      shading_(shading),
      program_(kCapVertexSource, fmt::format("const float kShare = {}, kOnLine = {}, kOffLine = {};{}", kHatchShare,
                                             kHatchOnLine, kHatchOffLine, kCapFragmentSource)) {
  describeAttribute(array_, 0, 0, 3, GL_FLOAT, offsetof(CapVertex, fromAnchor));
  describeAttribute(array_, 1, 0, 4, GL_UNSIGNED_BYTE, offsetof(CapVertex, colour));
  glVertexArrayVertexBuffer(array_.name(), 0, vertices_.name(), 0, sizeof(CapVertex));
}

std::uint64_t CapPainter::paintSection(const VisibleSet& set, const Lens& lens, std::size_t section) {
  raster::Slicer& slicer = slicers_[section];
  slicer.slice(outlinedEntries(set, slicer.plane(), grid_));
  const PackedNormal normal = packNormal(glm::vec3(slicer.plane()));
  std::vector<CapVertex> vertices;
  for (const raster::CapShape* cap : slicer.caps()) {
    Colour colour = shading_.lit({cap->colour}, normal, false);
    colour.alpha = kTopRank;
    for (const glm::dvec2& corner : cap->corners)
      vertices.push_back({lens.fromAnchor(slicer.metresOf(corner)), colour});
  }
  if (vertices.empty()) return 0;
  stream(vertices_, vertices);
  // A cap lies in its own section, which would cut it as rounding falls.
  Lens others = lens;
  std::erase(others.sections, lens.sections[section]);
  program_.use(others, lens.sizePixels, false);
  setDepthUniforms(lens, lens.sections[section]);
  const glm::vec2 middle = glm::vec2(lens.sizePixels) / 2.0F;
  glUniform3f(14, middle.x, middle.y, static_cast<float>(hatchPitchPixels(lens.sizePixels.y)));
  glBindVertexArray(array_.name());
  const SectionClipping clipping(others);
  glDrawArrays(GL_TRIANGLES, 0, static_cast<GLsizei>(vertices.size()));
  return vertices.size() / 3;
}

std::uint64_t CapPainter::paint(const VisibleSet& set, const Lens& lens) {
  const query::Review* review = set.cut->view.review.get();
  const std::span<const glm::dvec4> planes = review != nullptr ? review->sections() : std::span<const glm::dvec4>();
  while (slicers_.size() > planes.size()) slicers_.pop_back();
  std::uint64_t triangles = 0;
  for (std::size_t i = 0; i < std::min(planes.size(), lens.sections.size()); ++i) {
    if (i == slicers_.size()) slicers_.emplace_back(planes[i], grid_, readMeshlets);
    if (slicers_[i].plane() != planes[i]) slicers_[i] = raster::Slicer(planes[i], grid_, readMeshlets);
    if (lens.seesCapsOf(lens.sections[i])) triangles += paintSection(set, lens, i);
  }
  return triangles;
}

}  // namespace gangway::render::gl
