#include "libpack/hlod/centrelines.h"

#include <algorithm>
#include <numbers>

#include "libpack/hlod/tints.h"
#include "libpack/mesh/disjoint_sets.h"

namespace gangway::packing {
namespace {

// Lengths here are in radii.

constexpr std::size_t kLeastTubeTriangles = 16;
constexpr std::size_t kRadiusSamples = 24;
/// Samples that agree with the largest triangle's to this share are averaged, since normals are good to a degree only.
constexpr float kRadiusAgreement = 0.3F;
/// Moved inward by the radius, the points of one ring come this near to each other, and those of two rings do not.
constexpr float kRingReach = 0.08F;
constexpr float kMostStraying = 0.3F;
/// The share of a whole tube's area that a patch must have. A piece of a solid may lack what another piece has.
constexpr float kLeastWrapping = 0.8F;
constexpr float kLeastPieceWrapping = 0.25F;
/// A shorter cylinder shows its caps, which a strand does not light.
constexpr float kLeastTubeLength = 6;
/// A strand is flat, and so lies this far from a tube's surface. Its shading asks for a little more.
constexpr float kFlatnessError = 0.3F;
constexpr float kLeastTubeError = 0.4F;
/// A tube and its cover would part as their strands are straightened, and show as two.
constexpr float kHiddenTubeWidth = 0.01F;
/// At this error a bend takes three strands, and below it rather more.
constexpr float kUsefulTubeError = 0.45F;
/// Collapse gains little on a tube of fourteen sides or fewer, or one that it has brought to this error.
constexpr float kCoarseSagitta = 0.024F;
constexpr float kCoarseError = 0.12F;
/// The error is set by the tube at this share of their triangles, by radius.
constexpr double kStrandedShare = 0.75;

bool isCurved(const Patch::Triangle& triangle) {
  return triangle.normals[0] != triangle.normals[1] || triangle.normals[0] != triangle.normals[2];
}

/// How sharply a triangle curves along its shortest edge that does, as a radius, which is negative if it is hollow.
float radiusOf(const Patch& patch, const Patch::Triangle& triangle) {
  const Corners corners = patch.cornersOf(triangle, patch.points[triangle.points[0]]);
  float shortest = std::numeric_limits<float>::infinity();
  float radius = 0;
  for (std::size_t k = 0; k < 3; ++k) {
    const glm::vec3 edge = corners[(k + 1) % 3] - corners[k];
    const glm::vec3 turn = unpackNormal(triangle.normals[(k + 1) % 3]) - unpackNormal(triangle.normals[k]);
    // Below two degrees, a turn may be mere rounding.
    if (glm::length(turn) < 0.035F || glm::length(edge) >= shortest) continue;
    shortest = glm::length(edge);
    radius = glm::dot(edge, turn) / glm::dot(turn, turn);
  }
  return radius;
}

/// Roughly. It is 0 if the largest triangles are flat.
float estimateRadius(const Patch& patch) {
  std::vector<std::pair<float, float>> samples;
  for (std::size_t t = 0; t < patch.triangles.size(); t += patch.triangles.size() / kRadiusSamples | 1) {
    const Patch::Triangle& triangle = patch.triangles[t];
    samples.emplace_back(glm::length(vectorArea(patch.cornersOf(triangle, patch.points[0]))),
                         radiusOf(patch, triangle));
  }
  const float likely = std::ranges::max(samples).second;
  glm::vec2 sum(0, 1e-20F);
  for (const auto& [area, radius] : samples) {
    if (std::abs(radius - likely) < kRadiusAgreement * std::abs(likely)) sum += glm::vec2(radius, 1);
  }
  return sum.x / sum.y;
}

/// Moving each point of a tube inward by its radius leaves only its centreline, with a ring at each joint.
class TubeFinder {
 public:
  TubeFinder(const Patch& patch, float radius)
      : patch_(patch), radius_(std::abs(radius)), curved_(patch.points.size()), sets_(patch.points.size()) {
    places_.reserve(patch.points.size());
    for (const GridPoint& point : patch.points) places_.emplace_back(point - patch.points[0]);
    inward_ = places_;
    for (const Patch::Triangle& triangle : patch.triangles) {
      if (!isCurved(triangle)) continue;
      for (std::size_t k = 0; k < 3; ++k) {
        const std::uint32_t point = triangle.points[k];
        if (std::exchange(curved_[point], 1) == 0) inward_[point] -= radius * unpackNormal(triangle.normals[k]);
      }
    }
  }

  std::vector<Centreline> run() {
    findRings();
    if (!linkRings()) return {};
    Centreline line = measure();
    if (!(line.strays <= kMostStraying * line.radius)) return {};
    const float length = follow(line);
    const bool piece = patch_.kind == SurfaceKind::kSolid && !patch_.cut.empty();
    const float whole = 2 * std::numbers::pi_v<float> * line.radius * length;
    if (!(length > 0 && area_ >= (piece ? kLeastPieceWrapping : kLeastWrapping) * whole)) return {};
    return {std::move(line)};
  }

