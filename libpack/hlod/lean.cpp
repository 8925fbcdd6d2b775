#include "libpack/hlod/lean.h"

#include <algorithm>

namespace gangway::packing {
namespace {

/// Beside a cut, only a triangle's far corners can move, and by leverage they would have to move without end. They are
/// taken to bear at least this share of it.
constexpr float kLeastFreeShare = 0.35F;
/// A point moves along its own normal, which is taken to be within 60 degrees of its triangles'.
constexpr float kLeastNormalCosine = 0.5F;
constexpr float kCoveredWithinErrors = 4;

/// How much of the point of a triangle's plane that is nearest to `point` each corner bears, at least 0.
glm::vec3 sharesOf(const Corners& corners, const glm::vec3& normal, const glm::vec3& point) {
  glm::vec3 shares;
  for (int k = 0; k < 3; ++k)
    shares[k] = std::max(glm::dot(vectorArea({point, corners[(k + 1) % 3], corners[(k + 2) % 3]}), normal), 0.0F);
  return shares / (shares.x + shares.y + shares.z + 1e-20F);
}

}  // namespace

Leaning lean(const LevelPatch& patch, const Triangulation& before, std::span<const PointTriple> after) {
  const Triangulation collapsed{before.positions, after};
  const auto towardLean = [&](const glm::vec3& area) {
    return patch.layering.lean * area / (glm::length(area) + 1e-20F);
  };
  const auto isFree = [&](std::uint32_t point) { return patch.cut.empty() || patch.cut[point] == 0; };
  std::vector<glm::vec3> normals(before.positions.size(), glm::vec3(0));
  std::vector<bool> kept(normals.size());
  for (const PointTriple& triangle : after) {
    for (const std::uint32_t point : triangle) {
      normals[point] += vectorArea(collapsed.cornersOf(triangle));
      kept[point] = true;
    }
  }
  for (glm::vec3& normal : normals) normal = towardLean(normal);

  Leaning result{{before.positions.begin(), before.positions.end()}};
  std::vector<float> moves(normals.size());
  // The old surface stands `dipSteps` proud of the new triangle, at the point that its corners bear by `shares`.
  const auto raise = [&](const PointTriple& triangle, const glm::vec3& shares, float dipSteps) {
    result.usedSteps = std::max(result.usedSteps, std::min(dipSteps, patch.layering.playSteps));
    if (dipSteps <= patch.layering.playSteps) return;
    const glm::vec3 normal = towardLean(vectorArea(collapsed.cornersOf(triangle)));
    float freeShare = 0;
    for (int k = 0; k < 3; ++k) freeShare += isFree(triangle[k]) ? shares[k] : 0;
    const float riseSteps = (dipSteps - patch.layering.playSteps) / std::max(freeShare, kLeastFreeShare);
    for (int k = 0; k < 3; ++k) {
      const std::uint32_t point = triangle[k];
      const float cosine = std::max(glm::dot(normals[point], normal), kLeastNormalCosine);
      if (isFree(point) && shares[k] > 0) moves[point] = std::max(moves[point], riseSteps / cosine);
    }
  };

  // The worst is at a point that has gone, or where a new edge passes under an old one.
  const TriangleSet newSet = setOf(collapsed);
  std::uint32_t nearest = 0;
  for (std::size_t removed = 0; removed < kept.size(); ++removed) {
    if (kept[removed]) continue;
    const glm::vec3& at = before.positions[removed];
    nearest = newSet.nearest(at, 0, nearest).triangle;
    const Corners corners = collapsed.cornersOf(after[nearest]);
    const glm::vec3 normal = towardLean(vectorArea(corners));
    raise(after[nearest], sharesOf(corners, patch.layering.lean * normal, at), glm::dot(at - corners[0], normal));
  }
  const TriangleSet oldSet = setOf(before);
  for (const PointTriple& triangle : after) {
    for (int k = 0; k < 3; ++k) {
      if (triangle[k] > triangle[(k + 1) % 3]) continue;
      const glm::vec3 at = (before.positions[triangle[k]] + before.positions[triangle[(k + 1) % 3]]) / 2.0F;
      nearest = oldSet.nearest(at, 0, nearest).triangle;
      const Corners corners = before.cornersOf(before.triangles[nearest]);
      glm::vec3 shares(0.5F);
      shares[(k + 2) % 3] = 0;
      raise(triangle, shares, glm::dot(corners[0] - at, towardLean(vectorArea(corners))));
    }
  }
  for (std::size_t point = 0; point < moves.size(); ++point)
    result.positions[point] += glm::round(moves[point] * normals[point]);
  return result;
}

std::vector<SourceId> paintCovered(Level& level, GridBox& bounds) {
  std::vector<SourceId> sources;
  for (LevelPatch& patch : level.patches) {
    std::optional<Layering::Cover>& cover = patch.layering.cover;
    if (!cover || patch.layering.gapSteps > kCoveredWithinErrors * level.errorSteps) continue;
    for (Patch::Triangle& triangle : patch.triangles) triangle.colour = cover->colour;
    sources.insert(sources.end(), cover->sources.begin(), cover->sources.end());
    bounds.add(patch.bounds().grown(static_cast<std::int64_t>(patch.layering.gapSteps) + 1));
    level.merged = true;
    level.mixed = level.mixed || cover->sources != std::vector{patch.source};
    cover.reset();
  }
  return sources;
}

Layering layeringOf(std::span<const LevelPatch* const> pieces) {
  Layering whole{.playSteps = std::numeric_limits<float>::max(),
                 .hidden = std::ranges::all_of(pieces, [](const LevelPatch* piece) { return piece->layering.hidden; })};
  for (const LevelPatch* piece : pieces) {
    const Layering& own = piece->layering;
    whole.gapSteps = std::max(whole.gapSteps, own.gapSteps);
    if (!whole.hidden || !own.cover) continue;
    if (!whole.cover) whole.cover = own.cover;
    whole.hidden = shadeOf(own.cover->colour) == shadeOf(whole.cover->colour);
    std::vector<SourceId> both;
    std::ranges::set_union(whole.cover->sources, own.cover->sources, std::back_inserter(both));
    whole.cover->sources = std::move(both);
  }
  if (!whole.hidden) whole.cover.reset();
  for (const LevelPatch* piece : pieces) {
    const Layering& own = piece->layering;
    // What will keep its own colour after all must keep away from its cover.
    whole.lean += (own.hidden == whole.hidden ? own.lean : -own.lean) * static_cast<float>(piece->triangles.size());
    if (own.lean != 0) whole.playSteps = std::min(whole.playSteps, own.hidden == whole.hidden ? own.playSteps : 0);
  }
  whole.lean = glm::sign(whole.lean);
  return whole;
}

}  // namespace gangway::packing
