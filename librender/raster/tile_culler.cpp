#include "librender/raster/tile_culler.h"

#include <algorithm>
#include <deque>
#include <numeric>

#include "librender/raster/emit.h"

namespace gangway::render::raster {
namespace {

/// Calls `visit` with each pixel of the tile, from its corner, and the id there.
template <class Visit>
void forEachId(const Tile& tile, const Visit& visit) {
  for (int y = 0; y <= tile.window.max.y; ++y) {
    for (int x = 0; x <= tile.window.max.x; ++x) visit(x, y, tile.valueAt(x, y));
  }
}

/// Gathers `byId` by the meshlet's own triangles, since the pieces of a clipped one have an id each.
template <class Value>
TriangleMask gatherByTriangle(const Tile& tile, const TileWalk::Drawn& drawn, const std::vector<Value>& byId,
                              std::array<Value, kMaxMeshletTriangles>& values) {
  TriangleMask any;
  for (std::uint32_t id = drawn.firstId; id < drawn.endId; ++id) {
    if (byId[id] == 0) continue;
    const std::uint8_t triangle = tile.triangles[id];
    values[triangle] = byId[id] | (any.has(triangle) ? values[triangle] : 0);
    any.set(triangle);
  }
  return any;
}

}  // namespace

void TileCuller::cull(const FrameInView& frame, const PixelRect& pixels, std::span<std::uint8_t> marks) {
  const std::vector<CutEntry>& entries = frame.cut.entries;
  FloatBox model;
  for (std::uint32_t i = 0; i < entries.size(); i = entries[i].end) model.add(entries[i].box);
  walk_.begin(frame.optics, model.empty() ? FloatBox{glm::vec3(0), glm::vec3(0)} : model, pixels, BlockSet::all());
  places_.clear();
  std::deque<std::uint32_t> firsts;
  // Siblings do not lie together in a cut, but those without descendants do.
  const auto offer = [&](std::uint32_t first, std::uint32_t end) {
    while (first < end) {
      std::uint32_t last = first;
      while (entries[last].end == last + 1 && last + 1 < end) ++last;
      walk_.offer(&firsts.emplace_back(first), frame.boxes.subspan(first, last + 1 - first), glm::vec3(0));
      first = entries[last].end;
    }
  };
  offer(0, static_cast<std::uint32_t>(entries.size()));
  std::vector<std::pair<std::uint32_t, std::uint32_t>> met;
  while (const std::optional<TileWalk::Met> box = walk_.next()) {
    const std::uint32_t place = *static_cast<std::uint32_t*>(box->owner) + box->index;
    const CutEntry& entry = entries[place];
    met.emplace_back(place, box->item);
    offer(place + 1, entry.end);
    if (!entry.drawn) continue;
    walk_.offer(entry);
    places_.push_back(place);
  }
  for (const auto& [place, item] : met) {
    if (marks[place] == 0 && walk_.stillShows(item)) marks[place] = kMayShow;
  }
}

void TileCuller::emitOpaque(const FrameInView& frame, ScreenMesh& mesh, std::span<std::uint8_t> marks) {
  const Tile& tile = walk_.tile();
  panes_.assign(tile.nextId, 0);
  int last = 0;
  forEachId(tile, [&](int x, int y, int id) {
    if (std::exchange(last, id) != id || x % kPanePixels == 0)
      panes_[id] |= 1U << (y / kPanePixels * kSidePanes + x / kPanePixels);
  });
  std::array<std::uint8_t, kMaxMeshletTriangles> panes{};
  for (const TileWalk::Drawn& drawn : walk_.opaque()) {
    const TriangleMask visible = gatherByTriangle(tile, drawn, panes_, panes);
    if (!visible.any()) continue;
    marks[places_[drawn.entry]] |= kShows;
    MeshletEmitter emitter(walk_.entries()[drawn.entry], drawn.meshlet, frame.optics, frame.shading, mesh.vertices);
    visible.forEach([&](std::uint32_t triangle) {
      const std::span<const std::uint32_t> indices = emitter.emit(triangle);
      for (unsigned bits = panes[triangle]; bits != 0; bits &= bits - 1) {
        std::vector<std::uint32_t>& pane = paneIndices_[std::countr_zero(bits)];
        for (const std::uint32_t index : indices) pane.push_back(index);
      }
    });
  }
  for (int pane = 0; pane < kPanes; ++pane) {
    if (paneIndices_[pane].empty()) continue;
    const glm::ivec2 corner = tile.pixels.min + glm::ivec2(pane % kSidePanes, pane / kSidePanes) * kPanePixels;
    mesh.indices.insert(mesh.indices.end(), paneIndices_[pane].begin(), paneIndices_[pane].end());
    mesh.runs.push_back({PixelRect{corner, corner + (kPanePixels - 1)}.within(tile.pixels),
                         static_cast<std::uint32_t>(mesh.indices.size())});
    paneIndices_[pane].clear();
  }
}

void TileCuller::emitTransparent(const FrameInView& frame, ScreenMesh& mesh, std::span<std::uint8_t> marks) {
  walk_.drawBlended(Stroke::Kind::kTested);
  const Tile& tile = walk_.tile();
  std::array<std::uint16_t, kMaxMeshletTriangles> blocks{};
  for (const TileWalk::Drawn& drawn : walk_.blended()) {
    const TriangleMask visible = gatherByTriangle(tile, drawn, tile.showsIn, blocks);
    if (!visible.any()) continue;
    marks[places_[drawn.entry]] |= kShows;
    MeshletEmitter emitter(walk_.entries()[drawn.entry], drawn.meshlet, frame.optics, frame.shading, mesh.vertices);
    visible.forEach(
        [&](std::uint32_t triangle) { std::ranges::copy(emitter.emit(triangle), std::back_inserter(mesh.indices)); });
  }
  mesh.runs.push_back({tile.pixels, static_cast<std::uint32_t>(mesh.indices.size())});
}

void TileCuller::emit(const FrameInView& frame, ScreenMesh& opaque, ScreenMesh& transparent,
                      std::span<std::uint8_t> marks) {
  emitOpaque(frame, opaque, marks);
  emitTransparent(frame, transparent, marks);
}

std::vector<Label> TileCuller::countPixels() {
  std::vector<std::uint32_t> pixels(walk_.tile().nextId);
  forEachId(walk_.tile(), [&](int, int, int id) { ++pixels[id]; });
  std::vector<Label> labels;
  for (const TileWalk::Drawn& drawn : walk_.opaque()) {
    const std::uint32_t owned = std::accumulate(pixels.begin() + drawn.firstId, pixels.begin() + drawn.endId, 0U);
    if (owned > 0) labels.push_back({{places_[drawn.entry], drawn.meshlet}, owned});
  }
  return labels;
}

std::vector<MeshletRef> TileCuller::listMeshlets() {
  std::vector<MeshletRef> refs;
  for (const std::span<const TileWalk::Drawn> list : {walk_.opaque(), walk_.blended()}) {
    for (const TileWalk::Drawn& drawn : list) {
      if (walk_.stillShows(drawn.item)) refs.push_back({places_[drawn.entry], drawn.meshlet});
    }
  }
  return refs;
}

}  // namespace gangway::render::raster
