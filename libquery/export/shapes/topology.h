#pragma once

#include <limits>

#include "libquery/export/shapes/shape.h"

namespace gangway::query {

constexpr std::uint32_t kNoCorner = std::numeric_limits<std::uint32_t>::max();

/// How the triangles of a shape are joined and coloured. Neither their order nor their place has a say in it, and nor
/// has the colour of a shape that has only one.
struct Topology {
  explicit Topology(const Shape& shape);

  /// A corner, and a hash of the triangles around it. The same corner of a copy has the same label.
  struct Labelled {
    std::uint32_t label = 0;
    std::uint32_t corner = 0;

    auto operator<=>(const Labelled&) const = default;  // NOLINT(modernize-use-nullptr)
  };

  /// The same for copies.
  std::uint64_t hash = 0;
  /// For each corner, the one whose edge to the next runs the other way, or kNoCorner unless there is just one such.
  std::vector<std::uint32_t> twins;
  /// Every corner, in order of label.
  std::vector<Labelled> corners;

  [[nodiscard]] std::span<const Labelled> cornersWith(std::uint32_t label) const;
};

/// For each set of triangles that twins join, the corner whose label is rarest. That of the widest set is first.
[[nodiscard]] std::vector<Topology::Labelled> seedsOf(const Shape& shape, const Topology& topology);

/// The same shape, with its triangles in the order in which they are reached from its seeds. So connected shapes of one
/// topology come to have the same indices.
[[nodiscard]] Shape inSpreadingOrder(const Shape& shape, std::span<const std::uint32_t> twins,
                                     std::span<const Topology::Labelled> seeds);

}  // namespace gangway::query
