#include "libpack/hlod/box_fit.h"

#include <algorithm>
#include <cmath>

namespace gangway::packing {
namespace {

/// A box that is wide in two directions must be at least this full, or it would close what looks open.
/// The second is for one that is seen through, and holds face on.
constexpr float kLeastPlateFill = 0.72F;
constexpr float kLeastOpaqueFill = 0.9F;
/// A piece of a sheet is never thinned, or cracks would open beside it. It gets a box if it is this full.
constexpr float kLeastSheetFill = 0.45F;
/// Anything else is thinned unless it is as full as this, which only a box is.
constexpr float kLeastBoxFill = 0.97F;
/// A closed surface has no vector area, and a flat one has all its area as that. From this share on it is a sheet.
constexpr float kSheetVectorShare = 0.4F;
/// A full box that is this many times as wide as it is thick is a plate.
constexpr float kPlateWidthPerThickness = 8;
/// A box is turned only if that leaves less than this share of its area, since one along the axes snaps to the grid
/// squarely. Within this cosine of them, about a degree, no turn is tried.
constexpr float kTurnBelowAreaShare = 0.95F;
constexpr float kAlongAxisCosine = 0.9999F;
/// The more triangles a box would save, the longer its proof may take. A second proof, of half the distance, only
/// improves the error, and so gets a fraction of that.
constexpr std::size_t kLeastProofSteps = 64;
constexpr std::size_t kProofStepsPerTriangle = 8;
constexpr std::size_t kSecondProofDivisor = 4;
/// A box whose half thickness is under this share of the distance is proved by its middle plane, not by six faces.
constexpr float kFlatBoxShare = 0.25F;
/// A plate of slats is at most this share of the distance thick, each way.
constexpr float kMostPlateShare = 0.4F;
/// Where the distance grows alike both ways, this share of a side's length makes the proof halve the longer.
constexpr float kLongerSideBias = 1.0F / 256;

float areaOf(const glm::vec3& half) { return 8 * (half.x * half.y + half.y * half.z + half.z * half.x); }

OrientedBox boxAlong(const glm::mat3& axes, std::span<const Corners> triangles) {
  FloatBox bounds;
  const bool turned = axes != glm::mat3(1);
  for (const Corners& corners : triangles) {
    bounds.add(boundsOf(turned ? Corners{corners[0] * axes, corners[1] * axes, corners[2] * axes} : corners));
  }
  const glm::vec3 half = bounds.size() / 2.0F;
  std::array order{0, 1, 2};
  std::ranges::stable_sort(order, {}, [&](int axis) { return -half[axis]; });
  return {axes * bounds.centre(),
          {axes[order[0]], axes[order[1]], glm::cross(axes[order[0]], axes[order[1]])},
          {half[order[0]], half[order[1]], half[order[2]]}};
}

/// Half of a rectangle, or of a pipe's facet, has its middle edge along the rectangle or the pipe.
glm::mat3 axesOf(const Corners& corners) {
  std::array edges{corners[1] - corners[0], corners[2] - corners[1], corners[0] - corners[2]};
  std::ranges::stable_sort(edges, {}, [](const glm::vec3& edge) { return glm::dot(edge, edge); });
  const glm::vec3 along = glm::normalize(edges[1]);
  const glm::vec3 across = glm::normalize(glm::cross(vectorArea(corners), along));
  return {along, across, glm::cross(along, across)};
}

struct Enclosure {
  OrientedBox box;
  /// The area of a closed surface that would cover as much. By Cauchy's formula, its mean shadow is a quarter of that.
  float area = 0;
  bool sheet = false;
};

Enclosure enclose(std::span<const Corners> triangles) {
  float area = 0;
  glm::vec3 sum(0);
  float largestArea = 0;
  const Corners* largest = nullptr;
  for (const Corners& corners : triangles) {
    const glm::vec3 vector = vectorArea(corners);
    const float own = glm::length(vector);
    area += own;
    sum += vector;
    if (own <= largestArea) continue;
    largestArea = own;
    largest = &corners;
  }
  Enclosure found{boxAlong(glm::mat3(1), triangles), area + glm::length(sum),
                  glm::length(sum) > kSheetVectorShare * area};
  if (largest == nullptr || largestArea <= 1e-12F) return found;
  const glm::mat3 axes = axesOf(*largest);
  const auto alongAnAxis = [](const glm::vec3& unit) {
    return FloatBox{glm::vec3(0), glm::abs(unit)}.longestSide() > kAlongAxisCosine;
  };
  if (!alongAnAxis(axes[0]) || !alongAnAxis(axes[1])) {
    const OrientedBox turned = boxAlong(axes, triangles);
    if (areaOf(turned.halfSize) < kTurnBelowAreaShare * areaOf(found.box.halfSize)) found.box = turned;
  }
  return found;
}

/// Shrinks a rod's cross-section, or all of a lump, until its area is `area`.
glm::vec3 thin(const glm::vec3& half, float area, float allowed) {
  if (half.x <= allowed) return half * std::sqrt(area / areaOf(half));
  const float ends = 8 * half.y * half.z;
  const float sides = 8 * half.x * (half.y + half.z);
  const float scale = 2 * area / (sides + std::sqrt(sides * sides + 4 * ends * area));
  return {half.x, half.y * scale, half.z * scale};
}

float farthestOutside(std::span<const Corners> triangles, const OrientedBox& box) {
  float square = 0;
  for (const Corners& corners : triangles) {
    for (const glm::vec3& corner : corners) {
      const glm::vec3 gap = glm::max(glm::abs((corner - box.centre) * box.axes) - box.halfSize, 0.0F);
      square = std::max(square, glm::dot(gap, gap));
    }
  }
  return std::sqrt(square);
}

/// A face is rough if the triangles behind it neither back it fully nor mostly lie along it.
glm::vec3 roughnessOf(std::span<const Corners> triangles, const OrientedBox& box) {
  float area = 0;
  glm::vec3 facing(0);
  for (const Corners& corners : triangles) {
    const glm::vec3 vector = vectorArea(corners);
    area += glm::length(vector);
    facing += glm::abs(vector * box.axes);
  }
  const glm::vec3& half = box.halfSize;
  const glm::vec3 faces = 8.0F * glm::vec3(half.y * half.z, half.z * half.x, half.x * half.y);
  const glm::vec3 unbacked = 1.0F - facing / (faces + 1e-20F);
  const glm::vec3 sideways = 1.0F - facing / (area + 1e-20F);
  return glm::clamp(glm::min(unbacked, sideways), 0.0F, 1.0F);
}

/// Proves that every point of a rectangle is near a set of triangles, by halving it.
class CoverProof {
 public:
  CoverProof(const TriangleSet& set, float within, std::size_t steps) : set_(set), within_(within), stepsLeft_(steps) {}

