#include "librender/gl/draw/device_caps.h"

#include <algorithm>
#include <unordered_set>

#include "libquery/looks/review.h"
#include "librender/gl/draw/cap_painter.h"

namespace gangway::render::gl {
namespace {

// As "outline.glsl" and "fan_sums.glsl" have them.
constexpr std::uint64_t kEdgeBytes = 48;
constexpr std::uint64_t kOutlineBytes = 40;
constexpr GLsizei kSumLayers = 4;
/// Room is asked for every triangle of a meshlet that is crossed, so parts are far fewer than this.
constexpr std::uint64_t kEdgesPerOutline = 8;

}  // namespace

bool DeviceCaps::reserve(std::uint64_t edges) {
  if (edges * kEdgeBytes <= edges_.bytes()) return false;
  const std::uint64_t before = edges_.bytes();
  edges_.reserve(std::min(edges * kEdgeBytes, mostShaderBytes()));
  outlines_.reserve(edges_.bytes() / kEdgeBytes / kEdgesPerOutline * kOutlineBytes);
  return edges_.bytes() > before;
}

void DeviceCaps::slice(const Draws& draws) {
  outlines_.clear(outlines_.bytes());
  bindStorage(0, edges_.name());
  bindStorage(1, outlines_.name());
  bindStorage(4, draws.instances);
  bindStorage(5, draws.commands);
  // A block must have a buffer, even if it is not read.
  bindStorage(6, draws.tallies != 0 ? draws.tallies : draws.commands);
  texels_.bind(0, draws.paints);
  slicer_.use();
  for (const DrawCall& call : draws.calls) {
    bindStorage(2, call.buffer);
    glUniform3ui(0, call.firstCommand, call.commands, draws.tallies != 0 ? call.countWord : 0);
    glUniform1i(1, call.solid ? 1 : 0);
    computeOver(std::uint64_t{call.commands} * 64);
  }
  for (const Program* step : {&measurer_, &classer_}) {
    step->use();
    computeOver(edges_.bytes() / kEdgeBytes / kEdgesPerOutline);
  }
}

void DeviceCaps::sumFans(const Lens& lens) {
  if (std::exchange(sizePixels_, lens.sizePixels) != lens.sizePixels) {
    sums_ = {};
    glTextureStorage3D(sums_.name(), 1, GL_R32UI, sizePixels_.x, sizePixels_.y, kSumLayers);
    for (const GLenum filter : {GL_TEXTURE_MIN_FILTER, GL_TEXTURE_MAG_FILTER})
      glTextureParameteri(sums_.name(), filter, GL_NEAREST);
  }
  glClearTexImage(sums_.name(), 0, GL_RED_INTEGER, GL_UNSIGNED_INT, nullptr);
  glBindImageTexture(0, sums_.name(), 0, GL_TRUE, 0, GL_READ_WRITE, GL_R32UI);
  texels_.bind(0, edges_.name());
  glBindVertexArray(noVertices_.name());
  glBindBuffer(GL_DRAW_INDIRECT_BUFFER, outlines_.name());
  glDisable(GL_DEPTH_TEST);
  glColorMask(GL_FALSE, GL_FALSE, GL_FALSE, GL_FALSE);
  fans_.use(lens, lens.sizePixels, false);
  for (const GLint counting : {1, 0}) {
    glUniform1i(12, counting);
    glDrawArraysIndirect(GL_TRIANGLES, nullptr);
    glMemoryBarrier(GL_SHADER_IMAGE_ACCESS_BARRIER_BIT | GL_TEXTURE_UPDATE_BARRIER_BIT);
  }
  glColorMask(GL_TRUE, GL_TRUE, GL_TRUE, GL_TRUE);
  glEnable(GL_DEPTH_TEST);
  glBindTextureUnit(0, 0);
}

void DeviceCaps::paint(const Draws& draws, const Lens& lens) {
  if (draws.calls.empty() || !faces_.bind(lens)) return;
  slice(draws);
  sumFans(lens);
  filler_.use();
  drawCover(noVertices_);
  glBindImageTextures(0, 1, nullptr);
}

void DeviceCaps::paint(const VisibleSet& set, const Lens& lens) {
  const Cut& cut = *set.cut;
  if (!cut.view.review) return;
  const std::span<const glm::dvec4> planes = cut.view.review->sections();
  if (planes.empty() || planes.size() != lens.sections.size()) return;

  std::vector<CutEntry> entries;
  std::vector<MeshletRef> meshlets;
  std::unordered_set<const CutEntry*> listed;
  for (const glm::dvec4& plane : planes) {
    for (const CutEntry* entry : outlinedEntries(set, plane, grid_)) {
      if (!listed.insert(entry).second) continue;
      const std::vector<Meshlet>& own = entry->node->geometry.meshlets;
      for (std::uint32_t i = 0; i < own.size(); ++i) {
        const FloatBox box = entry->boundsOf(i);
        const Box metres{cut.lens.anchor + glm::dvec3(box.min), cut.lens.anchor + glm::dvec3(box.max)};
        const auto cutsIt = [&](const glm::dvec4& each) { return mayOutline(metres, each, grid_); };
        if (own[i].kind != SurfaceKind::kStrands && std::ranges::any_of(planes, cutsIt))
          meshlets.push_back({static_cast<std::uint32_t>(entries.size()), i});
      }
      entries.push_back(*entry);
    }
  }
  const DrawList list = drawListOf(entries, lens, meshlets, Pass::kOpaque, DrawList::Order::kToSlice);
  reserve(list.triangles * planes.size());
  paint(sliced_.upload(list), lens);
}

}  // namespace gangway::render::gl
