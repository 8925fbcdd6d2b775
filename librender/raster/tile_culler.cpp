#include "librender/raster/tile_culler.h"

#include <algorithm>
#include <utility>

#include "librender/frame/meshlets.h"
#include "librender/raster/emit.h"

namespace gangway::render::raster {
namespace {

void prepare(NodeInView& node, const FrameInView& frame) {
  const Geometry& geometry = node.entry->node->geometry;
  node.boxes.reserve(geometry.meshlets.size());
  for (std::uint32_t i = 0; i < geometry.meshlets.size(); ++i)
    node.boxes.push_back(projectMeshlet(*node.entry, i, frame.cut.lens));
}

}  // namespace

/// Draws the meshlet's opaque triangles, or returns those of its blended ones that are seen.
TriangleMask TileCuller::draw(const MeshletInView& meshlet, const Lens& lens, bool opaque) {
  const CutEntry& entry = *meshlet.node->entry;
  const ShownVertices turned(meshlet, lens);
  const std::span<const Vertex> vertices = turned.all();
  const std::span<const Finish> palette = entry.look->palette;
  const SurfaceKind kind = meshlet.meshlet().kind;
  const float biasPerRank = !opaque ? 0 : lens.orthographic ? -kDepthBiasPerRank : kDepthBiasPerRank;
  const auto depthScale = [&](std::size_t vertex) {
    return 1 + biasPerRank * static_cast<float>(palette[vertices[vertex].paint].colour.alpha);
  };
  ScreenMeshlet screen;
  projectVertices(vertices, entry, lens, screen);
  for (std::size_t i = 0; i < vertices.size(); ++i) screen.nearness[i] *= depthScale(i);

  const Stroke stroke{static_cast<std::uint32_t>(drawn_.size() * kMaxMeshletTriangles),
                      entry.backFacesHidden && kind == SurfaceKind::kSolid, opaque};
  const TriangleMask shown = entry.triangles(meshlet.index, !opaque);
  DepthTile::Outcome outcome = tile_.draw(screen, meshlet.triangles(), shown, stroke);
  if (!outcome.unclipped.any()) return outcome.passed;
  ClippedTriangle clipped;
  outcome.unclipped.forEach([&](std::uint32_t t) {
    const MeshletTriangle& triangle = meshlet.triangles()[t];
    clipTriangle(turned.cornersOf(triangle), lens, tile_.pixels(), clipped);
    for (std::size_t i = 0; i < clipped.count; ++i) clipped.corners[i].point.nearness *= depthScale(triangle[0]);
    for (std::size_t i = 2; i < clipped.count; ++i) {
      const std::array corners{clipped.corners[0].point, clipped.corners[i - 1].point, clipped.corners[i].point};
      if (tile_.draw(corners, {stroke.firstId + t, stroke.skipBackFaces, opaque})) outcome.passed.set(t);
    }
  });
  return outcome.passed;
}

void TileCuller::drawOpaque(const FrameInView& frame) {
  drawn_.clear();
  transparent_.clear();
  for (NodeInView& node : frame.nodes) {
    if (!tile_.mayShow(node.screen)) continue;
    std::call_once(node.prepared, prepare, node, frame);
    for (MeshletInView meshlet{&node}; meshlet.index < node.boxes.size(); ++meshlet.index) {
      if (!tile_.mayShow(node.boxes[meshlet.index])) continue;
      if (node.entry->blendedTriangles(meshlet.index).any()) {
        transparent_.emplace_back(blendingDistance(*node.entry, meshlet.index, frame.cut.lens), meshlet);
      }
      if (node.entry->opaqueTriangles(meshlet.index).any()) {
        draw(meshlet, frame.cut.lens, true);
        drawn_.push_back(meshlet);
      }
    }
  }
}

PixelRect TileCuller::panePixels(int pane) const {
  const glm::ivec2 corner = tile_.pixels().min + glm::ivec2(pane % kSidePanes, pane / kSidePanes) * kPanePixels;
  return PixelRect{corner, corner + (kPanePixels - 1)}.within(tile_.pixels());
}

void TileCuller::findPanes() {
  static_assert(kPanes <= 16);
  visible_.assign(drawn_.size(), {});
  panes_.resize(std::max(panes_.size(), drawn_.size() * kMaxMeshletTriangles));
  for (int pane = 0; pane < kPanes; ++pane) {
    ids_.clear();
    tile_.listIds(panePixels(pane), ids_);
    for (const std::uint32_t id : ids_) {
      visible_[id / kMaxMeshletTriangles].set(id % kMaxMeshletTriangles);
      panes_[id] |= 1U << pane;
    }
  }
}

void TileCuller::emitOpaque(const FrameInView& frame, ScreenMesh& mesh) {
  std::size_t triangles = 0;
  for (const TriangleMask& mask : visible_) triangles += mask.count();
  mesh.vertices.reserve(3 * triangles);
  mesh.indices.reserve(6 * triangles);
  for (std::size_t i = 0; i < drawn_.size(); ++i) {
    if (!visible_[i].any()) continue;
    drawn_[i].node->shows = true;
    MeshletEmitter emitter(drawn_[i], frame.cut.lens, frame.shading, mesh.vertices);
    visible_[i].forEach([&](std::uint32_t triangle) {
      const std::span<const std::uint32_t> indices = emitter.emit(triangle);
      for (unsigned bits = std::exchange(panes_[i * kMaxMeshletTriangles + triangle], 0); bits != 0; bits &= bits - 1) {
        std::vector<std::uint32_t>& pane = paneIndices_[std::countr_zero(bits)];
        for (const std::uint32_t index : indices) pane.push_back(index);
      }
    });
  }
  for (int pane = 0; pane < kPanes; ++pane) {
    if (paneIndices_[pane].empty()) continue;
    mesh.indices.insert(mesh.indices.end(), paneIndices_[pane].begin(), paneIndices_[pane].end());
    mesh.runs.push_back({panePixels(pane), static_cast<std::uint32_t>(mesh.indices.size())});
    paneIndices_[pane].clear();
  }
}

void TileCuller::emitTransparent(const FrameInView& frame, ScreenMesh& mesh) {
  std::ranges::stable_sort(transparent_, std::greater{}, &std::pair<float, MeshletInView>::first);
  for (const auto& [distance, meshlet] : transparent_) {
    const TriangleMask visible = draw(meshlet, frame.cut.lens, false);
    if (!visible.any()) continue;
    meshlet.node->shows = true;
    MeshletEmitter emitter(meshlet, frame.cut.lens, frame.shading, mesh.vertices);
    visible.forEach(
        [&](std::uint32_t triangle) { std::ranges::copy(emitter.emit(triangle), std::back_inserter(mesh.indices)); });
  }
  mesh.runs.push_back({tile_.pixels(), static_cast<std::uint32_t>(mesh.indices.size())});
}

void TileCuller::cull(const FrameInView& frame, const PixelRect& pixels, std::span<std::uint8_t> seen) {
  tile_.reset(pixels, frame.cut.lens.orthographic);
  drawOpaque(frame);
  markSeen(
      frame.cut, [this](const ScreenBox& box) { return tile_.mayShow(box); }, seen);
}

void TileCuller::emit(const FrameInView& frame, ScreenMesh& opaque, ScreenMesh& transparent) {
  findPanes();
  emitOpaque(frame, opaque);
  emitTransparent(frame, transparent);
}

std::vector<Label> TileCuller::countPixels(const FrameInView& frame) const {
  std::vector<std::uint32_t> pixels(drawn_.size());
  const PixelRect& rect = tile_.pixels();
  for (int y = rect.min.y; y <= rect.max.y; ++y) {
    for (int x = rect.min.x; x <= rect.max.x; ++x) {
      if (const std::uint32_t id = tile_.idAt({x, y}); id != DepthTile::kNoId) ++pixels[id / kMaxMeshletTriangles];
    }
  }
  std::vector<Label> labels;
  for (std::size_t i = 0; i < drawn_.size(); ++i) {
    const auto entry = static_cast<std::uint32_t>(drawn_[i].node->entry - frame.cut.entries.data());
    if (pixels[i] > 0) labels.push_back({{entry, drawn_[i].index}, pixels[i]});
  }
  return labels;
}

std::vector<MeshletRef> TileCuller::listMeshlets(const FrameInView& frame) {
  std::vector<MeshletRef> refs;
  const auto test = [&](const MeshletInView& meshlet) {
    if (!tile_.mayShow(meshlet.node->boxes[meshlet.index])) return;
    refs.push_back({static_cast<std::uint32_t>(meshlet.node->entry - frame.cut.entries.data()), meshlet.index});
  };
  for (const MeshletInView& meshlet : drawn_) test(meshlet);
  for (const auto& [distance, meshlet] : transparent_) test(meshlet);
  return refs;
}

}  // namespace gangway::render::raster