  /// The rectangle reaches `u` and `v` each way from `centre`. False also if the proof takes too many steps.
  bool covers(const glm::vec3& centre, const glm::vec3& u, const glm::vec3& v) {
    if (stepsLeft_ == 0) return false;
    --stepsLeft_;
    const float radius = std::sqrt(glm::dot(u, u) + glm::dot(v, v));
    // Any triangle this near will do, which spares the search for the nearest.
    const TriangleSet::Nearest nearest = set_.nearest(centre, std::max(within_ - radius, within_ / 3), hint_);
    hint_ = nearest.triangle;
    if (nearest.distance + radius <= within_) return true;
    if (!(nearest.distance <= within_)) return false;
    // Distance from one triangle is convex, so if it holds at the corners it holds between them.
    const TriangleSet::Lanes to =
        set_.distancesTo(hint_, {centre + u + v, centre + u - v, centre - u + v, centre - u - v, centre + u, centre - u,
                                 centre + v, centre - v});
    if (std::max({to[0], to[1], to[2], to[3]}) <= within_) return true;
    const float alongU = std::max(to[4], to[5]) - nearest.distance + kLongerSideBias * glm::length(u);
    const float alongV = std::max(to[6], to[7]) - nearest.distance + kLongerSideBias * glm::length(v);
    if (alongU >= alongV) return covers(centre - u / 2.0F, u / 2.0F, v) && covers(centre + u / 2.0F, u / 2.0F, v);
    return covers(centre - v / 2.0F, u, v / 2.0F) && covers(centre + v / 2.0F, u, v / 2.0F);
  }

