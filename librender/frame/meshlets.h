#pragma once

#include <functional>
#include <span>

#include "librender/frame/visible_set.h"

namespace gangway::render::inline frame {

/// False if a meshlet of a drawn entry is hidden, cut away, or faces away.
[[nodiscard]] bool mayBeDrawn(const CutEntry& entry, std::uint32_t meshlet, const Lens& lens);

/// Where a meshlet of a drawn entry may show. It is empty if the meshlet is out of view, hidden, cut away, or faces
/// away.
[[nodiscard]] ScreenBox projectMeshlet(const CutEntry& entry, std::uint32_t meshlet, const Lens& lens);

/// Adds a meshlet to the set's opaque list, its transparent one, both or neither, by how its triangles are drawn.
void addMeshlet(const Cut& cut, const MeshletRef& ref, VisibleSet& set);

/// Says whether anything in a box may be visible.
using BoxTest = std::function<bool(const ScreenBox&)>;

/// Walks the cut's hierarchy, and sets to 1 the slot of each entry that passes `mayShow`, as do all above it.
void markSeen(const Cut& cut, const BoxTest& mayShow, std::span<std::uint8_t> seen);

/// The meshlets in view that pass `keep`, of the drawn entries that are `seen`.
[[nodiscard]] VisibleSet collectMeshlets(std::shared_ptr<const Cut> cut, std::vector<std::uint8_t> seen,
                                         const std::function<bool(MeshletRef, const ScreenBox&)>& keep);

/// The meshlets that pass `mayShow`, of the drawn entries that do.
[[nodiscard]] VisibleSet cullMeshlets(std::shared_ptr<const Cut> cut, const BoxTest& mayShow);

/// The triangles of all the cut's meshlets that are in view.
[[nodiscard]] std::uint64_t trianglesInView(const Cut& cut);

/// How many entries have meshlets in the set's lists.
[[nodiscard]] std::uint64_t countObjects(const VisibleSet& set);

/// Transparent meshlets are blended in order of this, the largest first.
[[nodiscard]] float blendingDistance(const CutEntry& entry, std::uint32_t meshlet, const Lens& lens);
void sortFarToNear(const Cut& cut, std::span<MeshletRef> meshlets);

}  // namespace gangway::render::inline frame
