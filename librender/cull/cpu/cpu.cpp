#include "librender/cull/cpu/cpu.h"

#include <tbb/enumerable_thread_specific.h>
#include <tbb/parallel_for.h>

#include <algorithm>

#include "librender/cull/cpu/tile_culler.h"
#include "librender/stopwatch.h"

namespace gangway {
namespace {

class CpuCuller : public ImmediateCuller {
 public:
  explicit CpuCuller(const Shading& shading) : shading_(shading) {}

 private:
  VisibleSet cull(std::shared_ptr<const Cut> cut) override {
    Stopwatch watch;
    std::vector<NodeInView> nodes(cut->drawOrder.size());
    for (std::size_t i = 0; i < nodes.size(); ++i) nodes[i].entry = &cut->entries[cut->drawOrder[i]];
    const FrameInView frame{*cut, shading_, nodes};
    const PixelRect picture{{0, 0}, cut->lens.sizePixels - 1};
    const glm::ivec2 tiles = picture.max / DepthTile::kSidePixels + 1;

    VisibleSet set{.seen = std::vector<std::uint8_t>(cut->entries.size())};
    set.opaqueMeshes.resize(static_cast<std::size_t>(tiles.x) * tiles.y);
    set.transparentMeshes.resize(set.opaqueMeshes.size());
    tbb::enumerable_thread_specific<std::vector<std::uint8_t>> seenByThread(set.seen);
    const auto cullTile = [&](int index) {
      const glm::ivec2 corner = glm::ivec2(index % tiles.x, index / tiles.x) * DepthTile::kSidePixels;
      cullers_.local().cull(frame, PixelRect{corner, corner + (DepthTile::kSidePixels - 1)}.within(picture),
                            set.opaqueMeshes[index], set.transparentMeshes[index], seenByThread.local());
    };
    tbb::parallel_for(0, tiles.x * tiles.y, cullTile, tbb::simple_partitioner());

    for (const std::vector<std::uint8_t>& seen : seenByThread)
      std::ranges::transform(seen, set.seen, set.seen.begin(), std::bit_or{});
    set.objects = std::ranges::count_if(nodes, [](const NodeInView& node) { return node.shows.load(); });
    set.cut = std::move(cut);
    set.cullMs = watch.lapMs();
    return set;
  }

  const Shading& shading_;
  tbb::enumerable_thread_specific<TileCuller> cullers_;
};

}  // namespace

std::unique_ptr<Culler> createCpuCuller(const Shading& shading) { return std::make_unique<CpuCuller>(shading); }

}  // namespace gangway
