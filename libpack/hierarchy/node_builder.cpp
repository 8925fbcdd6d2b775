#include "libpack/hierarchy/node_builder.h"

#include <tbb/parallel_invoke.h>

#include <algorithm>

#include "libpack/hierarchy/node_mesh.h"
#include "libpack/hlod/simplify.h"

namespace gangway::packing {
namespace {

/// A parent aims at this fraction of its children's triangles. All levels then add a third to the leaves.
constexpr std::size_t kReduction = 4;
/// Children get a parent once they hold this many clusters' triangles, or are this many.
constexpr std::size_t kLeastClustersInLevel = 3;
constexpr std::size_t kMostOrphans = 12;
constexpr std::size_t kRootTriangles = 6000;

std::size_t trianglesOf(const Orphans& orphans) {
  std::size_t triangles = 0;
  for (const Orphan& orphan : orphans) triangles += orphan.encoded.size.triangles;
  return triangles;
}

}  // namespace

Orphans NodeBuilder::adopt(Subtree node) {
  NodeHeader& header = node.header;
  std::vector<const Patch*> patches;
  for (const LevelPatch& patch : node.level.patches) {
    patches.push_back(&patch);
    header.bounds.add(patch.bounds());
    if (patch.kind == SurfaceKind::kSolid) header.solidBounds.add(patch.solidBounds);
    header.sources.push_back(patch.source);
  }
  std::ranges::sort(header.sources);
  header.sources.erase(std::unique(header.sources.begin(), header.sources.end()), header.sources.end());
  EncodedNode encoded = encodeNode(header, meshOf(patches));
  Orphans only;
  only.push_back({std::move(node), std::move(encoded)});
  return only;
}

NodesLink NodeBuilder::sealSiblings(Orphans& siblings) const {
  std::vector<EncodedNode> encoded;
  for (Orphan& sibling : siblings) encoded.push_back(std::move(sibling.encoded));
  const SealedNodes sealed = sealNodes(encoded);
  take_(sealed.chunk);
  return sealed.link;
}

Orphans NodeBuilder::parentOf(Orphans children, std::size_t targetTriangles) const {
  NodeHeader header{.children = sealSiblings(children)};
  Level level;
  for (Orphan& child : children) {
    header.bounds.add(child.header.bounds);
    header.sources.insert(header.sources.end(), child.header.sources.begin(), child.header.sources.end());
    level.absorb(std::move(child.level));
  }
  simplify(level, targetTriangles);
  // Only a leaf has no error, so that `--error 0` always reaches the leaves.
  // Points are simplified and drawn in single precision, which matters once a stray part makes the node vast.
  const float roundingSteps = static_cast<float>(header.bounds.longestSide()) * 0x1p-21F;
  header.errorMetres = (std::max(level.errorSteps, 0.5F) + roundingSteps) * static_cast<float>(grid_.stepMetres());
  header.merged = level.merged;
  header.mixed = level.mixed;
  header.hollowed = level.hollowed;
  return adopt({std::move(header), std::move(level)});
}

Orphans NodeBuilder::leaf(std::vector<Patch> patches) {
  Level level;
  for (Patch& patch : patches) level.patches.push_back({std::move(patch)});
  return adopt({{}, std::move(level)});
}

Orphans NodeBuilder::join(Orphans first, Orphans second) const {
  if (first.empty()) return second;
  if (second.empty()) return first;
  std::ranges::move(second, std::back_inserter(first));
  const std::size_t triangles = trianglesOf(first);
  if (triangles < kLeastClustersInLevel * clusterTriangles_ && first.size() < kMostOrphans) return first;
  return parentOf(std::move(first), std::max<std::size_t>(triangles / kReduction, clusterTriangles_ / kReduction));
}

Orphans NodeBuilder::both(const std::function<Orphans()>& first, const std::function<Orphans()>& second) const {
  std::array<Orphans, 2> built;
  tbb::parallel_invoke([&] { built[0] = first(); }, [&] { built[1] = second(); });
  return join(std::move(built[0]), std::move(built[1]));
}

Subtree NodeBuilder::summarise(Orphans orphans, std::size_t triangles) const {
  for (std::size_t before = SIZE_MAX / 4;;) {
    const std::size_t now = trianglesOf(orphans);
    // Points on a cut cannot go, so the count may stall.
    const bool done = 4 * now <= 5 * triangles || 4 * now > 3 * before;
    if (done && orphans.size() == 1 && orphans[0].header.children) break;
    orphans = parentOf(std::move(orphans), std::max(now / kReduction, std::min(triangles, now / 2)));
    before = now;
  }
  return {std::move(orphans[0].header), std::move(orphans[0].level)};
}

NodesLink NodeBuilder::root(Orphans orphans) const {
  while (orphans.size() > 1 || trianglesOf(orphans) > kRootTriangles) {
    for (Orphan& orphan : orphans) orphan.level.whole = true;
    const std::size_t target = std::max(trianglesOf(orphans) / kReduction, kRootTriangles / 2);
    orphans = parentOf(std::move(orphans), target);
  }
  return sealSiblings(orphans);
}

}  // namespace gangway::packing
