#include "libpack/mesh/topology.h"

#include <algorithm>
#include <bit>
#include <utility>

#include "libpack/mesh/disjoint_sets.h"

namespace gangway::packing {
namespace {

constexpr std::uint32_t kVacant = 0xFFFFFFFF;

DisjointSets connectedPointsOf(const Patch& patch) {
  DisjointSets sets(patch.points.size());
  for (const Patch::Triangle& triangle : patch.triangles) {
    sets.join(sets.join(triangle.points[0], triangle.points[1]), triangle.points[2]);
  }
  return sets;
}

}  // namespace

PointWelder::PointWelder(std::size_t capacity) : slots_(std::bit_ceil(capacity + capacity / 2 + 1), kVacant) {
  points_.reserve(capacity);
}

std::uint32_t PointWelder::number(const GridPoint& point) {
  const glm::vec<3, std::uint64_t> bits(point);
  const std::uint64_t hash = bits.x * 0x9E3779B97F4A7C15 + bits.y * 0xC2B2AE3D27D4EB4F + bits.z * 0xD6E8FEB86659FD93;
  // Mixed again, or the rows of a regular mesh would fall in long runs.
  for (std::size_t probe = (hash ^ hash >> 32) * 0x9E3779B97F4A7C15 >> 32;; ++probe) {
    std::uint32_t& slot = slots_[probe & (slots_.size() - 1)];
    if (slot == kVacant) {
      slot = static_cast<std::uint32_t>(points_.size());
      points_.push_back(point);
    }
    if (points_[slot] == point) return slot;
  }
}

std::vector<std::uint32_t> findTwins(const Patch& patch) {
  // Each edge is listed at its lower point, so twins are in one list and have the same higher point.
  struct Listed {
    std::uint32_t next;
    std::uint32_t higher;
  };
  std::vector<std::uint32_t> heads(patch.points.size(), kVacant);
  std::vector<Listed> lists(patch.triangles.size() * 3);
  std::uint32_t edges = 0;
  for (const Patch::Triangle& triangle : patch.triangles) {
    for (std::size_t k = 0; k < 3; ++k, ++edges) {
      const std::uint32_t from = triangle.points[k];
      const std::uint32_t to = triangle.points[k == 2 ? 0 : k + 1];
      lists[edges] = {std::exchange(heads[std::min(from, to)], edges), std::max(from, to)};
    }
  }

  struct Seen {
    std::uint32_t lower = kVacant;
    std::uint32_t edge = kVacant;
  };
  std::vector<Seen> seen(patch.points.size());
  std::vector<std::uint32_t> twins(edges, kOpenEdge);
  for (std::uint32_t lower = 0; lower < heads.size(); ++lower) {
    for (std::uint32_t edge = heads[lower]; edge != kVacant; edge = lists[edge].next) {
      Seen& first = seen[lists[edge].higher];
      if (first.lower != lower) {
        first = {lower, edge};
      } else if (twins[first.edge] == kOpenEdge) {
        twins[first.edge] = edge;
        twins[edge] = first.edge;
      } else {
        if (twins[first.edge] != kBranchingEdge) twins[twins[first.edge]] = kBranchingEdge;
        twins[first.edge] = twins[edge] = kBranchingEdge;
      }
    }
  }
  return twins;
}

std::vector<std::uint8_t> findRimPoints(const Patch& patch, std::span<const std::uint32_t> twins) {
  std::vector<std::uint8_t> rim(patch.points.size());
  for (std::uint32_t edge = 0; edge < twins.size(); ++edge) {
    if (twins[edge] == kOpenEdge) rim[pointAt(patch, edge)] = rim[pointAt(patch, nextCorner(edge))] = 1;
  }
  return rim;
}

bool hasManyHoles(const Patch& patch, std::span<const std::uint32_t> twins) {
  // Twice the characteristic of a sheet with 17 holes, or of a plate with 9.
  constexpr std::ptrdiff_t kMostDoubled = -32;
  const std::ptrdiff_t closed = 2 * std::ssize(patch.points) - std::ssize(patch.triangles);
  // Every open edge takes one off. A solid has them only where it is cut.
  if (patch.kind == SurfaceKind::kSolid) return closed - std::ranges::count(patch.cut, 1) <= kMostDoubled;
  if (std::ssize(patch.triangles) < -kMostDoubled) return false;
  return closed -
             (twins.empty() ? std::ranges::count(findTwins(patch), kOpenEdge) : std::ranges::count(twins, kOpenEdge)) <=
         kMostDoubled;
}

void keepCutsOnRim(Patch& patch, std::span<const std::uint32_t> twins) {
  if (patch.cut.empty()) return;
  const std::vector<std::uint8_t> rim = findRimPoints(patch, twins);
  for (std::size_t point = 0; point < rim.size(); ++point) patch.cut[point] &= rim[point];
  if (std::ranges::find(patch.cut, 1) == patch.cut.end()) patch.cut.clear();
}

Patch takePiecesWith(Patch& whole, std::span<const std::uint8_t> marked, std::size_t mostTriangles) {
  if (std::ranges::find(marked, 1) == marked.end()) return whole.emptyCopy();
  DisjointSets sets = connectedPointsOf(whole);
  std::vector<std::uint8_t> chosen(whole.points.size());
  std::vector<std::uint32_t> sizes(whole.points.size());
  for (std::uint32_t point = 0; point < marked.size(); ++point) chosen[sets.find(point)] |= marked[point];
  for (const Patch::Triangle& triangle : whole.triangles) ++sizes[sets.find(triangle.points[0])];
  std::vector<std::uint32_t> sides;
  sides.reserve(whole.triangles.size());
  for (const Patch::Triangle& triangle : whole.triangles) {
    const std::uint32_t piece = sets.find(triangle.points[0]);
    sides.push_back(sizes[piece] <= mostTriangles ? chosen[piece] : 0);
  }
  std::vector<Patch> dealt = dealOut(whole, sides, 2);
  whole = std::move(dealt[0]);
  return std::move(dealt[1]);
}

Patch weldTogether(std::span<const Patch* const> pieces) {
  std::size_t capacity = 0;
  for (const Patch* piece : pieces) capacity += piece->points.size();
  PointWelder welder(capacity);
  Patch whole = pieces[0]->emptyCopy();
  whole.cut.resize(capacity);
  std::vector<std::uint32_t> numbers;
  for (const Patch* piece : pieces) {
    whole.solidBounds.add(piece->solidBounds);
    numbers.clear();
    for (std::size_t point = 0; point < piece->points.size(); ++point) {
      numbers.push_back(welder.number(piece->points[point]));
      if (!piece->cut.empty()) whole.cut[numbers.back()] |= piece->cut[point];
    }
    for (Patch::Triangle triangle : piece->triangles) {
      for (std::uint32_t& point : triangle.points) point = numbers[point];
      // Two points of a shared shape may have met where it was placed.
      const auto& [a, b, c] = triangle.points;
      if (a != b && b != c && c != a) whole.triangles.push_back(triangle);
    }
  }
  whole.points = welder.takePoints();
  whole.cut.resize(whole.points.size());
  return whole;
}

std::vector<Patch> connectedPieces(Patch patch) {
  DisjointSets sets = connectedPointsOf(patch);
  std::vector<std::uint32_t> numbers(patch.points.size(), kVacant);
  std::vector<std::uint32_t> pieces;
  pieces.reserve(patch.triangles.size());
  std::uint32_t count = 0;
  for (const Patch::Triangle& triangle : patch.triangles) {
    std::uint32_t& number = numbers[sets.find(triangle.points[0])];
    if (number == kVacant) number = count++;
    pieces.push_back(number);
  }
  if (count != 1) return dealOut(patch, pieces, count);
  dropUnusedPoints(patch);
  std::vector<Patch> whole;
  whole.push_back(std::move(patch));
  return whole;
}

}  // namespace gangway::packing
