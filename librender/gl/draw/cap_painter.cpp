#include "librender/gl/draw/cap_painter.h"

#include <glm/matrix.hpp>

#include "libquery/looks/review.h"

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
// Diagonal hatching tells a cut face from a real one.
constexpr const char* kCapFragmentSource = R"(
  layout(location = 12) uniform vec3 numerator;
  layout(location = 13) uniform vec3 denominator;
  layout(location = 14) uniform vec3 middleAndPitch;
  flat in vec4 shade;
  out vec4 colour;
  void main() {
    vec3 pixel = vec3(gl_FragCoord.xy - middleAndPitch.xy, 1);
    gl_FragDepth = dot(numerator, pixel) / dot(denominator, pixel);
    bool line = fract((gl_FragCoord.x - gl_FragCoord.y + 0.5) / middleAndPitch.z) < 0.17;
    colour = vec4(shade.rgb * (line ? 0.66 : 0.84), shade.a);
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

/// A cap is seen only from the side that is cut away.
bool facesEye(const glm::vec4& plane, const Lens& lens) {
  return lens.orthographic ? glm::dot(glm::vec3(plane), lens.forward()) > 1e-6F
                           : glm::dot(plane, glm::vec4(lens.eye, 1)) < 0;
}

}  // namespace

CapPainter::CapPainter(const Grid& grid, const Shading& shading)
    : grid_(grid), shading_(shading), program_(kCapVertexSource, kCapFragmentSource) {
  describeAttribute(array_, 0, 0, 3, GL_FLOAT, offsetof(CapVertex, fromAnchor));
  describeAttribute(array_, 1, 0, 4, GL_UNSIGNED_BYTE, offsetof(CapVertex, colour));
  glVertexArrayVertexBuffer(array_.name(), 0, vertices_.name(), 0, sizeof(CapVertex));
}

std::uint64_t CapPainter::paintSection(const VisibleSet& set, const Lens& lens, std::size_t section) {
  Slicer& slicer = slicers_[section];
  const PackedNormal normal = packNormal(glm::vec3(slicer.plane()));
  std::vector<CapVertex> vertices;
  for (const CapShape* cap : slicer.capsOf(set)) {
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
  glUniform3f(14, middle.x, middle.y, static_cast<float>(6 * std::max((lens.sizePixels.y + 360) / 720, 1)));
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
    if (i == slicers_.size()) slicers_.emplace_back(planes[i], grid_);
    if (slicers_[i].plane() != planes[i]) slicers_[i] = Slicer(planes[i], grid_);
    if (facesEye(lens.sections[i], lens)) triangles += paintSection(set, lens, i);
  }
  return triangles;
}

}  // namespace gangway::render::gl
