#include "libbase/geometry/triangle_set.h"

#include <algorithm>
#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "libbase/geometry/triangle_set.cpp"
#include <hwy/foreach_target.h>
// Highway needs this order.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gangway::inline base::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::CappedTag<float, TriangleSet::kWidth>;
using Floats = hn::Vec<Tag>;
using Lanes = TriangleSet::Lanes;
constexpr Tag kTag;

struct Vectors {
  Floats x;
  Floats y;
  Floats z;
};

HWY_INLINE Vectors load(const Lanes* lanes, std::size_t first) {
  return {hn::LoadU(kTag, &lanes[0][first]), hn::LoadU(kTag, &lanes[1][first]), hn::LoadU(kTag, &lanes[2][first])};
}
HWY_INLINE Vectors repeat(float x, float y, float z) { return {hn::Set(kTag, x), hn::Set(kTag, y), hn::Set(kTag, z)}; }
HWY_INLINE Vectors minus(const Vectors& a, const Vectors& b) { return {a.x - b.x, a.y - b.y, a.z - b.z}; }
HWY_INLINE Floats dot(const Vectors& a, const Vectors& b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
HWY_INLINE Vectors cross(const Vectors& a, const Vectors& b) {
  return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

/// `offset` is the point, from the start of `edge`.
HWY_INLINE Floats squareToEdge(const Vectors& offset, const Vectors& edge) {
  const Floats along = dot(offset, edge) / (dot(edge, edge) + hn::Set(kTag, 1e-30F));
  const Floats t = hn::Min(hn::Max(along, hn::Zero(kTag)), hn::Set(kTag, 1));
  const Vectors gap = minus(offset, {edge.x * t, edge.y * t, edge.z * t});
  return dot(gap, gap);
}

/// `offset` is the point, from the corner that the edges `u` and `v` start at.
HWY_INLINE Floats squareToTriangle(const Vectors& offset, const Vectors& u, const Vectors& v) {
  const Floats toRim =
      hn::Min(hn::Min(squareToEdge(offset, u), squareToEdge(offset, v)), squareToEdge(minus(offset, u), minus(v, u)));
  const Vectors normal = cross(u, v);
  const Floats whole = dot(normal, normal);
  const Floats ofU = dot(cross(offset, v), normal);
  const Floats ofV = dot(cross(u, offset), normal);
  const Floats height = dot(offset, normal);
  const auto over = hn::And(hn::Min(ofU, ofV) > hn::Zero(kTag), ofU + ofV < whole);
  return hn::IfThenElse(over, height * (height / whole), toRim);
}

/// Returns the least of `squares`, and sets `lane` to the first that has it.
HWY_INLINE float leastOf(const Lanes& squares, std::size_t& lane) {
  Floats least = hn::LoadU(kTag, squares.data());
  for (std::size_t i = hn::Lanes(kTag); i < squares.size(); i += hn::Lanes(kTag)) {
    least = hn::Min(least, hn::LoadU(kTag, &squares[i]));
  }
  least = hn::MinOfLanes(kTag, least);
  lane = 0;
  for (std::size_t i = 0; i < squares.size(); i += hn::Lanes(kTag)) {
    const std::intptr_t found = hn::FindFirstTrue(kTag, hn::LoadU(kTag, &squares[i]) == least);
    if (found < 0) continue;
    lane = i + static_cast<std::size_t>(found);
    break;
  }
  return hn::GetLane(least);
}

struct Search {
  const TriangleSet::Block* blocks;
  const std::vector<TriangleSet::Branch>* tiers;
  glm::vec3 point;
  float enoughSquare;
  std::size_t firstBlock;
  float bestSquare = std::numeric_limits<float>::infinity();
  std::size_t bestTriangle = 0;
};

HWY_INLINE void searchBlock(Search& search, std::size_t block) {
  const Lanes* lanes = search.blocks[block].coordinates.data();
  const Vectors point = repeat(search.point.x, search.point.y, search.point.z);
  Lanes squares;
  for (std::size_t i = 0; i < squares.size(); i += hn::Lanes(kTag)) {
    hn::StoreU(squareToTriangle(minus(point, load(lanes, i)), load(lanes + 3, i), load(lanes + 6, i)), kTag,
               &squares[i]);
  }
  std::size_t lane = 0;
  const float least = leastOf(squares, lane);
  if (!(least < search.bestSquare)) return;
  search.bestSquare = least;
  search.bestTriangle = block * TriangleSet::kWidth + lane;
}

void searchBranch(Search& search, std::size_t tier, std::size_t branch) {
  const Lanes* lanes = search.tiers[tier][branch].bounds.data();
  const Vectors point = repeat(search.point.x, search.point.y, search.point.z);
  Lanes squares;
  for (std::size_t i = 0; i < squares.size(); i += hn::Lanes(kTag)) {
    const Vectors below = minus(load(lanes, i), point);
    const Vectors above = minus(point, load(lanes + 3, i));
    const Vectors gap{hn::ZeroIfNegative(hn::Max(below.x, above.x)), hn::ZeroIfNegative(hn::Max(below.y, above.y)),
                      hn::ZeroIfNegative(hn::Max(below.z, above.z))};
    hn::StoreU(dot(gap, gap), kTag, &squares[i]);
  }
  std::size_t lane = 0;
  while (search.bestSquare > search.enoughSquare && leastOf(squares, lane) < search.bestSquare) {
    squares[lane] = std::numeric_limits<float>::infinity();
    const std::size_t child = branch * TriangleSet::kWidth + lane;
    if (tier > 0) {
      searchBranch(search, tier - 1, child);
    } else if (child != search.firstBlock) {
      searchBlock(search, child);
    }
  }
}

TriangleSet::Nearest findNearest(const TriangleSet::Block* blocks,
                                 const std::vector<std::vector<TriangleSet::Branch>>& tiers, const glm::vec3& point,
                                 float enough, std::uint32_t hint) {
  Search search{blocks, tiers.data(), point, enough * enough, hint / TriangleSet::kWidth};
  searchBlock(search, search.firstBlock);
  if (search.bestSquare > search.enoughSquare) searchBranch(search, tiers.size() - 1, 0);
  return {std::sqrt(search.bestSquare), static_cast<std::uint32_t>(search.bestTriangle)};
}

void findDistances(const TriangleSet::Block& block, std::size_t lane, const Lanes* points, Lanes& distances) {
  const auto& at = block.coordinates;
  const Vectors corner = repeat(at[0][lane], at[1][lane], at[2][lane]);
  const Vectors u = repeat(at[3][lane], at[4][lane], at[5][lane]);
  const Vectors v = repeat(at[6][lane], at[7][lane], at[8][lane]);
  for (std::size_t i = 0; i < distances.size(); i += hn::Lanes(kTag)) {
    hn::StoreU(hn::Sqrt(squareToTriangle(minus(load(points, i), corner), u, v)), kTag, &distances[i]);
  }
}

}  // namespace
}  // namespace gangway::inline base::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gangway::inline base {
namespace {

HWY_EXPORT(findNearest);
HWY_EXPORT(findDistances);

/// Makes a branch over each eight of `boxes`, and replaces them by the branches' own.
std::vector<TriangleSet::Branch> branchesOver(std::vector<FloatBox>& boxes) {
  constexpr std::size_t kWidth = TriangleSet::kWidth;
  std::vector<TriangleSet::Branch> branches((boxes.size() + kWidth - 1) / kWidth);
  boxes.resize(branches.size() * kWidth);
  for (std::size_t branch = 0; branch < branches.size(); ++branch) {
    FloatBox whole;
    for (std::size_t lane = 0; lane < kWidth; ++lane) {
      const FloatBox& box = boxes[branch * kWidth + lane];
      whole.add(box);
      for (int axis = 0; axis < 3; ++axis) {
        branches[branch].bounds[axis][lane] = box.min[axis];
        branches[branch].bounds[axis + 3][lane] = box.max[axis];
      }
    }
    boxes[branch] = whole;
  }
  boxes.resize(branches.size());
  return branches;
}

}  // namespace

