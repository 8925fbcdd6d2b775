#include "libpack/hlod/merge.h"

#include <algorithm>
#include <map>
#include <set>

#include "libpack/hlod/box_fit.h"
#include "libpack/mesh/split.h"

namespace gangway::packing {
namespace {

/// A box has twelve triangles, so it must replace a few more.
constexpr double kLeastReplaced = 15;
/// Snapping a box's corners to the grid, and keeping it a step thick, moves them by less than this.
constexpr float kSnapSteps = 2;
/// Half of a box's least thickness. With less, opposite faces of a turned box could snap to the same points.
constexpr float kLeastHalfSteps = 0.9F;
/// A patch that is at most this many errors long has no shape worth keeping, so it is replaced whole.
constexpr float kSmallPatchErrors = 3;
/// Splitting expects boxes in grid steps, and pads each by one. At this scale that is negligible.
constexpr float kSplitUnitsPerError = 64;
/// Splits that leave either side this share of the triangles are preferred, which keeps the search shallow.
constexpr float kLeastSplitShare = 0.1F;

/// Consecutive triangles of one patch, which are replaced together or not at all.
struct Piece {
  std::uint32_t patch;
  std::uint32_t firstTriangle;
  std::uint32_t triangles;
};

/// Pieces that may merge with each other.
struct Family {
  std::vector<Piece> pieces;
  std::vector<SplitItem> items;
  float errorSteps = 0;
};

/// True if its triangles are mostly narrower than the error. Edge collapse has then stalled, as it does on a thin pipe.
bool stringy(std::span<const Corners> triangles) {
  float area = 0;
  float length = 0;
  for (const Corners& corners : triangles) {
    area += glm::length(vectorArea(corners));
    length += boundsOf(corners).longestSide();
  }
  return 2 * area < length;
}

/// Works in units of the error, from the level's centre.
class Merger {
 public:
  Merger(const Level& level, const MergeRule& rule)
      : level_(level), unitSteps_(rule.errorSteps), origin_(level.bounds().centre()), rule_(rule) {
    result_ = {{}, level.errorSteps, level.merged, level.mixed, level.hollowed};
    for (const LevelPatch& patch : level.patches) {
      firstCorners_.push_back(corners_.size());
      for (const Patch::Triangle& triangle : patch.triangles) {
        Corners& corners = corners_.emplace_back(patch.cornersOf(triangle, origin_));
        for (glm::vec3& corner : corners) corner /= unitSteps_;
      }
    }
    replaced_.resize(corners_.size());
  }

  Level run() {
    for (std::uint32_t patch = 0; patch < level_.patches.size(); ++patch) enrol(patch);
    for (auto& [key, family] : families_) {
      const float allowed = 1 - (family.errorSteps + kSnapSteps) / unitSteps_;
      if (allowed <= 0 || weightOf(family.items) < kLeastReplaced) continue;
      const TriangleSet surroundings(gather(family, family.items));
      cover(family, family.items, surroundings, allowed);
    }
    for (std::uint32_t patch = 0; patch < level_.patches.size(); ++patch) keepRest(patch);
    return std::move(result_);
  }

 private:
  [[nodiscard]] std::span<const Corners> cornersOf(const Piece& piece) const {
    return std::span(corners_).subspan(firstCorners_[piece.patch] + piece.firstTriangle, piece.triangles);
  }

  void enrol(std::uint32_t index) {
    const LevelPatch& patch = level_.patches[index];
    const Piece whole{index, 0, static_cast<std::uint32_t>(patch.triangles.size())};
    const std::uint32_t shade = shadeOf(patch.triangles[0].colour);
    const bool oneShade = std::ranges::all_of(
        patch.triangles, [&](const Patch::Triangle& each) { return shadeOf(each.colour) == shade; });
    const bool small = static_cast<float>(patch.bounds().longestSide()) <= kSmallPatchErrors * unitSteps_;
    if (small || (oneShade && (whole.triangles < 2 * kLeastReplaced || !stringy(cornersOf(whole))))) {
      return enrol(whole);
    }
    for (std::uint32_t triangle = 0; triangle < whole.triangles; ++triangle) enrol(Piece{index, triangle, 1});
  }

