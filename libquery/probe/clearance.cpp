#include "libquery/probe/clearance.h"

#include <cmath>

#include "libquery/probe/part_surface.h"

namespace gangway::query {
namespace {

/// Parallel faces tie everywhere, and must not all be compared.
constexpr double kTieMetres = 1e-8;

using Leaf = PartSurface::Leaf;
using Piece = PartSurface::Piece;

class Search {
 public:
  Search(NodeCache& nodes, const PartSurface& from, const PartSurface& to, const std::stop_token& stop)
      : nodes_(nodes), from_(from), to_(to), stop_(stop) {}

  std::optional<Segment> run() {
    nearestFirst(from_.leaves(), to_.bounds(),
                 [&](const Leaf& a) { nearestFirst(to_.leaves(), a.bounds, [&](const Leaf& b) { compare(a, b); }); });
    return best_;
  }

 private:
  struct Triangle {
    Box bounds;
    WorldCorners corners;
  };

  [[nodiscard]] bool mayImprove(double metres) const { return metres < bestMetres_ - kTieMetres; }

  template <class Thing, class Visit>
  void nearestFirst(const std::vector<Thing>& things, const Box& other, const Visit& visit) {
    std::vector<std::pair<double, std::size_t>> order;
    for (std::size_t i = 0; i < things.size(); ++i) {
      if (const double metres = things[i].bounds.distanceTo(other); mayImprove(metres)) order.emplace_back(metres, i);
    }
    std::sort(order.begin(), order.end());
    for (const auto& [metres, i] : order) {
      if (mayImprove(metres)) visit(things[i]);
    }
  }

  [[nodiscard]] std::vector<Triangle> trianglesNear(const Node& node, const Piece& piece, const PartSurface& part,
                                                    const Box& other) const {
    std::vector<Triangle> triangles;
    part.forEachOwn(node, piece.meshlet, [&](const WorldCorners& corners) {
      if (const Box bounds = boundsOf(corners); mayImprove(bounds.distanceTo(other)))
        triangles.push_back({bounds, corners});
    });
    return triangles;
  }

  void compare(const Leaf& a, const Leaf& b) {
    const std::shared_ptr<const Node> nodeA = nodes_.at(a.address);
    const std::shared_ptr<const Node> nodeB = nodes_.at(b.address);
    nearestFirst(a.pieces, b.bounds, [&](const Piece& pieceA) {
      nearestFirst(b.pieces, pieceA.bounds, [&](const Piece& pieceB) {
        throwIfStopped(stop_);
        compare(trianglesNear(*nodeA, pieceA, from_, pieceB.bounds), trianglesNear(*nodeB, pieceB, to_, pieceA.bounds));
      });
    });
  }

  void compare(const std::vector<Triangle>& firsts, const std::vector<Triangle>& seconds) {
    for (const Triangle& a : firsts) {
      for (const Triangle& b : seconds) {
        if (!mayImprove(a.bounds.distanceTo(b.bounds))) continue;
        const Segment segment = shortestBetween(a.corners, b.corners);
        if (segment.length() >= bestMetres_) continue;
        best_ = segment;
        bestMetres_ = segment.length();
      }
    }
  }

  NodeCache& nodes_;
  const PartSurface& from_;
  const PartSurface& to_;
  const std::stop_token& stop_;
  std::optional<Segment> best_;
  double bestMetres_ = HUGE_VAL;
};

}  // namespace

std::optional<Segment> clearanceBetween(NodeCache& nodes, const PartIndex& index, Item from, Item to,
                                        const std::stop_token& stop) {
  const PartSurface first(nodes, index, from, stop);
  const PartSurface second(nodes, index, to, stop);
  const std::optional<Segment> gap = Search(nodes, first, second, stop).run();
  if (!gap || gap->length() <= kTieMetres) return gap;
  std::optional<glm::dvec3> buried = first.pointWithin(second);
  if (!buried) buried = second.pointWithin(first);
  return buried ? Segment{*buried, *buried} : *gap;
}

}  // namespace gangway::query
