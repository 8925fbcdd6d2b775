#include "libquery/probe/walk.h"

#include <cmath>

#include "libquery/probe/cut_triangle.h"

namespace gangway::query {
namespace {

// The body is an upright cylinder that starts a step above the feet, so that it clears stairs and kerbs.
constexpr double kRadiusMetres = 0.22;
constexpr double kStepMetres = 0.35;
constexpr double kHeightMetres = 1.75;
/// Half the side of the square that it stands on. That spans a grating's gaps, and fits within the cylinder.
constexpr double kFootMetres = 0.15;
/// The cosine of the steepest slope that is a floor: 55 degrees.
constexpr double kFloorCosine = 0.57;
constexpr double kGravity = 9.81;
constexpr double kFastestFall = 15;
/// A move is made in pieces that are too short to cross a wall.
constexpr double kPieceMetres = 0.05;
constexpr double kLongestStrideSeconds = 0.5;
constexpr double kSkinMetres = 1e-3;

/// Visits the triangles that may meet a box, relative to `origin`.
template <class Visit>
void forEachNear(const Surroundings& around, const glm::dvec3& origin, const Box& relative, const Visit& visit) {
  const Box box{origin + relative.min, origin + relative.max};
  std::size_t first = 0;
  for (const Surroundings::Batch& batch : around.batches) {
    for (std::size_t i = batch.bounds.overlaps(box) ? first : batch.end; i < batch.end; ++i) {
      const WorldCorners& corners = around.triangles[i];
      if (boundsOf(corners).overlaps(box))
        visit(WorldCorners{corners[0] - origin, corners[1] - origin, corners[2] - origin});
    }
    first = batch.end;
  }
}

/// From the deepest thing in the body to the body's axis, in plan. Its length is kRadiusMetres if there is none.
glm::dvec2 nearestObstacle(const Surroundings& around, const glm::dvec3& feet) {
  glm::dvec2 nearest(kRadiusMetres, 0);
  const Box body{{-kRadiusMetres, -kRadiusMetres, kStepMetres}, {kRadiusMetres, kRadiusMetres, kHeightMetres}};
  forEachNear(around, feet, body, [&](const WorldCorners& corners) {
    CutTriangle slice(corners);
    slice.cut({0, 0, -1, -kStepMetres - kSkinMetres});
    slice.cut({0, 0, 1, kHeightMetres});
    const std::span<const glm::dvec3> points = slice.points();
    for (std::size_t i = 0; i < points.size(); ++i) {
      const glm::dvec2 start(points[i]);
      const glm::dvec2 along = glm::dvec2(points[(i + 1) % points.size()]) - start;
      const double square = glm::dot(along, along);
      const glm::dvec2 point =
          start + along * (square > 0 ? std::clamp(-glm::dot(start, along) / square, 0.0, 1.0) : 0);
      if (glm::length(point) < glm::length(nearest)) nearest = -point;
    }
  });
  return nearest;
}

/// Where a short move ends, after sliding along what it meets.
glm::dvec3 slid(const Surroundings& around, const glm::dvec3& from, const glm::dvec2& move) {
  constexpr int kMostPushes = 4;
  glm::dvec3 feet = from + glm::dvec3(move, 0);
  for (int pushes = 0; pushes < kMostPushes; ++pushes) {
    const glm::dvec2 away = nearestObstacle(around, feet);
    const double gap = glm::length(away);
    if (gap >= kRadiusMetres - kSkinMetres) return feet;
    if (gap == 0) break;
    feet += glm::dvec3(away * (std::min(kRadiusMetres - gap, 2 * kPieceMetres) / gap), 0);
  }
  // Wedged in a corner, or in a gap that is too narrow. Someone who was put inside a thing is let out of it.
  const bool stuck = glm::length(nearestObstacle(around, from)) < kRadiusMetres - 2 * kSkinMetres;
  return stuck ? from + glm::dvec3(move, 0) : from;
}

/// The height of the highest floor under the feet, from `riseMetres` above them to `dropMetres` below.
std::optional<double> floorUnder(const Surroundings& around, const glm::dvec3& feet, double dropMetres,
                                 double riseMetres = kStepMetres) {
  double highest = -HUGE_VAL;
  const Box column{{-kFootMetres, -kFootMetres, -dropMetres}, {kFootMetres, kFootMetres, riseMetres}};
  forEachNear(around, feet, column, [&](const WorldCorners& corners) {
    if (!isFloor(normalOf(corners))) return;
    CutTriangle under(corners);
    for (const double side : {-1.0, 1.0}) {
      under.cut({side, 0, 0, kFootMetres});
      under.cut({0, side, 0, kFootMetres});
    }
    under.cut({0, 0, 1, riseMetres});
    for (const glm::dvec3& point : under.points()) highest = std::max(highest, point.z);
  });
  return highest >= -dropMetres ? std::optional(feet.z + highest) : std::nullopt;
}

bool canLand(const Surroundings& around, const glm::dvec3& feet) {
  return around.deepFloorMetres < feet.z || floorUnder(around, feet, feet.z - around.bounds.min.z);
}

}  // namespace

bool isFloor(const glm::dvec3& normal) { return std::abs(normal.z) > kFloorCosine * glm::length(normal); }

Box surroundingsFor(const Walker& walker) {
  constexpr double kReachMetres = 4;
  return {walker.feet - glm::dvec3(kReachMetres, kReachMetres, kReachMetres + walker.fallMetresPerSecond),
          walker.feet + glm::dvec3(kReachMetres)};
}

Walker stepped(Walker walker, const Stride& stride, const Surroundings& around) {
  constexpr double kMostPieces = 200;
  const double seconds = std::clamp(stride.seconds, 0.0, kLongestStrideSeconds);
  const double fallMetres = (walker.fallMetresPerSecond + kGravity * seconds) * seconds;
  const double wanted = std::max({1.0, glm::length(stride.metres) / kPieceMetres, fallMetres / kStepMetres});
  const int pieces = static_cast<int>(std::ceil(std::min(wanted, kMostPieces)));
  const glm::dvec2 move = stride.metres / std::ceil(wanted);
  for (int piece = 0; piece < pieces; ++piece) {
    constexpr double kMarginMetres = 0.75;
    const Box body = Box{walker.feet, walker.feet + glm::dvec3(0, 0, kHeightMetres)}.grown(kMarginMetres);
    walker.settled = false;
    if (!around.bounds.contains(body)) break;
    if (move != glm::dvec2(0)) {
      walker.feet = stride.collision ? slid(around, walker.feet, move) : walker.feet + glm::dvec3(move, 0);
    }
    // On its feet it follows stairs down, and does not hop from one to the next.
    const double speed = std::min(walker.fallMetresPerSecond + kGravity * seconds / pieces, kFastestFall);
    const double drop = stride.gravity ? speed * seconds / pieces : 0;
    const bool follows = stride.gravity && walker.fallMetresPerSecond == 0;
    std::optional<double> floor = floorUnder(around, walker.feet, follows ? std::max(drop, kStepMetres) : drop);
    // Someone who sets off with the eye just over a floor stands up on it, and does not sink through.
    if (!floor && follows) floor = floorUnder(around, walker.feet, 0, kHeightMetres - kStepMetres / 2);
    walker.settled = floor || !stride.gravity || !canLand(around, walker.feet);
    walker.feet.z = floor.value_or(walker.feet.z - (walker.settled ? 0 : drop));
    walker.fallMetresPerSecond = walker.settled ? 0 : speed;
  }
  return walker;
}

}  // namespace gangway::query