 private:
  static constexpr std::uint32_t kNoRing = ~0U;

  struct Ring {
    glm::vec3 sum{0};
    float points = 0;
    std::array<std::uint32_t, 2> next{kNoRing, kNoRing};

    [[nodiscard]] glm::vec3 centre() const { return sum / points; }
    bool link(std::uint32_t other) {
      std::uint32_t& slot = next[0] == kNoRing || next[0] == other ? next[0] : next[1];
      return std::exchange(slot, slot == kNoRing ? other : slot) == kNoRing || slot == other;
    }
  };

  void findRings() {
    const float reach = kRingReach * radius_;
    for (const Patch::Triangle& triangle : patch_.triangles) {
      for (std::size_t k = 0; k < 3; ++k) {
        const std::uint32_t from = triangle.points[k];
        const std::uint32_t to = triangle.points[k == 2 ? 0 : k + 1];
        const glm::vec3 edge = inward_[to] - inward_[from];
        if (glm::dot(edge, edge) <= reach * reach) sets_.join(from, to);
      }
    }
    ringOf_.resize(places_.size());
    for (std::uint32_t point = 0; point < places_.size(); ++point) {
      const std::uint32_t first = sets_.find(point);
      if (first == point) rings_.emplace_back();
      ringOf_[point] = first == point ? static_cast<std::uint32_t>(rings_.size() - 1) : ringOf_[first];
      rings_[ringOf_[point]].sum += inward_[point];
      rings_[ringOf_[point]].points += 1;
    }
  }

  /// False if they branch.
  bool linkRings() {
    for (const Patch::Triangle& triangle : patch_.triangles) {
      for (std::size_t k = 0; k < 3; ++k) {
        const std::uint32_t from = triangle.points[k];
        const std::uint32_t to = triangle.points[k == 2 ? 0 : k + 1];
        if (ringOf_[from] != ringOf_[to]) {
          if (!rings_[ringOf_[from]].link(ringOf_[to]) || !rings_[ringOf_[to]].link(ringOf_[from])) return false;
        } else if (isCurved(triangle)) {
          const glm::vec3 chord = places_[to] - places_[from];
          chordSquare_ = std::max(chordSquare_, glm::dot(chord, chord));
        }
      }
      area_ += glm::length(vectorArea(Triangulation{places_}.cornersOf(triangle.points)));
    }
    return true;
  }

  [[nodiscard]] Centreline measure() const {
    float least = std::numeric_limits<float>::max();
    float most = 0;
    for (std::size_t point = 0; point < places_.size(); ++point) {
      const float distance = glm::distance(places_[point], rings_[ringOf_[point]].centre());
      most = std::max(most, distance);
      if (curved_[point] != 0) least = std::min(least, distance);
    }
    const float radius = (least + most) / 2;
    const float sagitta = radius - std::sqrt(std::max(radius * radius - chordSquare_ / 4, 0.0F));
    // A polygon is as wide, on average, as a circle that lies a third of the way in to its sides.
    return {{}, radius - sagitta / 3, (most - least) / 2 + sagitta * 2 / 3, sagitta};
  }

  /// Lists the rings' centres in order, and returns the length. It is 0 if they are not all on one line.
  float follow(Centreline& line) const {
    const auto end = std::ranges::find(rings_, kNoRing, [](const Ring& ring) { return ring.next[1]; });
    const auto first = static_cast<std::uint32_t>(end == rings_.end() ? 0 : end - rings_.begin());
    float length = 0;
    for (std::uint32_t at = first, before = kNoRing; at != kNoRing;) {
      line.points.push_back(glm::dvec3(patch_.points[0]) + glm::dvec3(rings_[at].centre()));
      if (before != kNoRing) length += glm::distance(rings_[at].centre(), rings_[before].centre());
      if (at == first && before != kNoRing) break;
      const std::uint32_t next = rings_[at].next[rings_[at].next[0] == before ? 1 : 0];
      before = std::exchange(at, next);
    }
    return line.points.size() >= rings_.size() ? length : 0;
  }

  const Patch& patch_;
  float radius_;
  // For each point.
  std::vector<glm::vec3> places_;
  std::vector<glm::vec3> inward_;
  std::vector<std::uint8_t> curved_;
  std::vector<std::uint32_t> ringOf_;
  DisjointSets sets_;

