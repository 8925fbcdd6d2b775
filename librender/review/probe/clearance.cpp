#include "librender/review/probe/clearance.h"

#include <cmath>

namespace gangway {
namespace {

/// Parallel faces tie everywhere, and must not all be compared.
constexpr double kTieMetres = 1e-8;

/// A part's triangles in one meshlet. They are read again when needed, so a part need not fit in memory.
struct Piece {
  Box bounds;
  std::size_t meshlet = 0;
};

struct Leaf {
  NodeCache::Address address;
  Box bounds;
  std::vector<Piece> pieces;
};

struct Shape {
  PartId id = 0;
  Box bounds;
  std::vector<Leaf> leaves;
};

template <class Visit>
void forEachOwn(const Node& node, std::size_t meshlet, PartId id, const Visit& visit) {
  forEachTriangle(
      node.geometry, node.geometry.meshlets[meshlet], [&](const Paint& paint) { return paint.part == id; },
      [&](const Corners& corners, const Paint& /*paint*/) { visit(corners); });
}

Shape shapeOf(NodeCache& nodes, const PartIndex& index, Item part, const std::stop_token& stop) {
  const Manifest& manifest = nodes.store().manifest();
  const Box place = index.boundsOf(part).grown(2 * manifest.toleranceMetres);
  const SourceId source = sourceIdOf(manifest.sources[index.sourceOf(part)].name);
  Shape shape{index.idOf(part)};
  const auto rank = [&](const Node& node, const Box& bounds) {
    const bool wanted = bounds.overlaps(place) && std::ranges::find(node.sources, source) != node.sources.end();
    return wanted ? std::optional(0.0) : std::nullopt;
  };
  const auto take = [&](const Node& node, const NodeCache::Address& address) {
    Leaf leaf{address};
    for (std::size_t meshlet = 0; meshlet < node.geometry.meshlets.size(); ++meshlet) {
      Piece piece{.meshlet = meshlet};
      forEachOwn(node, meshlet, shape.id, [&](const Corners& corners) { piece.bounds.add(boundsOf(corners)); });
      leaf.bounds.add(piece.bounds);
      if (!piece.bounds.empty()) leaf.pieces.push_back(piece);
    }
    shape.bounds.add(leaf.bounds);
    if (!leaf.pieces.empty()) shape.leaves.push_back(std::move(leaf));
  };
  nodes.walk({rank, take}, stop);
  return shape;
}

class Search {
 public:
  Search(NodeCache& nodes, const Shape& from, const Shape& to, const std::stop_token& stop)
      : nodes_(nodes), from_(from), to_(to), stop_(stop) {}

  std::optional<Segment> run() {
    nearestFirst(from_.leaves, to_.bounds,
                 [&](const Leaf& a) { nearestFirst(to_.leaves, a.bounds, [&](const Leaf& b) { compare(a, b); }); });
    return best_;
  }

 private:
  struct Triangle {
    Box bounds;
    Corners corners;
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

  [[nodiscard]] std::vector<Triangle> trianglesNear(const Node& node, const Piece& piece, PartId id,
                                                    const Box& other) const {
    std::vector<Triangle> triangles;
    forEachOwn(node, piece.meshlet, id, [&](const Corners& corners) {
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
        compare(trianglesNear(*nodeA, pieceA, from_.id, pieceB.bounds),
                trianglesNear(*nodeB, pieceB, to_.id, pieceA.bounds));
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
  const Shape& from_;
  const Shape& to_;
  const std::stop_token& stop_;
  std::optional<Segment> best_;
  double bestMetres_ = HUGE_VAL;
};

}  // namespace

std::optional<Segment> clearanceBetween(NodeCache& nodes, const PartIndex& index, Item from, Item to,
                                        const std::stop_token& stop) {
  const Shape first = shapeOf(nodes, index, from, stop);
  const Shape second = shapeOf(nodes, index, to, stop);
  return Search(nodes, first, second, stop).run();
}

}  // namespace gangway
