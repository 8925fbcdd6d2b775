#include "librender/raster/cpu.h"

#include <tbb/enumerable_thread_specific.h>
#include <tbb/parallel_for.h>

#include <algorithm>

#include "libbase/stopwatch.h"
#include "librender/frame/eyes.h"
#include "librender/frame/meshlets.h"
#include "librender/raster/tile_culler.h"

namespace gangway::render::raster {
namespace {

VisibleSet collectListed(std::shared_ptr<const Cut> cut, std::vector<std::uint8_t> seen,
                         std::span<const std::vector<MeshletRef>> lists) {
  std::vector<std::vector<bool>> listed(cut->entries.size());
  for (const std::vector<MeshletRef>& list : lists) {
    for (const MeshletRef& ref : list) {
      listed[ref.entry].resize(cut->entries[ref.entry].node->geometry.meshlets.size());
      listed[ref.entry][ref.meshlet] = true;
    }
  }
  return collectMeshlets(std::move(cut), std::move(seen), [&](MeshletRef ref, const ScreenBox&) {
    return !listed[ref.entry].empty() && listed[ref.entry][ref.meshlet];
  });
}

class CpuCuller : public ImmediateCuller {
 public:
  enum class Output { kTriangles, kMeshlets, kLabels };

  CpuCuller(const Shading& shading, Output output) : shading_(shading), output_(output) {}

  [[nodiscard]] Traits traits() const override { return {.keeping = {.inGraphicsMemory = false}}; }

 private:
  VisibleSet cull(std::shared_ptr<const Cut> cut) override {
    std::vector<VisibleSet> sets;
    for (std::shared_ptr<const Cut>& eye : eyesOf(cut)) sets.push_back(cullEye(std::move(eye)));
    return united(std::move(cut), std::move(sets));
  }

  VisibleSet cullEye(std::shared_ptr<const Cut> cut) {
    Stopwatch watch;
    std::vector<NodeInView> nodes(cut->drawOrder.size());
    for (std::size_t i = 0; i < nodes.size(); ++i) {
      nodes[i].entry = &cut->entries[cut->drawOrder[i]];
      nodes[i].screen = nodes[i].entry->screen;
    }
    const FrameInView frame{*cut, shading_, nodes};
    const PixelRect picture{{0, 0}, cut->lens.sizePixels - 1};
    const glm::ivec2 tiles = picture.max / DepthTile::kSidePixels + 1;

    VisibleSet set{.seen = std::vector<std::uint8_t>(cut->entries.size())};
    const bool triangles = output_ == Output::kTriangles;
    const int tileCount = tiles.x * tiles.y;
    set.opaqueMeshes.resize(triangles ? tileCount : 0);
    set.transparentMeshes.resize(set.opaqueMeshes.size());
    std::vector<std::vector<MeshletRef>> meshlets(triangles ? 0 : tileCount);
    std::vector<std::vector<Label>> labels(meshlets.size());
    tbb::enumerable_thread_specific<std::vector<std::uint8_t>> seenByThread(set.seen);
    const auto cullTile = [&](int index) {
      const glm::ivec2 corner = glm::ivec2(index % tiles.x, index / tiles.x) * DepthTile::kSidePixels;
      TileCuller& culler = cullers_.local();
      culler.cull(frame, PixelRect{corner, corner + (DepthTile::kSidePixels - 1)}.within(picture),
                  seenByThread.local());
      if (triangles) {
        culler.emit(frame, set.opaqueMeshes[index], set.transparentMeshes[index]);
      } else if (output_ == Output::kLabels) {
        labels[index] = culler.countPixels(frame);
      } else {
        meshlets[index] = culler.listMeshlets(frame);
      }
    };
    tbb::parallel_for(0, tileCount, cullTile, tbb::simple_partitioner());

    for (const std::vector<std::uint8_t>& seen : seenByThread)
      std::ranges::transform(seen, set.seen, set.seen.begin(), std::bit_or{});
    if (triangles) {
      set.objects = std::ranges::count_if(nodes, [](const NodeInView& node) { return node.shows.load(); });
      set.cut = std::move(cut);
    } else if (output_ == Output::kLabels) {
      for (const std::vector<Label>& tile : labels) set.labels.insert(set.labels.end(), tile.begin(), tile.end());
      set.cut = std::move(cut);
    } else {
      set = collectListed(std::move(cut), std::move(set.seen), meshlets);
    }
    set.cullMs = watch.lapMs();
    return set;
  }

  const Shading& shading_;
  Output output_;
  tbb::enumerable_thread_specific<TileCuller> cullers_;
};

}  // namespace

std::unique_ptr<Culler> createCpuCuller(const Shading& shading) {
  return std::make_unique<CpuCuller>(shading, CpuCuller::Output::kTriangles);
}

std::unique_ptr<Culler> createCpuLabeller(const Shading& shading) {
  return std::make_unique<CpuCuller>(shading, CpuCuller::Output::kLabels);
}

std::unique_ptr<Culler> createCpuMeshletCuller(const Shading& shading) {
  return std::make_unique<CpuCuller>(shading, CpuCuller::Output::kMeshlets);
}

}  // namespace gangway::render::raster
