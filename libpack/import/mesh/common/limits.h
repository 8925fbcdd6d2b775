#pragma once

#include <cstddef>
#include <cstdint>

namespace gangway::packing {

/// How deep groups may lie inside groups. Readers recurse this far.
constexpr int kMaxNesting = 1000;
constexpr std::size_t kMaxPolygonCorners = 1'000'000;

/// What a group comes to once all that it refers to is placed. A few lines that refer to each other can describe more
/// than any machine could write, so readers add this up, visiting each definition once, before they place anything.
struct Expansion {
  static constexpr std::uint64_t kMaxPlacements = 50'000'000;
  static constexpr std::uint64_t kMaxTriangles = 20'000'000'000;

  std::uint64_t placements = 0;
  std::uint64_t triangles = 0;

  /// Throws BadContent past either limit.
  void add(const Expansion& other, std::uint64_t copies = 1);
};

/// Throws BadContent past kMaxNesting.
void checkNesting(int depth);

}  // namespace gangway::packing
