#pragma once

#include <algorithm>
#include <functional>
#include <list>
#include <memory>
#include <unordered_map>

#include "formats/store/store.h"
#include "libbase/cancel.h"
#include "libbase/geometry/nearest.h"

namespace gangway::query {

/// Walks a store's hierarchy for geometric questions, apart from the pager and whatever is on screen. It keeps the
/// chunks that it read last, within a budget. Use it on one thread. Its methods throw FileError or Cancelled.
class NodeCache {
 public:
  /// Where a node is, so that it can be read again.
  struct Address {
    NodesLink link;
    /// Hashes the way down to the chunk: placements of a shared shape have one key.
    std::uint64_t route = 0;
    std::size_t index = 0;
  };

  struct Walk {
    /// How soon a node is wanted, given its bounds in metres. Nothing if it is not.
    std::function<std::optional<double>(const Node&, const Box&)> rank;
    /// Takes each leaf that is wanted.
    std::function<void(const Node&, const Address&)> take;
    /// Whether a node within `coarsestMetres` of the source may be taken in place of its leaves.
    std::function<bool(const Node&, const Box&)> suffices;
  };

  /// `store` must outlive it. Triangles with more error than `coarsestMetres` are dropped as they are read.
  NodeCache(const Store& store, std::size_t budgetBytes, double coarsestMetres = -1)
      : store_(store), budgetBytes_(budgetBytes), coarsestMetres_(coarsestMetres) {}

  [[nodiscard]] const Store& store() const { return store_; }
  [[nodiscard]] std::size_t sizeBytes() const { return sizeBytes_; }

  /// Depth first, siblings by rank. A node is ranked again when its turn comes, so a search can narrow as it goes.
  void walk(const Walk& walk, const std::stop_token& stop);
  [[nodiscard]] std::shared_ptr<const Node> at(const Address& address);

 private:
  using Siblings = std::shared_ptr<const std::vector<Node>>;
  struct Entry {
    std::uint64_t route;
    Siblings nodes;
    std::size_t sizeBytes;
  };

  [[nodiscard]] Siblings read(const NodesLink& link, std::uint64_t route);
  void walkBelow(const NodesLink& link, std::uint64_t route, const Walk& walk, const std::stop_token& stop);

  const Store& store_;
  std::size_t budgetBytes_;
  double coarsestMetres_;
  std::size_t sizeBytes_ = 0;
  /// The latest to be used is first.
  std::list<Entry> entries_;
  std::unordered_map<std::uint64_t, std::list<Entry>::iterator> byRoute_;
};

/// In metres from the world's origin.
[[nodiscard]] inline Box meshletBounds(const Geometry& geometry, const Meshlet& meshlet) {
  return {geometry.origin + glm::dvec3(meshlet.bounds.min), geometry.origin + glm::dvec3(meshlet.bounds.max)};
}

/// Calls `visit(corners, paint)` for the triangles of a meshlet whose paint passes `wanted(paint)`.
template <class Wanted, class Visit>
void forEachTriangle(const Geometry& geometry, const Meshlet& meshlet, const Wanted& wanted, const Visit& visit) {
  auto run = std::upper_bound(geometry.runs.begin(), geometry.runs.end(), meshlet.firstTriangle,
                              [](std::uint32_t triangle, const PaintRun& own) { return triangle < own.endTriangle; });
  const std::uint32_t end = meshlet.firstTriangle + meshlet.triangleCount;
  for (std::uint32_t first = meshlet.firstTriangle; first < end; first = (run++)->endTriangle) {
    const Paint& paint = geometry.paints[run->paint];
    if (!wanted(paint)) continue;
    for (std::uint32_t triangle = first; triangle < std::min<std::uint32_t>(end, run->endTriangle); ++triangle) {
      visit(geometry.cornersOf(meshlet, geometry.triangles[triangle]), paint);
    }
  }
}

}  // namespace gangway::query