  std::vector<Ring> rings_;
  /// Of the longest edge within a ring.
  float chordSquare_ = 0;
  float area_ = 0;
};

/// Douglas and Peucker (1973). Adds the corners that are kept after `first`, each with how far the line before it
/// strays.
void straighten(std::span<const glm::dvec3> points, std::size_t first, std::size_t last, float tolerance,
                std::vector<std::pair<std::size_t, float>>& corners) {
  const glm::dvec3 along = points[last] - points[first];
  double worst = 0;
  std::size_t farthest = first;
  for (std::size_t i = first + 1; i < last; ++i) {
    const glm::dvec3 offset = points[i] - points[first];
    const double share = std::clamp(glm::dot(offset, along) / (glm::dot(along, along) + 1e-30), 0.0, 1.0);
    if (const double distance = glm::distance(offset, share * along); distance > worst)
      std::tie(worst, farthest) = std::pair(distance, i);
  }
  if (worst <= tolerance) return corners.push_back({last, static_cast<float>(worst)});
  straighten(points, first, farthest, tolerance, corners);
  straighten(points, farthest, last, tolerance, corners);
}

void addStrandsOf(const Centreline& line, const LevelPatch& patch, float errorSteps, Level& level) {
  const float baseSteps = line.strays + kStrandSnapSteps + (patch.layering.hidden ? line.radius : 0);
  const float halfWidth = patch.layering.hidden ? kHiddenTubeWidth * line.radius : line.radius;
  std::vector<std::pair<std::size_t, float>> corners{{0, 0.0F}};
  straighten(line.points, 0, line.points.size() - 1, errorSteps - baseSteps - kFlatnessError * line.radius, corners);
  const auto directionOf = [&](std::size_t i) {
    const glm::dvec3 along = line.points[corners[i].first] - line.points[corners[i - 1].first];
    return glm::length(along) > 0 ? glm::normalize(along) : glm::dvec3(0, 0, 1);
  };
  // Each end reaches into its bend, by about the tangent of a quarter of the angle, so that no notch opens outside it.
  const auto overhangAt = [&](std::size_t i) {
    return i == 0 || i + 1 == corners.size() ? 0.5
                                             : 0.28 * line.radius * glm::distance(directionOf(i), directionOf(i + 1));
  };
  for (std::size_t i = 1; i < corners.size(); ++i) {
    const glm::dvec3 direction = directionOf(i);
    level.add({{line.points[corners[i - 1].first] - overhangAt(i - 1) * direction,
                line.points[corners[i].first] + overhangAt(i) * direction},
               halfWidth,
               halfWidth,
               SectionFit(direction, glm::vec3(0)).across(0),
               baseSteps + std::max(kLeastTubeError * line.radius, kFlatnessError * line.radius + corners[i].second),
               patch.triangles[0].colour,
               patch.part,
               patch.source});
  }
}

/// The least error at which a patch can become strands, if their radius counts `share` times. Infinite if it never can.
float tubeErrorOf(const LevelPatch& patch, float share) {
  // One within its cover waits for the cover's colour, and then for an error at which it needs no width.
  if (patch.layering.cover) return std::numeric_limits<float>::infinity();
  if (patch.layering.hidden) share += 1;
  float errorSteps = 0;
  double length = 0;
  for (const Centreline& line : patch.centrelines) {
    errorSteps = std::max(errorSteps, line.strays + kStrandSnapSteps + share * line.radius);
    for (std::size_t i = 1; i < line.points.size(); ++i)
      length += glm::distance(line.points[i - 1], line.points[i]) / line.radius;
  }
  return length >= kLeastTubeLength ? errorSteps : std::numeric_limits<float>::infinity();
}

}  // namespace

std::vector<Centreline> findCentrelines(const Patch& patch) {
  if (patch.kind == SurfaceKind::kTransparent || patch.triangles.size() < kLeastTubeTriangles) return {};
  const float radius = estimateRadius(patch);
  // An open tube may be wound either way.
  if (!(std::abs(radius) >= 1) || (radius < 0 && patch.kind == SurfaceKind::kSolid) || !isOneColour(patch)) return {};
  std::vector<Centreline> lines = TubeFinder(patch, radius).run();
  for (Centreline& line : lines) line.facing = glm::sign(radius);
  return lines;
}

void strandTubes(Level& level, float errorSteps) {
  std::erase_if(level.patches, [&](const LevelPatch& patch) {
    if (!(tubeErrorOf(patch, kLeastTubeError) <= errorSteps)) return false;
    for (const Centreline& line : patch.centrelines) addStrandsOf(line, patch, errorSteps, level);
    return true;
  });
}

float errorForTubes(const Level& level) {
  std::vector<std::pair<float, std::size_t>> tubes;
  std::size_t triangles = 0;
  for (const LevelPatch& patch : level.patches) {
    const float errorSteps = tubeErrorOf(patch, kUsefulTubeError);
    if (std::isinf(errorSteps)) continue;
    const Centreline& line = patch.centrelines[0];
    if (line.sagitta < kCoarseSagitta * line.radius && patch.errorSteps < kCoarseError * line.radius) continue;
    tubes.emplace_back(errorSteps, patch.triangles.size());
    triangles += patch.triangles.size();
  }
  if (2 * triangles <= level.triangles()) return 0;
  std::ranges::sort(tubes);
  double left = kStrandedShare * static_cast<double>(triangles);
  return std::ranges::find_if(tubes, [&](const auto& tube) { return (left -= static_cast<double>(tube.second)) <= 0; })
      ->first;
}

}  // namespace gangway::packing
