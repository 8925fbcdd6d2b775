#include "librender/raster/cpu.h"

#include <tbb/enumerable_thread_specific.h>
#include <tbb/parallel_for.h>

#include <algorithm>

#include "libbase/stopwatch.h"
#include "librender/frame/eyes.h"
#include "librender/frame/meshlets.h"
#include "librender/raster/emit.h"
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

/// Leaves 1 for each entry that has any mark, or has a descendant with one.
void markWithAncestors(const Cut& cut, std::span<std::uint8_t> marks) {
  std::size_t nextMarked = marks.size();
  for (std::size_t i = marks.size(); i-- > 0;) {
    if (marks[i] != 0) nextMarked = i;
    marks[i] = nextMarked < cut.entries[i].end ? 1 : 0;
  }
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
    const Optics optics = opticsForGl(cut->lens);
    std::vector<FloatBox> boxes(cut->entries.size());
    std::ranges::transform(cut->entries, boxes.begin(), &CutEntry::box);
    const FrameInView frame{*cut, optics, shading_, boxes};
    const std::vector<PixelRect> tiles = tilesOf(optics.sizePixels);

    VisibleSet set{.seen = std::vector<std::uint8_t>(cut->entries.size())};
    const bool triangles = output_ == Output::kTriangles;
    const int tileCount = static_cast<int>(tiles.size());
    set.opaqueMeshes.resize(triangles ? tileCount : 0);
    set.transparentMeshes.resize(set.opaqueMeshes.size());
    std::vector<std::vector<MeshletRef>> meshlets(triangles ? 0 : tileCount);
    std::vector<std::vector<Label>> labels(meshlets.size());
    tbb::enumerable_thread_specific<std::vector<std::uint8_t>> marksByThread(set.seen);
    const auto cullTile = [&](int index) {
      TileCuller& culler = cullers_.local();
      std::vector<std::uint8_t>& marks = marksByThread.local();
      culler.cull(frame, tiles[index], marks);
      if (triangles) {
        culler.emit(frame, set.opaqueMeshes[index], set.transparentMeshes[index], marks);
      } else if (output_ == Output::kLabels) {
        labels[index] = culler.countPixels();
      } else {
        meshlets[index] = culler.listMeshlets();
      }
    };
    tbb::parallel_for(0, tileCount, cullTile, tbb::simple_partitioner());

    for (const std::vector<std::uint8_t>& marks : marksByThread)
      std::ranges::transform(marks, set.seen, set.seen.begin(), std::bit_or{});
    const auto shown =
        std::ranges::count_if(set.seen, [](std::uint8_t marks) { return (marks & TileCuller::kShows) != 0; });
    markWithAncestors(*cut, set.seen);
    if (triangles) {
      set.objects = shown;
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
