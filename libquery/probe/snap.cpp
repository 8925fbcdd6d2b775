#include "libquery/probe/snap.h"

#include <map>

namespace gangway::query {
namespace {

/// The cosine of 35 degrees. Faces or edges that turn by less are one curve: a pipe of 12 sides has no creases.
constexpr double kSmoothCosine = 0.819;
/// A surface that is seen at a slant is this many of the cone's radii deeper at the cone's rim.
constexpr double kSlantRadii = 12;
/// With more sides of triangles than this in the cone, the cone is narrowed.
constexpr std::size_t kMostSides = 60000;
constexpr std::size_t kMostSightTests = 32;

using Place = std::array<std::int64_t, 3>;

struct Edge {
  Segment line;
  PartId part = 0;
  SourceId source = 0;
};

struct Candidate {
  /// From the sight's line, as a share of the cone's radius.
  double offset = 0;
  Hit hit;
};

class Cone {
 public:
  Cone(const Sight& sight, double reachMetres) : sight_(sight), reachMetres_(reachMetres) {}

  [[nodiscard]] double depthOf(const glm::dvec3& point) const {
    return glm::dot(point - sight_.origin, sight_.direction);
  }
  [[nodiscard]] double radiusAt(double depth) const { return sight_.radiusMetres + sight_.radiusPerMetre * depth; }
  [[nodiscard]] glm::dvec3 asideOf(const glm::dvec3& point) const {
    return point - sight_.origin - sight_.direction * depthOf(point);
  }
  /// Above 1 outside the cone.
  [[nodiscard]] double offsetOf(const glm::dvec3& point) const {
    const double depth = depthOf(point);
    return depth <= 0 || depth > reachMetres_ ? HUGE_VAL : glm::length(asideOf(point)) / radiusAt(depth);
  }
  [[nodiscard]] bool mayMeet(const Box& box) const {
    const double farthest = std::min(depthOf(box.centre()) + glm::length(box.size()) / 2, reachMetres_);
    return farthest > 0 &&
           !within({0, reachMetres_}, sight_.origin, sight_.direction, box.grown(radiusAt(farthest))).empty();
  }
  [[nodiscard]] glm::dvec3 nearestOn(const Segment& line) const {
    const glm::dvec3 start = asideOf(line.from);
    const glm::dvec3 along = asideOf(line.to) - start;
    const double square = glm::dot(along, along);
    return line.at(square > 0 ? std::clamp(-glm::dot(start, along) / square, 0.0, 1.0) : 0);
  }
  [[nodiscard]] bool meets(const Segment& line) const {
    return offsetOf(nearestOn(line)) <= 1 || offsetOf(line.from) <= 1 || offsetOf(line.to) <= 1;
  }
  /// The line of sight to a point of the cone, from the same eye.
  [[nodiscard]] Sight toward(const glm::dvec3& point) const {
    const glm::dvec3 origin = sight_.origin + asideOf(point) * (radiusAt(0) / radiusAt(depthOf(point)));
    return {origin, glm::normalize(point - origin)};
  }

 private:
  Sight sight_;
  double reachMetres_;
};

/// Finds the edges that meet a cone. Both triangles of such an edge meet it too, so none is taken for a border wrongly.
class EdgeFinder {
 public:
  EdgeFinder(const Cone& cone, const Review& review, Grid grid) : cone_(cone), review_(review), grid_(grid) {}

  [[nodiscard]] bool full() const { return sides_.size() > kMostSides; }
  [[nodiscard]] Place placeOf(const glm::dvec3& point) const {
    const GridPoint steps = grid_.snap(point);
    return {steps.x, steps.y, steps.z};
  }

  void add(const WorldCorners& corners, const Paint& paint) {
    for (int i = 0; i < 3; ++i) addSide({corners[i], corners[(i + 1) % 3]}, corners[(i + 2) % 3], paint);
    for (const glm::dvec4& plane : review_.sections()) addCut(corners, plane, paint);
  }

