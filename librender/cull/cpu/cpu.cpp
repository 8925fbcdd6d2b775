#include "librender/cull/cpu/cpu.h"

#include <tbb/enumerable_thread_specific.h>
#include <tbb/parallel_for.h>

#include <atomic>

#include "librender/cull/cpu/depth_tile.h"
#include "librender/cull/cpu/emit.h"
#include "librender/cull/meshlets.h"
#include "librender/stopwatch.h"

namespace gangway {
namespace {

/// The visible triangles are gathered into this many meshes, so that threads can share the work.
constexpr std::size_t kMeshes = 16;

struct Workspace {
  DepthTile tile;
  std::vector<std::uint32_t> ids;
  std::vector<std::uint8_t> seen;
  std::vector<std::pair<const NodeInView*, std::uint32_t>> transparent;
};

/// The culling of one cut. Tiles may be drawn by many threads at once.
class Frame {
 public:
  Frame(const Cut& cut, const Shading& shading)
      : cut_(cut), shading_(shading), nodes_(cut.drawOrder.size()), seen_(cut.entries.size()) {
    std::uint32_t meshlets = 0;
    for (std::size_t i = 0; i < nodes_.size(); ++i) {
      nodes_[i].entry = &cut.entries[cut.drawOrder[i]];
      nodes_[i].firstMeshlet = meshlets;
      meshlets += nodes_[i].geometry().meshlets.size();
    }
    if (meshlets >= DepthTile::kNoId / kMaxMeshletTriangles) {
      throw std::runtime_error("the view holds too many triangles for --cull cpu; raise --error, or use --cull hzb");
    }
    visible_.resize(meshlets);
  }

  void drawTile(const PixelRect& pixels, Workspace& space) {
    space.tile.reset(pixels);
    space.transparent.clear();
    for (NodeInView& node : nodes_) {
      if (!space.tile.mayShow(node.entry->screen)) continue;
      std::call_once(node.prepared, [&] { prepare(node); });
      for (std::uint32_t i = 0; i < node.boxes.size(); ++i) {
        if (!space.tile.mayShow(node.boxes[i])) continue;
        if (node.geometry().meshlets[i].kind == SurfaceKind::kTransparent) {
          space.transparent.emplace_back(&node, i);
        } else {
          drawMeshlet(node, i, space.tile);
        }
      }
    }
    space.ids.clear();
    space.tile.listIds(space.ids);
    for (const auto& [node, i] : space.transparent) {
      drawMeshlet(*node, i, space.tile).forEach([&, first = firstId(*node, i)](std::uint32_t t) {
        space.ids.push_back(first + t);
      });
    }
    space.seen.assign(seen_.size(), 0);
    markSeen(
        cut_, [&](const ScreenBox& box) { return space.tile.mayShow(box); }, space.seen);

    const std::scoped_lock lock(mutex_);
    for (const std::uint32_t id : space.ids) visible_[id / kMaxMeshletTriangles].set(id % kMaxMeshletTriangles);
    for (std::size_t i = 0; i < seen_.size(); ++i) seen_[i] |= space.seen[i];
  }

  void gather(VisibleSet& set) {
    std::vector<std::pair<const NodeInView*, std::uint32_t>> opaque;
    std::vector<MeshletRef> transparent;
    std::vector<const NodeInView*> nodeOfEntry(cut_.entries.size());
    for (std::size_t n = 0; n < nodes_.size(); ++n) {
      const NodeInView& node = nodes_[n];
      for (std::uint32_t i = 0; i < node.boxes.size(); ++i) {
        if (!visible_[node.firstMeshlet + i].any()) continue;
        set.objects += std::exchange(nodeOfEntry[cut_.drawOrder[n]], &node) == nullptr ? 1 : 0;
        if (node.geometry().meshlets[i].kind == SurfaceKind::kTransparent) {
          transparent.push_back({cut_.drawOrder[n], i});
        } else {
          opaque.emplace_back(&node, i);
        }
      }
    }
    set.opaqueMeshes.resize(kMeshes);
    tbb::parallel_for(std::size_t{0}, kMeshes, [&](std::size_t mesh) {
      for (std::size_t i = mesh * opaque.size() / kMeshes; i < (mesh + 1) * opaque.size() / kMeshes; ++i) {
        emit(*opaque[i].first, opaque[i].second, set.opaqueMeshes[mesh]);
      }
    });
    sortFarToNear(cut_, transparent);
    for (const MeshletRef& ref : transparent) emit(*nodeOfEntry[ref.entry], ref.meshlet, set.transparentMesh);
    set.seen = std::move(seen_);
  }

