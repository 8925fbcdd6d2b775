#include "libpack/mesh/topology.h"

#include <bit>
#include <utility>

#include "libpack/mesh/disjoint_sets.h"

namespace gangway::packing {
namespace {

constexpr std::uint32_t kVacant = 0xFFFFFFFF;

}  // namespace

PointWelder::PointWelder(std::size_t capacity) : slots_(std::bit_ceil(capacity + capacity / 2 + 1), kVacant) {
  points_.reserve(capacity);
}

std::uint32_t PointWelder::number(const GridPoint& point) {
  const glm::vec<3, std::uint64_t> bits(point);
  const std::uint64_t hash = bits.x * 0x9E3779B97F4A7C15 + bits.y * 0xC2B2AE3D27D4EB4F + bits.z * 0xD6E8FEB86659FD93;
  for (std::size_t probe = hash >> 32;; ++probe) {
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

std::vector<Patch> connectedPieces(Patch patch) {
  DisjointSets sets(patch.points.size());
  for (const Patch::Triangle& triangle : patch.triangles) {
    sets.join(sets.join(triangle.points[0], triangle.points[1]), triangle.points[2]);
  }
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