  void enrol(const Piece& piece) {
    const LevelPatch& patch = level_.patches[piece.patch];
    const Colour colour = patch.triangles[piece.firstTriangle].colour;
    Family& family = rule_.mixed ? families_[{0, colour.opaque() ? 0 : 1}] : families_[{patch.source, shadeOf(colour)}];
    SplitItem item{{}, static_cast<float>(piece.triangles), static_cast<std::uint32_t>(family.pieces.size())};
    for (const Corners& corners : cornersOf(piece)) item.bounds.add(boundsOf(corners));
    item.bounds = {item.bounds.min * kSplitUnitsPerError, item.bounds.max * kSplitUnitsPerError};
    family.items.push_back(item);
    family.pieces.push_back(piece);
    family.errorSteps = std::max(family.errorSteps, patch.errorSteps);
  }

  std::span<const Corners> gather(const Family& family, std::span<const SplitItem> items) {
    gathered_.clear();
    for (const SplitItem& item : items) {
      const std::span<const Corners> corners = cornersOf(family.pieces[item.index]);
      gathered_.insert(gathered_.end(), corners.begin(), corners.end());
    }
    return gathered_;
  }

  /// Tries one box for all of `items`, and failing that, for each half.
  void cover(const Family& family, std::span<SplitItem> items, const TriangleSet& surroundings, float allowed) {
    if (weightOf(items) < kLeastReplaced) return;
    const bool transparent = level_.patches[family.pieces[0].patch].kind == SurfaceKind::kTransparent;
    // What lies deep inside a box is far from its surface, which only an opaque box can hide.
    float thickest = items.size() == 1 ? std::numeric_limits<float>::infinity() : rule_.thickestSteps / unitSteps_;
    if (transparent) thickest = std::min(thickest, 2 * allowed);
    if (const std::optional<BoxFit> fit = fitBox(gather(family, items), surroundings, allowed, thickest)) {
      return replace(family, items, *fit, allowed);
    }
    if (items.size() == 1) return;
    const std::size_t middle = splitBySurfaceArea(items, {.leastShare = kLeastSplitShare, .bySize = true});
    cover(family, items.first(middle), surroundings, allowed);
    cover(family, items.subspan(middle), surroundings, allowed);
  }

  void replace(const Family& family, std::span<const SplitItem> items, const BoxFit& fit, float allowed) {
    std::map<std::uint32_t, float> areas;
    ColourMean colour;
    float wholeArea = 0;
    float roughArea = 0;
    for (const SplitItem& item : items) {
      const Piece& piece = family.pieces[item.index];
      float& patchArea = areas[piece.patch];
      for (std::uint32_t t = piece.firstTriangle; t < piece.firstTriangle + piece.triangles; ++t) {
        const float area = glm::length(vectorArea(corners_[firstCorners_[piece.patch] + t])) + 1e-20F;
        const Patch::Triangle& triangle = level_.patches[piece.patch].triangles[t];
        colour.add(triangle.colour, area);
        wholeArea += area;
        roughArea += area * static_cast<float>(triangle.roughness) / 255;
        patchArea += area;
        replaced_[firstCorners_[piece.patch] + t] = 1;
      }
    }
    const LevelPatch& chief =
        level_.patches[std::ranges::max_element(areas, {}, [](const auto& entry) { return entry.second; })->first];
    for (const auto& [patch, area] : areas) {
      result_.merged = result_.merged || level_.patches[patch].part != chief.part;
      result_.mixed = result_.mixed || level_.patches[patch].source != chief.source;
    }
    result_.hollowed = result_.hollowed || fit.box.halfSize.z > allowed;

    LevelPatch box{patchOf(fit, chief, colour.mean(), roughArea / wholeArea)};
    const float distance = std::max({fit.lostDistance, fit.addedDistance, std::min(fit.box.halfSize.z, allowed)});
    box.errorSteps = family.errorSteps + kSnapSteps + distance * unitSteps_;
    result_.errorSteps = std::max(result_.errorSteps, box.errorSteps);
    result_.patches.push_back(std::move(box));
  }