 private:
  static std::uint32_t firstId(const NodeInView& node, std::uint32_t meshlet) {
    return (node.firstMeshlet + meshlet) * kMaxMeshletTriangles;
  }

  void prepare(NodeInView& node) const {
    node.boxes.reserve(node.geometry().meshlets.size());
    for (std::uint32_t i = 0; i < node.geometry().meshlets.size(); ++i) {
      node.boxes.push_back(projectMeshlet(*node.entry, i, cut_.lens));
    }
    node.palette = shading_.palette(node.geometry().paints);
  }

  /// Returns the triangles of a transparent meshlet that are seen.
  TriangleMask drawMeshlet(const NodeInView& node, std::uint32_t index, DepthTile& tile) const {
    const Meshlet& meshlet = node.geometry().meshlets[index];
    const std::span<const Vertex> vertices = node.verticesOf(meshlet);
    const bool opaque = meshlet.kind != SurfaceKind::kTransparent;
    const auto depthScale = [&](std::size_t vertex) {
      return opaque ? 1 + kDepthBiasPerRank * static_cast<float>(node.palette[vertices[vertex].paint].alpha) : 1;
    };
    ScreenMeshlet screen;
    projectVertices(vertices, *node.entry, cut_.lens, screen);
    for (std::size_t i = 0; i < vertices.size(); ++i) screen.nearness[i] *= depthScale(i);

    const Stroke stroke{firstId(node, index), node.entry->backFacesHidden && meshlet.kind == SurfaceKind::kSolid,
                        opaque};
    const TriangleMask shown = node.entry->shown ? (*node.entry->shown)[index] : TriangleMask::all();
    DepthTile::Outcome outcome = tile.draw(screen, node.trianglesOf(meshlet), shown, stroke);
    if (!outcome.unclipped.any()) return outcome.passed;
    ClippedTriangle clipped;
    outcome.unclipped.forEach([&](std::uint32_t t) {
      const MeshletTriangle& triangle = node.trianglesOf(meshlet)[t];
      clipTriangle(node.cornersOf(meshlet, triangle), cut_.lens, tile.pixels(), clipped);
      for (std::size_t i = 0; i < clipped.count; ++i) clipped.corners[i].point.nearness *= depthScale(triangle[0]);
      for (std::size_t i = 2; i < clipped.count; ++i) {
        const std::array corners{clipped.corners[0].point, clipped.corners[i - 1].point, clipped.corners[i].point};
        if (tile.draw(corners, {stroke.firstId + t, stroke.skipBackFaces, opaque})) outcome.passed.set(t);
      }
    });
    return outcome.passed;
  }

  void emit(const NodeInView& node, std::uint32_t index, ScreenMesh& mesh) const {
    emitMeshlet(node, node.geometry().meshlets[index], visible_[node.firstMeshlet + index], cut_.lens, shading_, mesh);
  }

  const Cut& cut_;
  const Shading& shading_;
  /// In the cut's drawing order.
  std::vector<NodeInView> nodes_;
  std::mutex mutex_;
  std::vector<TriangleMask> visible_;
  std::vector<std::uint8_t> seen_;
};

class CpuCuller : public ImmediateCuller {
 public:
  explicit CpuCuller(const Shading& shading) : shading_(shading) {}

 private:
  VisibleSet cull(std::shared_ptr<const Cut> cut) override {
    Stopwatch watch;
    Frame frame(*cut, shading_);
    const PixelRect picture{{0, 0}, cut->lens.sizePixels - 1};
    const glm::ivec2 tiles = picture.max / DepthTile::kSidePixels + 1;
    const auto drawTile = [&](int index) {
      const glm::ivec2 corner = glm::ivec2(index % tiles.x, index / tiles.x) * DepthTile::kSidePixels;
      frame.drawTile(PixelRect{corner, corner + (DepthTile::kSidePixels - 1)}.within(picture), spaces_.local());
    };
    tbb::parallel_for(0, tiles.x * tiles.y, drawTile, tbb::simple_partitioner());
    VisibleSet set{.occludersMs = watch.lapMs()};
    frame.gather(set);
    set.cut = std::move(cut);
    set.cullMs = watch.lapMs();
    return set;
  }

  const Shading& shading_;
  tbb::enumerable_thread_specific<Workspace> spaces_;
};

}  // namespace

std::unique_ptr<Culler> createCpuCuller(const Shading& shading) { return std::make_unique<CpuCuller>(shading); }

}  // namespace gangway
