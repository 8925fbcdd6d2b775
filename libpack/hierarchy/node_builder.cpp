#include "libpack/hierarchy/node_builder.h"

#include <tbb/parallel_invoke.h>

#include <algorithm>
#include <utility>

#include "libpack/hierarchy/node_mesh.h"
#include "libpack/hlod/lean.h"
#include "libpack/hlod/simplify.h"

namespace gangway::packing {
namespace {

/// A parent of leaves aims at this fraction of their triangles, which decides the store's size. Higher levels are
/// small, and take shorter steps, so that a view finds one near the error that it allows. So do all the levels of a
/// shared shape, which are stored only once.
constexpr double kReduction = 4;
constexpr double kHigherReduction = 3;
constexpr double kSharedReduction = 2.5;
/// Siblings expect errors within this ratio. A parent's error is its worst child's, and a view that cannot bear it
/// draws all the children, so bolts that shared one with a vessel would be drawn in full from afar.
constexpr float kMostErrorRatio = 3;
/// But pieces of one surface should be joined soon, since their cuts cannot be simplified. A node is mostly such pieces
/// if it has a cut point for every so many triangles.
constexpr float kMostPiecesErrorRatio = 16;
constexpr std::size_t kTrianglesPerCutOfPieces = 16;
/// Finer orphans are taken along all the same if they add at most one triangle to this many.
constexpr std::size_t kTrianglesPerStowaway = 32;
/// Where no more will come, this many triangles are worth a parent.
constexpr std::size_t kLeastSettledTriangles = 256;
/// Children get a parent once they hold this many clusters' triangles, or are this many.
constexpr std::size_t kLeastClustersInLevel = 3;
constexpr std::size_t kMostOrphans = 24;
/// A view of the whole model should find one node of about the first, and a thumbnail one of the second.
constexpr std::size_t kOverviewTriangles = 6000;
constexpr std::size_t kRootTriangles = 1000;

std::size_t trianglesOf(std::span<const Orphan> orphans) {
  std::size_t triangles = 0;
  for (const Orphan& orphan : orphans) triangles += orphan.encoded.size.triangles;
  return triangles;
}

bool isPieces(const Level& level) {
  std::size_t cuts = 0;
  for (const LevelPatch& patch : level.patches) cuts += static_cast<std::size_t>(std::ranges::count(patch.cut, 1));
  return cuts * kTrianglesPerCutOfPieces >= level.triangles();
}

bool simplifyAlike(const Orphan& finer, const Orphan& coarser) {
  const float ratio = coarser.nextErrorSteps / finer.nextErrorSteps;
  return ratio <= kMostErrorRatio ||
         (ratio <= kMostPiecesErrorRatio && isPieces(finer.level) && isPieces(coarser.level));
}

}  // namespace

Orphans NodeBuilder::adopt(Subtree node) const {
  NodeHeader& header = node.header;
  header.bounds.add(node.level.bounds());
  for (const LevelStrand& strand : node.level.strands) header.sources.push_back(strand.source);
  for (const LevelPatch& patch : node.level.patches) {
    if (patch.kind == SurfaceKind::kSolid) header.solidBounds.add(patch.solidBounds);
    header.sources.push_back(patch.source);
  }
  std::ranges::sort(header.sources);
  header.sources.erase(std::unique(header.sources.begin(), header.sources.end()), header.sources.end());
  EncodedNode encoded = encodeNode(
      header, header.storedUnplaced ? std::exchange(node.unplaced, {}) : encodeMesh(meshOf(node.level, grid_)));
  Orphans only;
  const float next = nextErrorSteps(node.level);
  only.push_back({std::move(node), std::move(encoded), next});
  return only;
}

std::size_t NodeBuilder::targetFor(const Orphans& children) const {
  const bool ofLeaves = std::ranges::any_of(children, [](const Orphan& child) { return !child.header.children; });
  const double reduction = use_ == Use::kSharedShape ? kSharedReduction : ofLeaves ? kReduction : kHigherReduction;
  return static_cast<std::size_t>(static_cast<double>(trianglesOf(children)) / reduction);
}

NodesLink NodeBuilder::sealSiblings(Orphans& siblings) const {
  std::vector<EncodedNode> encoded;
  for (Orphan& sibling : siblings) encoded.push_back(std::move(sibling.encoded));
  const SealedNodes sealed = sealNodes(encoded);
  take_(sealed.chunk);
  return sealed.link;
}

Orphans NodeBuilder::parentOf(Orphans children, std::size_t targetTriangles, const Level* finer) const {
  NodeHeader header{.children = sealSiblings(children)};
  Level level;
  for (Orphan& child : children) {
    header.bounds.add(child.header.bounds);
    header.sources.insert(header.sources.end(), child.header.sources.begin(), child.header.sources.end());
    level.absorb(std::move(child.level));
  }
  const float childErrorSteps = level.errorSteps;
  if (finer != nullptr) level = *finer;
  simplify(level, targetTriangles);
  level.errorSteps = std::max(level.errorSteps, childErrorSteps);
  std::ranges::copy(paintCovered(level, header.bounds), std::back_inserter(header.sources));
  // Only a leaf has no error, so that `--error 0` always reaches the leaves.
  // Points are simplified and drawn in single precision, which matters once a stray part makes the node vast.
  const float roundingSteps = static_cast<float>(header.bounds.longestSide()) * 0x1p-21F;
  header.errorMetres = (std::max(level.errorSteps, 0.5F) + roundingSteps) * static_cast<float>(grid_.stepMetres());
  header.merged = level.merged;
  header.mixed = level.mixed;
  header.hollowed = level.hollowed;
  return adopt({std::move(header), std::move(level)});
}

Orphans NodeBuilder::join(Orphans first, Orphans second) const {
  if (first.empty()) return second;
  if (second.empty()) return first;
  std::ranges::move(second, std::back_inserter(first));
  groupAlike(first, kLeastClustersInLevel * clusterTriangles_);
  return first;
}

void NodeBuilder::groupAlike(Orphans& orphans, std::size_t leastTriangles) const {
  std::ranges::stable_sort(orphans, {}, &Orphan::nextErrorSteps);
  for (auto first = orphans.begin(); first != orphans.end();) {
    auto end = first;
    while (end != orphans.end() && end - first < std::ptrdiff_t{2 * kMostOrphans} && simplifyAlike(*first, *end)) ++end;
    std::size_t triangles = trianglesOf({first, end});
    // One alone would only be simplified again for nothing.
    if (end - first < 2 || (triangles < leastTriangles && end - first < std::ptrdiff_t{kMostOrphans})) {
      ++first;
      continue;
    }
    while (first != orphans.begin() && end - first < std::ptrdiff_t{kMaxSiblings} &&
           trianglesOf({first - 1, end}) <= triangles + triangles / kTrianglesPerStowaway)
      --first;
    Orphans children(std::make_move_iterator(first), std::make_move_iterator(end));
    orphans.erase(first, end);
    triangles = trianglesOf(children);
    const std::size_t target =
        std::max(targetFor(children), std::min<std::size_t>(clusterTriangles_ / 4, triangles / 2));
    Orphan parent = std::move(parentOf(std::move(children), target)[0]);
    const auto place = std::ranges::upper_bound(orphans, parent.nextErrorSteps, {}, &Orphan::nextErrorSteps);
    orphans.insert(place, std::move(parent));
    first = orphans.begin();
  }
}

Orphans NodeBuilder::settle(Orphans orphans) const {
  groupAlike(orphans, kLeastSettledTriangles);
  // One that is left much finer than the rest catches up by itself, unless its cuts hold it back.
  const float coarsestSteps = orphans.back().nextErrorSteps;
  for (Orphan& orphan : orphans) {
    for (std::size_t before = SIZE_MAX / 4, now = 0; kMostErrorRatio * orphan.nextErrorSteps < coarsestSteps;
         before = now) {
      now = orphan.encoded.size.triangles;
      if (now < kLeastSettledTriangles || 4 * now > 3 * before) break;
      Orphans only;
      only.push_back(std::move(orphan));
      const std::size_t target = targetFor(only);
      orphan = std::move(parentOf(std::move(only), target)[0]);
    }
  }
  while (orphans.size() > 2 * kMostOrphans) {
    Orphans finest(std::make_move_iterator(orphans.begin()), std::make_move_iterator(orphans.begin() + kMostOrphans));
    orphans.erase(orphans.begin() + 1, orphans.begin() + kMostOrphans);
    const std::size_t target = targetFor(finest);
    orphans[0] = std::move(parentOf(std::move(finest), target)[0]);
  }
  return orphans;
}

Orphans NodeBuilder::both(const std::function<Orphans()>& first, const std::function<Orphans()>& second) const {
  std::array<Orphans, 2> built;
  tbb::parallel_invoke([&] { built[0] = first(); }, [&] { built[1] = second(); });
  return join(std::move(built[0]), std::move(built[1]));
}

Subtree NodeBuilder::summarise(Orphans orphans, std::size_t triangles) const {
  orphans = settle(std::move(orphans));
  // Each level is made from the same fine one, so that their errors do not add up.
  Level finer;
  for (const Orphan& orphan : orphans) finer.absorb(orphan.level);
  for (std::size_t before = SIZE_MAX / 4;;) {
    const std::size_t now = trianglesOf(orphans);
    // Points on a cut cannot go, so the count may stall.
    const bool done = 4 * now <= 5 * triangles || 4 * now > 3 * before;
    if (done && orphans.size() == 1 && orphans[0].header.children) break;
    const std::size_t target = std::max(targetFor(orphans), std::min(triangles, now / 2));
    orphans = parentOf(std::move(orphans), target, &finer);
    before = now;
  }
  EncodedNode geometry = encodeMesh(meshOf(orphans[0].level, grid_));
  return {std::move(orphans[0].header), std::move(orphans[0].level), std::move(geometry)};
}

NodesLink NodeBuilder::root(Orphans orphans) const {
  orphans = settle(std::move(orphans));
  const auto mostOf = [](const Orphan& only) { return only.header.children ? kRootTriangles : kOverviewTriangles; };
  while (orphans.size() > 1 || trianglesOf(orphans) > mostOf(orphans[0])) {
    for (Orphan& orphan : orphans) orphan.level.whole = true;
    const std::size_t all = trianglesOf(orphans);
    const std::size_t target = orphans.size() > 1 && all <= kOverviewTriangles ? all : targetFor(orphans);
    orphans = parentOf(std::move(orphans), target);
  }
  return sealSiblings(orphans);
}

}  // namespace gangway::packing