 private:
  const TriangleSet& set_;
  float within_;
  std::size_t stepsLeft_;
  std::uint32_t hint_ = 0;
};

bool surfaceIsNear(const OrientedBox& box, const TriangleSet& set, float within, std::size_t steps) {
  const auto reach = [&](int axis) { return box.axes[axis % 3] * box.halfSize[axis % 3]; };
  if (box.halfSize.z <= kFlatBoxShare * within) {
    return CoverProof(set, within - box.halfSize.z, steps).covers(box.centre, reach(0), reach(1));
  }
  CoverProof proof(set, within, steps);
  for (int axis = 0; axis < 3; ++axis) {
    for (const float side : {-1.0F, 1.0F}) {
      if (!proof.covers(box.centre + side * reach(axis), reach(axis + 1), reach(axis + 2))) return false;
    }
  }
  return true;
}

}  // namespace

OrientedBox boxAround(std::span<const Corners> triangles) { return enclose(triangles).box; }

float shadowOf(std::span<const Corners> triangles, const glm::vec3& sight) {
  float facing = 0;
  float net = 0;
  for (const Corners& corners : triangles) {
    const float shadow = glm::dot(vectorArea(corners), sight);
    facing += std::abs(shadow);
    net += shadow;
  }
  return (facing + std::abs(net)) / 2;
}

std::optional<OrientedBox> fitPlate(std::span<const Corners> triangles, const TriangleSet& surroundings,
                                    float allowed) {
  OrientedBox box = boxAround(triangles);
  // It faces as a sheet does, or else as its neighbours will, so that together they are not taken for a closed surface.
  glm::vec3 facing = 1e-3F * areaOf(box.halfSize) * glm::vec3(0.3F, 0.5F, 0.8F);
  for (const Corners& corners : triangles) facing += vectorArea(corners);
  if (glm::dot(facing, box.axes[2]) < 0) box.axes = {box.axes[0], -box.axes[1], -box.axes[2]};
  if (!(box.halfSize.z <= kMostPlateShare * allowed)) return {};
  CoverProof proof(surroundings, allowed, kLeastProofSteps + kProofStepsPerTriangle * triangles.size());
  if (!proof.covers(box.centre, box.axes[0] * box.halfSize.x, box.axes[1] * box.halfSize.y)) return {};
  return box;
}

std::optional<BoxFit> fitBox(std::span<const Corners> triangles, const TriangleSet& surroundings, float allowed,
                             const BoxRule& rule) {
  const Enclosure found = enclose(triangles);
  BoxFit fit{found.box};
  const float boxArea = areaOf(found.box.halfSize);
  const float fill = boxArea > 0 ? found.area / boxArea : 1;
  // A floor or a wall keeps its outline, however small it is beside the error.
  const glm::vec3& half = found.box.halfSize;
  if (half.y > 2 * allowed || (half.y > kPlateWidthPerThickness * half.z && fill >= kLeastPlateFill)) {
    if (!(fill >= kLeastPlateFill)) return {};
  } else if (fill < (found.sheet || rule.ofSheet ? kLeastSheetFill : kLeastBoxFill)) {
    if (!rule.lastResort && (!rule.mayThin || found.sheet)) return {};
    fit.box.halfSize = thin(found.box.halfSize, found.area, allowed);
    fit.thinned = true;
    fit.lostDistance = farthestOutside(triangles, fit.box);
    if (!(fit.lostDistance <= allowed)) return {};
  }
  if (!fit.thinned && rule.keepsGaps && !rule.lastResort &&
      !(shadowOf(triangles, found.box.axes[2]) >= kLeastOpaqueFill * 4 * half.x * half.y))
    return {};
  if (2 * fit.box.halfSize.z > rule.thickest) return {};
  const std::size_t steps = kLeastProofSteps + kProofStepsPerTriangle * triangles.size();
  if (!surfaceIsNear(fit.box, surroundings, allowed, steps)) return {};
  fit.addedDistance =
      surfaceIsNear(fit.box, surroundings, allowed / 2, steps / kSecondProofDivisor) ? allowed / 2 : allowed;
  if (!fit.thinned) fit.roughness = roughnessOf(triangles, fit.box);
  return fit;
}

}  // namespace gangway::packing