  /// Without what is cut away.
  [[nodiscard]] std::vector<Edge> edges() const {
    std::vector<Edge> all = cuts_;
    for (const auto& [key, side] : sides_) {
      if (side.creased || !side.continued) keep(side.edge, nullptr, all);
    }
    return all;
  }

 private:
  struct Side {
    Edge edge;
    /// Square to it, into the first triangle. Comparing these needs no consistent winding.
    glm::dvec3 inward;
    bool continued = false;
    bool creased = false;
  };

  static Segment ordered(const Segment& line) {
    const auto key = [](const glm::dvec3& point) { return std::tuple(point.x, point.y, point.z); };
    return key(line.from) < key(line.to) ? line : Segment{line.to, line.from};
  }

  void addSide(const Segment& given, const glm::dvec3& opposite, const Paint& paint) {
    const Segment line = ordered(given);
    if (!cone_.meets(line)) return;
    const glm::dvec3 along = line.to - line.from;
    glm::dvec3 inward = glm::cross(glm::cross(along, opposite - line.from), along);
    if (glm::length(inward) == 0) return;
    inward = glm::normalize(inward);
    const Place from = placeOf(line.from);
    const Place to = placeOf(line.to);
    Side& side = sides_
                     .try_emplace({paint.part, std::min(from, to), std::max(from, to)},
                                  Side{{line, paint.part, paint.source}, inward})
                     .first->second;
    const double cosine = glm::dot(side.inward, inward);
    side.continued = side.continued || cosine < -kSmoothCosine;
    side.creased = side.creased || std::abs(cosine) <= kSmoothCosine;
  }

  void addCut(const WorldCorners& corners, const glm::dvec4& plane, const Paint& paint) {
    std::array<glm::dvec3, 3> ends{};
    std::size_t count = 0;
    for (int i = 0; i < 3; ++i) {
      const Segment side = ordered({corners[i], corners[(i + 1) % 3]});
      const double from = glm::dot(glm::dvec3(plane), side.from) - plane.w;
      const double to = glm::dot(glm::dvec3(plane), side.to) - plane.w;
      if ((from > 0) != (to > 0)) ends[count++] = side.at(from / (from - to));
    }
    if (count == 2 && cone_.meets({ends[0], ends[1]}))
      keep({{ends[0], ends[1]}, paint.part, paint.source}, &plane, cuts_);
  }

  /// Adds what the sections leave of an edge, but for the one that it lies in.
  void keep(Edge edge, const glm::dvec4* own, std::vector<Edge>& edges) const {
    Stretch kept{0, 1};
    for (const glm::dvec4& plane : review_.sections()) {
      if (&plane != own) kept = within(kept, edge.line.from, edge.line.to - edge.line.from, {&plane, 1});
    }
    if (kept.empty()) return;
    edge.line = {edge.line.at(kept.first), edge.line.at(kept.last)};
    if (edge.line.length() > 0) edges.push_back(edge);
  }

