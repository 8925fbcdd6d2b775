#include "libpack/hlod/merge.h"

#include <algorithm>
#include <map>
#include <set>
#include <tuple>

#include "libpack/hlod/slats.h"
#include "libpack/mesh/split.h"

namespace gangway::packing {
namespace {

/// A box has twelve triangles, so it must replace a few more.
constexpr double kLeastReplaced = 15;
/// A slat has two. One that is deeper than this share of its width is a strand.
constexpr std::size_t kLeastReplacedPerSlat = 3;
constexpr float kMostFlatSlatDepth = 0.25F;
/// Snapping a box's corners to the grid, and keeping it a step thick, moves them by less than this.
constexpr float kSnapSteps = 2;
/// Half of a box's least thickness. With less, opposite faces of a turned box could snap to the same points.
constexpr float kLeastHalfSteps = 0.9F;
/// A full box reaches out by less than this, so that no crack opens where it only abuts its neighbour.
constexpr float kOverlapErrors = 0.04F;
/// A patch that is at most this many errors long has no shape worth keeping, so it is replaced whole.
constexpr float kSmallPatchErrors = 3;
/// A broad sheet has this share of its area as its vector area, as a hull's shell has, and this width on average.
constexpr float kBroadVectorShare = 0.25F;
constexpr float kBroadErrors = 3;
/// Tiles of different shades are blended over at most this many errors.
constexpr float kMostBlendedErrors = 5;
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

/// Tiles merge whatever their colours, since together they are one surface.
enum class Sort : std::uint8_t { kOther, kPorous, kTiles };

/// Pieces that may merge with each other.
struct Family {
  std::vector<Piece> pieces;
  std::vector<SplitItem> items;
  float errorSteps = 0;
  Sort sort = Sort::kOther;
};

/// What some pieces come to together.
struct Blend {
  /// The patch with the most area among them.
  const LevelPatch* chief;
  Colour colour;
  float roughShare;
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

/// True for a surface that is several errors wide and does not wrap around, however small its triangles are. Boxes for
/// parts of it would leave pinholes.
bool isBroadSheet(std::span<const Corners> triangles) {
  float area = 0;
  glm::vec3 sum(0);
  FloatBox bounds;
  for (const Corners& corners : triangles) {
    area += glm::length(vectorArea(corners));
    sum += vectorArea(corners);
    bounds.add(boundsOf(corners));
  }
  return glm::length(sum) > kBroadVectorShare * area && area > kBroadErrors * bounds.longestSide();
}

/// Works in units of the error, from the level's centre.
class Merger {
 public:
  Merger(const Level& level, const MergeRule& rule)
      : level_(level), unitSteps_(rule.errorSteps), origin_(level.bounds().centre()), rule_(rule) {
    result_ = {{}, level.errorSteps, level.merged, level.mixed, level.hollowed, level.whole, level.strands};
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
      const float allowed = 1 - kOverlapErrors - (family.errorSteps + kSnapSteps) / unitSteps_;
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
    const bool few = whole.triangles < kLeastStringyTriangles;
    if (small || (oneShade && !patch.porous && (few || !stringy(cornersOf(whole))))) return enrol(whole);
    if (!patch.porous && !rule_.lastResort && (!stringy(cornersOf(whole)) || isBroadSheet(cornersOf(whole)))) return;
    for (std::uint32_t triangle = 0; triangle < whole.triangles; ++triangle) enrol(Piece{index, triangle, 1});
  }

  void enrol(const Piece& piece) {
    const LevelPatch& patch = level_.patches[piece.patch];
    const Colour colour = patch.triangles[piece.firstTriangle].colour;
    const Sort sort = rule_.lastResort || !colour.opaque() ? Sort::kOther
                      : patch.porous                       ? Sort::kPorous
                      : patch.tile                         ? Sort::kTiles
                                                           : Sort::kOther;
    const std::uint32_t shade = rule_.mixed || sort == Sort::kTiles ? (colour.opaque() ? 0 : 1) : shadeOf(colour);
    Family& family = families_[{rule_.mixed ? 0 : patch.source, shade, sort}];
    family.sort = sort;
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
    const std::optional<BoxFit> fit =
        family.sort == Sort::kTiles && showsPattern(family, items)
            ? std::nullopt
            : fitBox(gather(family, items), surroundings, allowed, ruleFor(family, items, allowed));
    if (family.sort == Sort::kPorous && (!fit || fit->thinned) && trySlats(family, items, surroundings, allowed))
      return;
    if (fit) return replace(family, items, *fit, allowed);
    if (items.size() == 1) return;
    const std::size_t middle = splitBySurfaceArea(items, {.leastShare = kLeastSplitShare, .bySize = true});
    cover(family, items.first(middle), surroundings, allowed);
    cover(family, items.subspan(middle), surroundings, allowed);
  }

  /// True if they are of several shades, over more space than one colour may stand for.
  [[nodiscard]] bool showsPattern(const Family& family, std::span<const SplitItem> items) const {
    if (boundsOfItems(items).longestSide() <= kMostBlendedErrors * kSplitUnitsPerError) return false;
    const auto shade = [&](const SplitItem& item) {
      return shadeOf(level_.patches[family.pieces[item.index].patch].triangles[0].colour);
    };
    return !std::ranges::all_of(items, [&](const SplitItem& item) { return shade(item) == shade(items[0]); });
  }