  [[nodiscard]] Patch patchOf(const BoxFit& fit, const Patch& chief, Colour colour, float roughBefore) const {
    const OrientedBox& box = fit.box;
    const bool transparent = chief.kind == SurfaceKind::kTransparent;
    Patch patch{chief.part, chief.source, transparent ? SurfaceKind::kTransparent : SurfaceKind::kSolid};
    const FloatBox unit{glm::vec3(-1), glm::vec3(1)};
    const glm::vec3 halfSteps = glm::max(box.halfSize * unitSteps_, kLeastHalfSteps);
    for (int corner = 0; corner < 8; ++corner) {
      const glm::vec3 steps = box.centre * unitSteps_ + box.axes * (unit.corner(corner) * halfSteps);
      patch.points.push_back(glm::clamp(origin_ + GridPoint(glm::round(steps)), -Grid::kLimitSteps, Grid::kLimitSteps));
    }
    patch.solidBounds = patch.bounds();
    // What was thinned was round, so it shades as a pipe or a ball.
    const glm::vec3 roundness(box.halfSize.x < 2 * box.halfSize.y ? 1 : 0, 1, 1);
    constexpr std::array<std::array<std::uint32_t, 4>, 6> kFaces{
        {{0, 4, 6, 2}, {1, 3, 7, 5}, {0, 1, 5, 4}, {2, 6, 7, 3}, {0, 2, 3, 1}, {4, 5, 7, 6}}};
    for (int face = 0; face < 6; ++face) {
      const auto normalAt = [&](std::uint32_t corner) {
        const glm::vec3 side = unit.corner(static_cast<int>(corner));
        return packNormal(fit.thinned ? box.axes * (side * roundness) : box.axes[face / 2] * side[face / 2]);
      };
      const auto& [a, b, c, d] = kFaces[face];
      // In sixteen steps from 0 to 255, so that boxes share their paints.
      const auto roughness =
          static_cast<std::uint8_t>(std::lrint(15 * glm::mix(roughBefore, 1.0F, fit.roughness[face / 2])) * 17);
      patch.triangles.push_back({{a, b, c}, {normalAt(a), normalAt(b), normalAt(c)}, colour, roughness});
      patch.triangles.push_back({{a, c, d}, {normalAt(a), normalAt(c), normalAt(d)}, colour, roughness});
    }
    return patch;
  }

  void keepRest(std::uint32_t index) {
    const LevelPatch& patch = level_.patches[index];
    const std::span<const std::uint32_t> gone =
        std::span(replaced_).subspan(firstCorners_[index], patch.triangles.size());
    const auto left = static_cast<std::size_t>(std::ranges::count(gone, 0U));
    if (left == gone.size()) {
      result_.patches.push_back(patch);
    } else if (left > 0) {
      LevelPatch rest{std::move(dealOut(patch, gone, 1)[0]), patch.errorSteps, 0, patch.collapsedSteps,
                      patch.wastesSteps};
      // Its inside can now be seen past the boxes that took the place of its neighbours.
      if (rest.kind == SurfaceKind::kSolid) rest.kind = SurfaceKind::kTwoSided;
      result_.patches.push_back(std::move(rest));
    }
  }

  const Level& level_;
  float unitSteps_;
  GridPoint origin_;
  MergeRule rule_;
  /// Every triangle of the level, and where each patch's begin.
  std::vector<Corners> corners_;
  std::vector<std::size_t> firstCorners_;
  /// 1 for each triangle that a box has replaced.
  std::vector<std::uint32_t> replaced_;
  std::map<std::pair<SourceId, std::uint32_t>, Family> families_;
  std::vector<Corners> gathered_;
  Level result_;
};

}  // namespace

Level merge(const Level& level, const MergeRule& rule) { return Merger(level, rule).run(); }

std::size_t countFamilies(const Level& level) {
  std::set<std::pair<SourceId, std::uint32_t>> families;
  for (const LevelPatch& patch : level.patches) {
    for (std::size_t t = 0; t < patch.triangles.size(); ++t) {
      const Colour colour = patch.triangles[t].colour;
      if (t == 0 || colour != patch.triangles[t - 1].colour) families.insert({patch.source, shadeOf(colour)});
    }
  }
  return families.size();
}

}  // namespace gangway::packing
