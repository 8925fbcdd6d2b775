#include "librender/cull/meshlets.h"

#include <algorithm>

namespace gangway {
namespace {

/// meshoptimizer's test of a cone of normals against a bounding sphere.
bool facesAway(const Meshlet& meshlet, const glm::vec3& fromEye) {
  if (meshlet.cone[3] == 127) return false;
  const glm::vec3 axis(meshlet.cone[0], meshlet.cone[1], meshlet.cone[2]);
  const float radius = glm::length(meshlet.bounds.size()) / 2;
  return glm::dot(fromEye, axis) >= static_cast<float>(meshlet.cone[3]) * glm::length(fromEye) + 127 * radius;
}

}  // namespace

ScreenBox projectMeshlet(const CutEntry& entry, std::uint32_t index, const Lens& lens) {
  const Meshlet& meshlet = entry.node->geometry.meshlets[index];
  const FloatBox box{meshlet.bounds.min + entry.offset, meshlet.bounds.max + entry.offset};
  if (entry.shown && !(*entry.shown)[index].any()) return {};
  if (entry.backFacesHidden && facesAway(meshlet, box.centre() - lens.eye)) return {};
  return lens.project(box);
}

void markSeen(const Cut& cut, const BoxTest& mayShow, std::span<std::uint8_t> seen) {
  for (std::uint32_t i = 0; i < cut.entries.size();) {
    if (mayShow(cut.entries[i].screen)) {
      seen[i++] = 1;
    } else {
      i = cut.entries[i].end;
    }
  }
}

VisibleSet cullMeshlets(std::shared_ptr<const Cut> cut, const BoxTest& mayShow) {
  VisibleSet set{.seen = std::vector<std::uint8_t>(cut->entries.size())};
  markSeen(*cut, mayShow, set.seen);
  for (const std::uint32_t index : cut->drawOrder) {
    if (set.seen[index] == 0) continue;
    const CutEntry& entry = cut->entries[index];
    const std::vector<Meshlet>& meshlets = entry.node->geometry.meshlets;
    bool any = false;
    for (std::uint32_t meshlet = 0; meshlet < meshlets.size(); ++meshlet) {
      const ScreenBox box = projectMeshlet(entry, meshlet, cut->lens);
      if (box.pixels.empty() || !mayShow(box)) continue;
      (meshlets[meshlet].kind == SurfaceKind::kTransparent ? set.transparent : set.opaque).push_back({index, meshlet});
      any = true;
    }
    set.objects += any ? 1 : 0;
  }
  sortFarToNear(*cut, set.transparent);
  set.cut = std::move(cut);
  return set;
}

float blendingDistance(const CutEntry& entry, std::uint32_t meshlet, const Lens& lens) {
  return glm::length(entry.node->geometry.meshlets[meshlet].bounds.centre() + entry.offset - lens.eye);
}

void sortFarToNear(const Cut& cut, std::span<MeshletRef> meshlets) {
  std::ranges::stable_sort(meshlets, std::greater{}, [&](const MeshletRef& ref) {
    return blendingDistance(cut.entries[ref.entry], ref.meshlet, cut.lens);
  });
}

}  // namespace gangway