  [[nodiscard]] BoxRule ruleFor(const Family& family, std::span<const SplitItem> items, float allowed) const {
    const bool transparent = level_.patches[family.pieces[0].patch].kind == SurfaceKind::kTransparent;
    // Strands do better for whole, opaque surfaces that do not fill a box.
    const bool whole = !transparent && std::ranges::all_of(items, [&](const SplitItem& item) {
      const Piece& piece = family.pieces[item.index];
      const LevelPatch& patch = level_.patches[piece.patch];
      return piece.triangles == patch.triangles.size() && patch.cut.empty();
    });
    // What lies deep inside a box is far from its surface, which only an opaque box can hide.
    const float thickest = items.size() == 1 || rule_.lastResort ? std::numeric_limits<float>::infinity()
                                                                 : rule_.thickestSteps / unitSteps_;
    return {transparent ? std::min(thickest, 2 * allowed) : thickest,
            family.sort == Sort::kPorous || (!whole && family.sort == Sort::kOther), rule_.lastResort,
            family.sort == Sort::kPorous || (whole && family.sort == Sort::kOther), family.sort == Sort::kTiles};
  }

  bool trySlats(const Family& family, std::span<const SplitItem> items, const TriangleSet& surroundings,
                float allowed) {
    const std::span<const Corners> triangles = gather(family, items);
    const std::optional<OrientedBox> plate = fitPlate(triangles, surroundings, allowed);
    const std::vector<Slat> slats = plate ? slatsOf(triangles, *plate, allowed) : std::vector<Slat>();
    if (!plate || slats.empty() || kLeastReplacedPerSlat * slats.size() > triangles.size()) return false;
    const Blend blend = take(family, items);
    // Flat slats stay a porous patch, so that the next level can make wider ones of them as evenly.
    LevelPatch flat{{blend.chief->part, blend.chief->source}, unitSteps_};
    flat.wastesSteps = 0;
    flat.porous = true;
    const PackedNormal normal = packNormal(plate->axes[2]);
    for (const Slat& slat : slats) {
      if (slat.halfDepth > kMostFlatSlatDepth * slat.halfWidth) {
        addStrandOf(slat, plate->axes[2], blend);
        continue;
      }
      const auto first = static_cast<std::uint32_t>(flat.points.size());
      for (const glm::vec3& corner : slat.corners)
        flat.points.push_back(origin_ + GridPoint(glm::round(corner * unitSteps_)));
      for (const std::uint32_t second : {first + 1, first + 2})
        flat.triangles.push_back({{first, second, second + 1}, {normal, normal, normal}, blend.colour});
    }
    result_.errorSteps = std::max(result_.errorSteps, unitSteps_);
    if (!flat.triangles.empty()) result_.patches.push_back(std::move(flat));
    return true;
  }

  void addStrandOf(const Slat& slat, const glm::vec3& normal, const Blend& blend) {
    const auto& [a, b, c, d] = slat.corners;
    const auto inSteps = [&](const glm::vec3& end) {
      return glm::dvec3(origin_) + glm::dvec3(end) * double{unitSteps_};
    };
    const glm::vec3 across = glm::cross(normal, c + d - a - b);
    if (!(glm::length(across) * unitSteps_ > 1)) return;
    result_.add({{inSteps((a + b) / 2.0F), inSteps((c + d) / 2.0F)},
                 std::max(slat.halfWidth, slat.halfDepth) * unitSteps_,
                 std::min(slat.halfWidth, slat.halfDepth) * unitSteps_,
                 slat.halfWidth >= slat.halfDepth ? glm::normalize(across) : normal,
                 unitSteps_,
                 blend.colour,
                 blend.chief->part,
                 blend.chief->source});
  }

  /// Marks `items` as replaced.
  Blend take(const Family& family, std::span<const SplitItem> items) {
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
    return {&chief, colour.mean(), roughArea / wholeArea};
  }

  void replace(const Family& family, std::span<const SplitItem> items, const BoxFit& fit, float allowed) {
    const Blend blend = take(family, items);
    result_.hollowed = result_.hollowed || fit.box.halfSize.z > allowed;
    LevelPatch box{patchOf(fit, *blend.chief, blend.colour, blend.roughShare)};
    const float distance = std::max({fit.lostDistance, fit.addedDistance, std::min(fit.box.halfSize.z, allowed)});
    box.errorSteps = family.errorSteps + kSnapSteps + (distance + kOverlapErrors) * unitSteps_;
    box.tile = family.sort == Sort::kTiles;
    result_.errorSteps = std::max(result_.errorSteps, box.errorSteps);
    result_.patches.push_back(std::move(box));
  }

  [[nodiscard]] Patch patchOf(const BoxFit& fit, const Patch& chief, Colour colour, float roughBefore) const {
    const OrientedBox& box = fit.box;
    const bool transparent = chief.kind == SurfaceKind::kTransparent;
    Patch patch{chief.part, chief.source, transparent ? SurfaceKind::kTransparent : SurfaceKind::kSolid};
    const FloatBox unit{glm::vec3(-1), glm::vec3(1)};
    const glm::vec3 halfSteps = glm::max(
        (box.halfSize + (fit.thinned ? 0 : kOverlapErrors / 2) * glm::vec3(1, 1, 0)) * unitSteps_, kLeastHalfSteps);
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
      LevelPatch rest{std::move(dealOut(patch, gone, 1)[0]),
                      patch.errorSteps,
                      0,
                      patch.collapsedSteps,
                      patch.wastesSteps,
                      patch.closedShare,
                      patch.porous,
                      patch.layering};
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
  std::map<std::tuple<SourceId, std::uint32_t, Sort>, Family> families_;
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
  for (const LevelStrand& strand : level.strands) families.insert({strand.source, shadeOf(strand.colour)});
  return families.size();
}

}  // namespace gangway::packing
