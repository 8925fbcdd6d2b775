#include "librender/gl/draw/cap_painter.h"

#include "libquery/looks/review.h"
#include "librender/gl/buffers.h"

namespace gangway::render::gl {
namespace {

struct CapVertex {
  glm::vec3 fromAnchor;
  Colour colour;
};

}  // namespace

bool mayOutline(const Box& metres, const glm::dvec4& plane, const Grid& grid) {
  return crosses(metres.grown(grid.stepMetres()), plane);
}

std::vector<const CutEntry*> outlinedEntries(const VisibleSet& set, const glm::dvec4& plane, const Grid& grid) {
  std::vector<const CutEntry*> entries;
  const auto add = [&](const CutEntry& entry) {
    if (mayOutline(grid.metresOf(entry.node->bounds), plane, grid)) entries.push_back(&entry);
  };
  for (std::size_t i = 0; i < set.cut->entries.size(); ++i) {
    const CutEntry& entry = set.cut->entries[i];
    // A hidden node matters only if its solids go on into others.
    if (entry.drawn && (set.seen[i] != 0 || sharesSolids(*entry.node))) add(entry);
  }
  for (const CutEntry& entry : set.cut->capRims) add(entry);
  return entries;
}

CapPainter::CapPainter(const Grid& grid, const Shading& shading) : grid_(grid), shading_(shading), faces_(grid) {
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
  glUniform1ui(12, static_cast<GLuint>(section));
  glBindVertexArray(array_.name());
  const SectionClipping clipping(others);
  glDrawArrays(GL_TRIANGLES, 0, static_cast<GLsizei>(vertices.size()));
  return vertices.size() / 3;
}

std::uint64_t CapPainter::paint(const VisibleSet& set, const Lens& lens) {
  const query::Review* review = set.cut->view.review.get();
  const std::span<const glm::dvec4> planes = review != nullptr ? review->sections() : std::span<const glm::dvec4>();
  while (slicers_.size() > planes.size()) slicers_.pop_back();
  if (!faces_.bind(lens)) return 0;
  std::uint64_t triangles = 0;
  for (std::size_t i = 0; i < std::min(planes.size(), lens.sections.size()); ++i) {
    if (i == slicers_.size()) slicers_.emplace_back(planes[i], grid_);
    if (slicers_[i].plane() != planes[i]) slicers_[i] = raster::Slicer(planes[i], grid_);
    if (lens.seesCapsOf(lens.sections[i])) triangles += paintSection(set, lens, i);
  }
  return triangles;
}

}  // namespace gangway::render::gl