TriangleSet::TriangleSet(std::span<const Corners> triangles)
    : count_(static_cast<std::uint32_t>(triangles.size())), blocks_((triangles.size() + kWidth - 1) / kWidth) {
  std::vector<FloatBox> boxes(blocks_.size());
  for (std::size_t i = 0; i < blocks_.size() * kWidth; ++i) {
    // The last block is filled up with the last triangle.
    const Corners& corners = triangles[std::min(i, triangles.size() - 1)];
    boxes[i / kWidth].add(boundsOf(corners));
    auto& coordinates = blocks_[i / kWidth].coordinates;
    for (int axis = 0; axis < 3; ++axis) {
      coordinates[axis][i % kWidth] = corners[0][axis];
      coordinates[axis + 3][i % kWidth] = corners[1][axis] - corners[0][axis];
      coordinates[axis + 6][i % kWidth] = corners[2][axis] - corners[0][axis];
    }
  }
  do {
    tiers_.push_back(branchesOver(boxes));
  } while (boxes.size() > 1);
}

TriangleSet::Nearest TriangleSet::nearest(const glm::vec3& point, float enough, std::uint32_t hint) const {
  return HWY_DYNAMIC_DISPATCH(findNearest)(blocks_.data(), tiers_, point, enough, std::min(hint, count_ - 1));
}

TriangleSet::Lanes TriangleSet::distancesTo(std::uint32_t triangle, const std::array<glm::vec3, kWidth>& points) const {
  std::array<Lanes, 3> coordinates{};
  for (std::size_t lane = 0; lane < kWidth; ++lane) {
    for (int axis = 0; axis < 3; ++axis) coordinates[axis][lane] = points[lane][axis];
  }
  Lanes distances;
  HWY_DYNAMIC_DISPATCH(findDistances)(blocks_[triangle / kWidth], triangle % kWidth, coordinates.data(), distances);
  return distances;
}

}  // namespace gangway::inline base
#endif
