#include "librender/gl/draw/draw_list.h"

#include <algorithm>
#include <tuple>

#include "librender/gl/draw/geometry_pool.h"

namespace gangway::render::gl {
namespace {

/// Consecutive triangles of one entry.
struct Range {
  std::uint32_t firstIndex;
  std::uint32_t indices;
  std::uint32_t baseVertex;
  std::uint32_t entry;
  std::uint32_t firstItem;
};

struct Batch {
  DrawList::Call call;
  std::vector<Range> ranges;

  /// With `items`, ranges of different meshlets are kept apart.
  void add(const Range& range, bool items) {
    if (!ranges.empty()) {
      Range& last = ranges.back();
      if (last.entry == range.entry && last.firstIndex + last.indices == range.firstIndex &&
          (!items || last.firstItem / kMaxMeshletTriangles == range.firstItem / kMaxMeshletTriangles)) {
        last.indices += range.indices;
        return;
      }
    }
    ranges.push_back(range);
  }
};

/// Adds what they count as to `counted`.
std::vector<Batch> batchesOf(const Cut& cut, std::span<const MeshletRef> meshlets, bool blended, bool items,
                             std::uint64_t& counted) {
  std::vector<Batch> batches;
  for (const MeshletRef& ref : meshlets) {
    const CutEntry& entry = cut.entries[ref.entry];
    const TriangleMask mask = entry.triangles(ref.meshlet, blended);
    if (!mask.any()) continue;
    const Meshlet& meshlet = entry.node->geometry.meshlets[ref.meshlet];
    counted += meshlet.counted(static_cast<std::uint32_t>(mask.count()));
    const PooledMeshlet& place = pooledOf(entry)->meshlets[ref.meshlet];
    const DrawList::Call call{place.buffer, entry.backFacesHidden && meshlet.kind == SurfaceKind::kSolid,
                              entry.pose.placed, meshlet.kind == SurfaceKind::kStrands};
    auto batch = std::find_if(
        blended && !batches.empty() ? batches.end() - 1 : batches.begin(), batches.end(), [&](const Batch& each) {
          return each.call.buffer == call.buffer && each.call.cullBackFaces == call.cullBackFaces &&
                 each.call.placed == call.placed && each.call.strands == call.strands;
        });
    if (batch == batches.end()) batch = batches.insert(batch, {call});
    const auto item = static_cast<std::uint32_t>((&ref - meshlets.data()) * kMaxMeshletTriangles);
    const auto add = [&](std::uint32_t first, std::uint32_t triangles) {
      batch->add({place.firstIndex + 3 * first, 3 * triangles, place.baseVertex, ref.entry, item + first}, items);
    };
    if (mask.count() == meshlet.triangleCount) {
      add(0, meshlet.triangleCount);
    } else {
      mask.forEach([&](std::uint32_t triangle) { add(triangle, 1); });
    }
  }
  return batches;
}

}  // namespace

DrawList drawListOf(const Cut& cut, const Lens& lens, std::span<const MeshletRef> meshlets, bool blended, bool items) {
  DrawList list;
  if (meshlets.empty()) return list;
  constexpr std::uint32_t kNone = ~0U;
  std::vector<std::uint32_t> instanceOf(cut.entries.size(), kNone);
  const auto addInstance = [&](std::uint32_t index) {
    if (instanceOf[index] != kNone) return list.instances.push_back(list.instances[instanceOf[index]]);
    const CutEntry& entry = cut.entries[index];
    const Pose pose = poseOf(*entry.node, lens);
    instanceOf[index] = static_cast<std::uint32_t>(list.instances.size());
    list.instances.push_back({pose.offset, static_cast<float>(list.palettes.size()), pose.turn, pose.shift});
    list.palettes.insert(list.palettes.end(), entry.look->palette.begin(), entry.look->palette.end());
  };

  const auto trianglesOf = [](const Range& range) { return std::tuple(range.firstIndex, range.indices); };
  for (Batch& batch : batchesOf(cut, meshlets, blended, items, list.triangles)) {
    const bool instanced = batch.call.placed && !items;
    if (instanced && !blended) std::ranges::stable_sort(batch.ranges, {}, trianglesOf);
    const Range* last = nullptr;
    for (const Range& range : batch.ranges) {
      std::uint32_t instance = instanceOf[range.entry];
      if (instanced || items || instance == kNone) {
        instance = static_cast<std::uint32_t>(list.instances.size());
        addInstance(range.entry);
        list.instances.back().firstItem = range.firstItem;
      }
      if (instanced && last != nullptr && trianglesOf(*last) == trianglesOf(range)) {
        ++list.commands.back().instances;
        continue;
      }
      list.commands.push_back({range.indices, 1, range.firstIndex, range.baseVertex, instance});
      last = &range;
    }
    batch.call.endCommand = list.commands.size();
    list.calls.push_back(batch.call);
  }
  return list;
}

}  // namespace gangway::render::gl
