#include "librender/frame/meshlets.h"

#include <algorithm>

namespace gangway::render::inline frame {
namespace {

/// meshoptimizer's test of a cone of normals against a bounding sphere.
bool facesAway(const Meshlet& meshlet, const Pose& pose, const Lens& lens) {
  if (meshlet.cone[3] == 127) return false;
  const glm::vec3 axis = pose.turned(glm::vec3(meshlet.cone[0], meshlet.cone[1], meshlet.cone[2]));
  const float radius = lens.orthographic ? 0 : glm::length(meshlet.bounds.size()) / 2 + glm::length(lens.halfBase);
  const glm::vec3 sight = lens.sightOf(pose.place(meshlet.bounds.centre()));
  return glm::dot(sight, axis) >= static_cast<float>(meshlet.cone[3]) * glm::length(sight) + 127 * radius;
}

bool cutAway(const FloatBox& box, const Lens& lens) {
  return std::ranges::any_of(lens.sections, [&](const glm::vec4& plane) {
    const glm::vec3 deepest = glm::mix(box.min, box.max, glm::greaterThan(glm::vec3(plane), glm::vec3(0)));
    return glm::dot(plane, glm::vec4(deepest, 1)) < 0;
  });
}

}  // namespace

bool mayBeDrawn(const CutEntry& entry, std::uint32_t index, const Lens& lens) {
  const auto& masks = entry.look->masks;
  if (!masks.empty() && !masks[index][0].any() && !masks[index][1].any()) return false;
  if (entry.backFacesHidden && facesAway(entry.node->geometry.meshlets[index], entry.pose, lens)) return false;
  return !entry.sectioned || !cutAway(entry.boundsOf(index), lens);
}

ScreenBox projectMeshlet(const CutEntry& entry, std::uint32_t index, const Lens& lens) {
  return mayBeDrawn(entry, index, lens) ? lens.project(entry.boundsOf(index)) : ScreenBox{};
}

void addMeshlet(const Cut& cut, const MeshletRef& ref, VisibleSet& set) {
  if (cut.entries[ref.entry].opaqueTriangles(ref.meshlet).any()) set.opaque.push_back(ref);
  if (cut.entries[ref.entry].blendedTriangles(ref.meshlet).any()) set.transparent.push_back(ref);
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
  std::vector<std::uint8_t> seen(cut->entries.size());
  markSeen(*cut, mayShow, seen);
  return collectMeshlets(std::move(cut), std::move(seen),
                         [&](MeshletRef, const ScreenBox& box) { return mayShow(box); });
}

VisibleSet collectMeshlets(std::shared_ptr<const Cut> cut, std::vector<std::uint8_t> seen,
                           const std::function<bool(MeshletRef, const ScreenBox&)>& keep) {
  VisibleSet set{.seen = std::move(seen)};
  for (const std::uint32_t index : cut->drawOrder) {
    if (set.seen[index] == 0) continue;
    const CutEntry& entry = cut->entries[index];
    const std::vector<Meshlet>& meshlets = entry.node->geometry.meshlets;
    bool any = false;
    for (std::uint32_t meshlet = 0; meshlet < meshlets.size(); ++meshlet) {
      const ScreenBox box = projectMeshlet(entry, meshlet, cut->lens);
      if (box.pixels.empty() || !keep({index, meshlet}, box)) continue;
      addMeshlet(*cut, {index, meshlet}, set);
      any = true;
    }
    set.objects += any ? 1 : 0;
  }
  sortFarToNear(*cut, set.transparent);
  set.cut = std::move(cut);
  return set;
}

std::uint64_t trianglesInView(const Cut& cut) {
  std::uint64_t triangles = 0;
  for (const std::uint32_t index : cut.drawOrder) {
    const std::vector<Meshlet>& meshlets = cut.entries[index].node->geometry.meshlets;
    for (std::uint32_t i = 0; i < meshlets.size(); ++i)
      triangles += projectMeshlet(cut.entries[index], i, cut.lens).pixels.empty()
                       ? 0
                       : meshlets[i].counted(meshlets[i].triangleCount);
  }
  return triangles;
}

std::uint64_t countObjects(const VisibleSet& set) {
  std::vector<bool> shows(set.seen.size());
  for (const std::vector<MeshletRef>* refs : {&set.opaque, &set.transparent}) {
    for (const MeshletRef& ref : *refs) shows[ref.entry] = true;
  }
  return std::count(shows.begin(), shows.end(), true);
}

float blendingDistance(const CutEntry& entry, std::uint32_t meshlet, const Lens& lens) {
  const glm::vec3 fromEye = entry.place(entry.node->geometry.meshlets[meshlet].bounds.centre()) - lens.eye;
  return lens.orthographic ? glm::dot(fromEye, lens.forward()) : glm::length(fromEye);
}

void sortFarToNear(const Cut& cut, std::span<MeshletRef> meshlets) {
  // With much of a model ghosted there are many, so each distance is worked out once.
  std::vector<std::pair<float, MeshletRef>> keyed;
  keyed.reserve(meshlets.size());
  for (const MeshletRef& ref : meshlets)
    keyed.emplace_back(blendingDistance(cut.entries[ref.entry], ref.meshlet, cut.lens), ref);
  std::ranges::stable_sort(keyed, std::greater{}, &std::pair<float, MeshletRef>::first);
  std::ranges::transform(keyed, meshlets.begin(), &std::pair<float, MeshletRef>::second);
}

}  // namespace gangway::render::inline frame