  const Cone& cone_;
  const Review& review_;
  Grid grid_;
  std::map<std::tuple<PartId, Place, Place>, Side> sides_;
  std::vector<Edge> cuts_;
};

void gather(NodeCache& nodes, const Review& review, const Cone& cone, EdgeFinder& finder, const std::stop_token& stop) {
  const auto rank = [&](const Node& node, const Box& bounds) {
    const bool wanted = !finder.full() && cone.mayMeet(bounds) && review.mayTouch(node, bounds);
    return wanted ? std::optional(0.0) : std::nullopt;
  };
  const auto take = [&](const Node& node, const NodeCache::Address& /*address*/) {
    for (const Meshlet& meshlet : node.geometry.meshlets) {
      if (!cone.mayMeet(meshletBounds(node.geometry, meshlet))) continue;
      forEachTriangle(
          node.geometry, meshlet, [&](const Paint& paint) { return touchable(review, paint); },
          [&](const WorldCorners& corners, const Paint& paint) { finder.add(corners, paint); });
    }
  };
  nodes.walk({rank, take}, stop);
}

std::vector<Candidate> cornersOf(const std::vector<Edge>& edges, const Cone& cone, const EdgeFinder& finder) {
  struct Joint {
    Candidate candidate;
    glm::dvec3 firstWay;
    bool turns = false;
  };
  std::map<std::pair<PartId, Place>, Joint> joints;
  for (const Edge& edge : edges) {
    for (const Segment& line : {edge.line, Segment{edge.line.to, edge.line.from}}) {
      const double offset = cone.offsetOf(line.from);
      if (offset > 1) continue;
      const glm::dvec3 way = glm::normalize(line.to - line.from);
      const Hit hit{.point = line.from, .part = edge.part, .source = edge.source, .on = Hit::On::kCorner};
      Joint& joint =
          joints.try_emplace({edge.part, finder.placeOf(line.from)}, Joint{{offset, hit}, way}).first->second;
      joint.turns = joint.turns || std::abs(glm::dot(joint.firstWay, way)) <= kSmoothCosine;
    }
  }
  std::vector<Candidate> corners;
  for (const auto& [key, joint] : joints) {
    if (joint.turns) corners.push_back(joint.candidate);
  }
  return corners;
}

std::vector<Candidate> pointsOn(const std::vector<Edge>& edges, const Cone& cone) {
  std::vector<Candidate> points;
  for (const Edge& edge : edges) {
    const Hit hit{.point = cone.nearestOn(edge.line), .part = edge.part, .source = edge.source, .on = Hit::On::kEdge};
    if (const double offset = cone.offsetOf(hit.point); offset <= 1) points.push_back({offset, hit});
  }
  return points;
}

std::optional<Hit> nearestVisible(NodeCache& nodes, const Review& review, const Cone& cone,
                                  std::vector<Candidate> candidates, const std::stop_token& stop) {
  std::ranges::stable_sort(candidates, {}, &Candidate::offset);
  const double slackMetres = 4 * nodes.store().manifest().toleranceMetres;
  // A grating behind a wall must not use up the tests, so what lies behind a surface that was met is passed over.
  std::vector<Hit> blockers;
  for (Candidate& candidate : candidates) {
    const glm::dvec3& point = candidate.hit.point;
    const auto hides = [&](const Hit& blocker) {
      return glm::dot(blocker.point - point, blocker.normal) > slackMetres + cone.radiusAt(cone.depthOf(point));
    };
    if (blockers.size() >= kMostSightTests / 2 && std::ranges::any_of(blockers, hides)) continue;
    const Sight line = cone.toward(point);
    const std::optional<Hit> blocker = pick(nodes, review, line, stop, glm::distance(line.origin, point) - slackMetres);
    if (!blocker) {
      candidate.hit.normal = -line.direction;
      return candidate.hit;
    }
    blockers.push_back(*blocker);
    if (blockers.size() == kMostSightTests) break;
  }
  return std::nullopt;
}

}  // namespace

std::optional<Hit> snap(NodeCache& nodes, const Review& review, const Sight& sight, const std::stop_token& stop) {
  const std::optional<Hit> surface = pick(nodes, review, sight, stop);
  Sight narrowed = sight;
  constexpr int kMostTries = 4;
  for (int tries = 0; tries < kMostTries && narrowed.radiusMetres + narrowed.radiusPerMetre > 0; ++tries) {
    const double depth = surface ? glm::distance(surface->point, sight.origin) : 0;
    const Cone cone(
        narrowed, surface ? depth + kSlantRadii * (narrowed.radiusMetres + narrowed.radiusPerMetre * depth) : HUGE_VAL);
    EdgeFinder finder(cone, review, nodes.store().grid());
    gather(nodes, review, cone, finder, stop);
    if (!finder.full()) {
      const std::vector<Edge> edges = finder.edges();
      std::optional<Hit> hit = nearestVisible(nodes, review, cone, cornersOf(edges, cone, finder), stop);
      if (!hit) hit = nearestVisible(nodes, review, cone, pointsOn(edges, cone), stop);
      return hit ? hit : surface;
    }
    narrowed.radiusMetres /= 3;
    narrowed.radiusPerMetre /= 3;
  }
  return surface;
}

}  // namespace gangway::query
