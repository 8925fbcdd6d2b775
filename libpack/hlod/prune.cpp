#include "libpack/hlod/prune.h"

#include <algorithm>
#include <map>

#include "libbase/geometry/triangle_set.h"
#include "libpack/mesh/split.h"

namespace gangway::packing {
namespace {

/// A speck is at most this many errors long.
constexpr float kSpeckLength = 3;

void eraseEmpty(Level& level) {
  std::erase_if(level.patches, [](const LevelPatch& patch) { return patch.triangles.empty(); });
}

/// The farthest that any point of `patch` is from one triangle.
float farthestFrom(const TriangleSet& set, std::uint32_t triangle, const Patch& patch, const GridPoint& origin) {
  float farthest = 0;
  for (std::size_t first = 0; first < patch.points.size(); first += TriangleSet::kWidth) {
    std::array<glm::vec3, TriangleSet::kWidth> points{};
    for (std::size_t i = 0; i < points.size(); ++i) {
      points[i] = glm::vec3(patch.points[std::min(first + i, patch.points.size() - 1)] - origin);
    }
    for (const float distance : set.distancesTo(triangle, points)) {
      if (!(distance <= farthest)) farthest = distance;
    }
  }
  return farthest;
}

struct SourcePatches {
  std::vector<LevelPatch*> specks;
  std::vector<LevelPatch*> hosts;
};

void pruneSpecksOf(const SourcePatches& source, Level& level, float errorSteps) {
  const GridPoint origin = source.specks[0]->points[0];
  std::vector<Corners> corners;
  std::vector<LevelPatch*> owners;
  for (LevelPatch* host : source.hosts) {
    for (const Patch::Triangle& triangle : host->triangles) corners.push_back(host->cornersOf(triangle, origin));
    owners.resize(corners.size(), host);
  }
  const TriangleSet surface(corners);
  std::uint32_t triangle = 0;
  for (LevelPatch* speck : source.specks) {
    triangle = surface.nearest(glm::vec3(speck->bounds().centre() - origin), 0, triangle).triangle;
    const float error = speck->errorSteps + farthestFrom(surface, triangle, *speck, origin);
    if (!(error <= errorSteps)) continue;
    LevelPatch& host = *owners[triangle];
    host.errorSteps = std::max(host.errorSteps, error);
    level.errorSteps = std::max(level.errorSteps, error);
    level.merged = level.merged || host.part != speck->part;
    speck->triangles.clear();
  }
}

/// The solid angle of a triangle from the origin (Van Oosterom and Strackee, 1983).
double solidAngle(const glm::dvec3& a, const glm::dvec3& b, const glm::dvec3& c) {
  const glm::dvec3 lengths(glm::length(a), glm::length(b), glm::length(c));
  return 2 * std::atan2(glm::dot(a, glm::cross(b, c)), lengths.x * lengths.y * lengths.z + glm::dot(a, b) * lengths.z +
                                                           glm::dot(b, c) * lengths.x + glm::dot(c, a) * lengths.y);
}

/// True if `guest` is clear of every face of `host` by more than both their errors, and one of its points is inside.
bool encloses(const LevelPatch& host, const LevelPatch& guest, const GridBox& guestBounds) {
  const GridPoint origin = guest.points[0];
  const float margin = host.errorSteps + guest.errorSteps;
  const FloatBox reach = relativeTo(guestBounds, origin).grown(margin);
  const auto clear = [&](const Patch::Triangle& triangle) {
    const Corners corners = host.cornersOf(triangle, origin);
    const glm::vec3 normal = vectorArea(corners);
    const float limit = glm::dot(normal, corners[0]) - margin * glm::length(normal);
    const auto behind = [&](const GridPoint& point) { return glm::dot(normal, glm::vec3(point - origin)) <= limit; };
    return !reach.overlaps(boundsOf(corners)) || std::ranges::all_of(guest.points, behind);
  };
  if (!std::ranges::all_of(host.triangles, clear)) return false;
  double angle = 0;
  for (const Patch::Triangle& triangle : host.triangles) {
    const auto [a, b, c] = host.cornersOf(triangle, origin);
    angle += solidAngle(a, b, c);
  }
  return angle > 2 * std::numbers::pi;
}

}  // namespace

void pruneSpecks(Level& level, float errorSteps) {
  std::map<std::pair<SourceId, std::uint32_t>, SourcePatches> sources;
  for (LevelPatch& patch : level.patches) {
    if (patch.kind == SurfaceKind::kTransparent) continue;
    const bool speck = static_cast<float>(patch.bounds().longestSide()) <= kSpeckLength * errorSteps;
    SourcePatches& family = sources[{patch.source, shadeOf(patch.triangles[0].colour)}];
    if (!speck) family.hosts.push_back(&patch);
    if (speck && patch.cut.empty() && !patch.tile) family.specks.push_back(&patch);
  }
  for (const auto& [id, source] : sources) {
    if (!source.specks.empty() && !source.hosts.empty()) pruneSpecksOf(source, level, errorSteps);
  }
  eraseEmpty(level);
}

void pruneHidden(Level& level) {
  for (LevelPatch& layer : level.patches) {
    if (!layer.layering.hidden || layer.layering.cover || !layer.cut.empty()) continue;
    for (LevelPatch& host : level.patches) {
      if (host.layering.hidden || host.layering.lean == 0 || !host.cut.empty() ||
          shadeOf(host.triangles[0].colour) != shadeOf(layer.triangles[0].colour))
        continue;
      const float reachSteps = host.errorSteps + layer.errorSteps + layer.layering.gapSteps;
      if (!host.bounds().grown(static_cast<std::int64_t>(reachSteps) + 1).contains(layer.bounds())) continue;
      std::vector<Corners> corners;
      for (const Patch::Triangle& triangle : host.triangles)
        corners.push_back(host.cornersOf(triangle, host.points[0]));
      const TriangleSet surface(corners);
      const auto along = [&](const GridPoint& point) {
        return surface.nearest(point - host.points[0], reachSteps, 0).distance <= reachSteps;
      };
      if (!std::ranges::all_of(layer.points, along)) continue;
      host.errorSteps += std::max(layer.layering.gapSteps - host.layering.gapSteps, 0.0F);
      host.layering.gapSteps = std::max(host.layering.gapSteps, layer.layering.gapSteps);
      level.errorSteps = std::max(level.errorSteps, host.errorSteps);
      layer.triangles.clear();
      break;
    }
  }
  eraseEmpty(level);
}

void pruneEnclosed(Level& level) {
  std::vector<std::pair<GridBox, LevelPatch*>> boxes;
  for (LevelPatch& patch : level.patches) boxes.emplace_back(patch.bounds(), &patch);
  std::ranges::stable_sort(boxes, {}, [](const auto& entry) { return entry.first.min.x; });
  for (auto at = boxes.begin(); at != boxes.end(); ++at) {
    const auto& [bounds, host] = *at;
    if (host->kind != SurfaceKind::kSolid || !host->cut.empty() || host->triangles.empty()) continue;
    const GridBox inside = bounds.grown(-1);
    for (auto next = at + 1; next != boxes.end() && next->first.min.x < bounds.max.x; ++next) {
      LevelPatch& guest = *next->second;
      if (!inside.contains(next->first) || guest.source != host->source || guest.triangles.empty() ||
          !encloses(*host, guest, next->first)) {
        continue;
      }
      level.hollowed = true;
      level.merged = level.merged || guest.part != host->part;
      guest.triangles.clear();
    }
  }
  eraseEmpty(level);
}

}  // namespace gangway::packing
