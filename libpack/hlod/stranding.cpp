#include "libpack/hlod/stranding.h"

#include <algorithm>
#include <glm/matrix.hpp>
#include <optional>

#include "libpack/mesh/disjoint_sets.h"
#include "libpack/mesh/topology.h"

namespace gangway::packing {
namespace {

/// A strand must replace this many triangles, on average over a patch, or else the whole patch.
constexpr std::size_t kLeastTrianglesPerStrand = 4;
/// The strands of a tube or a frame each touch one or two others. Strips of a sheet touch three on average.
constexpr double kMostTouchesPerStrand = 1.5;
/// Where a patch is cut, it goes on elsewhere. That may be for this share of its strands' length, as along a tapered
/// end, and if it wraps around, for this many errors more, which is twice around a tube.
constexpr float kMostCutShare = 0.5F;
constexpr float kTubeCutErrors = 16;
/// A patch wraps around if its vector area is below this share of its area.
constexpr float kWrappingShare = 0.4F;
/// Shades are averaged along a strand only if it is at most this many errors long.
constexpr float kMostMixedErrors = 4;

/// The direction in which a covariance is largest, of unit length.
glm::vec3 principalAxisOf(glm::mat3 covariance) {
  // Each squaring doubles the power, which leaves the largest eigenvector in every column.
  constexpr int kSquarings = 5;
  for (int i = 0; i <= kSquarings; ++i) {
    const float trace = covariance[0].x + covariance[1].y + covariance[2].z;
    if (!(trace > 1e-30F) || std::isinf(trace)) return {1, 0, 0};
    covariance /= trace;
    if (i < kSquarings) covariance *= covariance;
  }
  int column = covariance[1].y > covariance[0].x ? 1 : 0;
  if (covariance[2].z > covariance[column][column]) column = 2;
  return glm::normalize(covariance[column]);
}

/// A patch's triangles, in units of the distance that they may lie from a strand's axis.
class Strander {
 public:
  Strander(const LevelPatch& patch, float errorSteps, float reachSteps)
      : patch_(patch), errorSteps_(errorSteps), unitSteps_(reachSteps) {}

  /// Empty if the patch is not thin.
  std::vector<LevelStrand> run() {
    if (!gather()) return {};
    std::vector<std::uint32_t> all(corners_.size());
    std::iota(all.begin(), all.end(), 0U);
    std::vector<std::uint32_t> twins;
    if (const Line line = lineOf(all); !tryStrand(all, line, false)) {
      if (corners_.size() < 2 * kLeastTrianglesPerStrand) return {};
      twins = findTwins(patch_);
      findSpans(twins);
      owners_.resize(corners_.size());
      if (!divide(all, line) || touchTooMuch(twins)) return {};
    }
    if (!patch_.cut.empty() && goesOnAlongside(twins.empty() ? findTwins(patch_) : twins)) return {};
    return std::move(strands_);
  }

 private:
  struct Line {
    glm::vec3 centroid;
    glm::vec3 axis;
  };

  /// False if one triangle is too wide already.
  bool gather() {
    const auto placeOf = [&](std::uint32_t point) {
      return glm::vec3(patch_.points[point] - patch_.points[0]) / unitSteps_;
    };
    for (const Patch::Triangle& triangle : patch_.triangles) {
      const Corners corners{placeOf(triangle.points[0]), placeOf(triangle.points[1]), placeOf(triangle.points[2])};
      const glm::vec3 area = vectorArea(corners);
      const auto square = [&](int from, int to) {
        return glm::dot(corners[to] - corners[from], corners[to] - corners[from]);
      };
      if (!(glm::dot(area, area) <= std::max({square(0, 1), square(1, 2), square(2, 0)}))) return false;
      corners_.push_back(corners);
      areas_.push_back(area);
      sizes_.push_back(glm::length(area) + 1e-12F);
    }
    return true;
  }

  [[nodiscard]] Line lineOf(std::span<const std::uint32_t> triangles) const {
    const glm::vec3 origin = corners_[triangles[0]][0];
    float area = 0;
    glm::vec3 first(0);
    glm::mat3 second(0);
    for (const std::uint32_t t : triangles) {
      const glm::vec3 a = corners_[t][0] - origin;
      const glm::vec3 b = corners_[t][1] - origin;
      const glm::vec3 c = corners_[t][2] - origin;
      const glm::vec3 sum = a + b + c;
      area += sizes_[t];
      first += sizes_[t] / 3 * sum;
      second +=
          sizes_[t] / 12 *
          (glm::outerProduct(a, a) + glm::outerProduct(b, b) + glm::outerProduct(c, c) + glm::outerProduct(sum, sum));
    }
    const glm::vec3 centroid = first / area;
    return {origin + centroid, principalAxisOf(second / area - glm::outerProduct(centroid, centroid))};
  }

  [[nodiscard]] glm::vec2 stretchOf(std::uint32_t triangle, const Line& line) const {
    const auto at = [&](int corner) { return glm::dot(corners_[triangle][corner] - line.centroid, line.axis); };
    return {std::min({at(0), at(1), at(2)}), std::max({at(0), at(1), at(2)})};
  }

  /// The farthest that a corner lies from the line, or some distance over 1.
  [[nodiscard]] float reachOf(std::span<const std::uint32_t> triangles, const Line& line) const {
    float square = 0;
    for (std::size_t i = 0; i < triangles.size() && square <= 1; ++i) {
      for (const glm::vec3& corner : corners_[triangles[i]]) {
        const glm::vec3 aside = glm::cross(corner - line.centroid, line.axis);
        square = std::max(square, glm::dot(aside, aside));
      }
    }
    return std::sqrt(square);
  }

  /// The stretch of the line that the triangles lie along, and the longest gap in it.
  [[nodiscard]] std::pair<glm::vec2, float> extentOf(std::span<const std::uint32_t> triangles, const Line& line) const {
    std::vector<glm::vec2> stretches;
    stretches.reserve(triangles.size());
    for (const std::uint32_t t : triangles) stretches.push_back(stretchOf(t, line));
    std::ranges::sort(stretches, {}, &glm::vec2::x);
    glm::vec2 whole = stretches[0];
    float gap = 0;
    for (const glm::vec2& stretch : stretches) {
      gap = std::max(gap, stretch.x - whole.y);
      whole.y = std::max(whole.y, stretch.y);
    }
    return {whole, gap};
  }

  void fitSection(std::span<const std::uint32_t> triangles, const Line& line, float length, LevelStrand& strand) const {
    const SectionFit section(line.axis,
                             areas_[*std::ranges::max_element(triangles, {}, [&](auto t) { return sizes_[t]; })]);
    std::array<float, SectionFit::kSides> halfWidths{};
    for (std::size_t side = 0; side < halfWidths.size(); ++side) {
      float facing = 0;
      float net = 0;
      glm::vec2 outline(1, -1);
      for (const std::uint32_t t : triangles) {
        const float shadow = glm::dot(areas_[t], section.sight(side));
        facing += std::abs(shadow);
        net += shadow;
        for (const glm::vec3& corner : corners_[t]) {
          const float at = glm::dot(corner - line.centroid, section.across(side));
          outline = {std::min(outline.x, at), std::max(outline.y, at)};
        }
      }
      // A closed surface covers each pixel twice, and a sheet once.
      halfWidths[side] = unitSteps_ * std::min((facing + std::abs(net)) / (2 * length), outline.y - outline.x) / 2;
    }
    section.fit(halfWidths, strand);
  }

  /// Triangles that are `inseparable` need not be alike along their length.
  bool tryStrand(std::span<const std::uint32_t> triangles, const Line& line, bool inseparable) {
    float reach = reachOf(triangles, line);
    if (!(reach <= 1)) return false;
    const auto [extent, gap] = extentOf(triangles, line);
    const float length = std::max(extent.y - extent.x, 1 / unitSteps_);
    reach = std::hypot(reach, gap / 2);
    const auto shade = [&](std::uint32_t t) { return shadeOf(patch_.triangles[t].colour); };
    const bool even = std::abs(extent.x + extent.y) / 2 <= std::max(1.0F, kMostLopsidedShare * length) &&
                      (length <= kMostMixedErrors || std::ranges::all_of(triangles, [&](std::uint32_t t) {
                         return shade(t) == shade(triangles[0]);
                       }));
    if (!(reach <= 1) || !(even || inseparable)) return false;

    const auto endAt = [&](float at) {
      return glm::dvec3(patch_.points[0]) + glm::dvec3(line.centroid + at * line.axis) * double{unitSteps_};
    };
    LevelStrand strand{
        .ends = {endAt(extent.x), endAt(extent.x + length)}, .part = patch_.part, .source = patch_.source};
    if (strand.ends[0] == strand.ends[1]) return false;
    fitSection(triangles, line, length, strand);
    strand.errorSteps = reach * unitSteps_ + std::max(patch_.errorSteps - strand.narrow, 0.0F) + kStrandSnapSteps;
    if (!(strand.errorSteps <= errorSteps_)) return false;
    ColourMean colour;
    for (const std::uint32_t t : triangles) colour.add(patch_.triangles[t].colour, sizes_[t]);
    strand.colour = colour.mean();
    strands_.push_back(strand);
    return true;
  }

  [[nodiscard]] float lengthOf(std::uint32_t edge) const {
    return glm::distance(corners_[edge / 3][edge % 3], corners_[edge / 3][nextCorner(edge) % 3]);
  }

  /// Two strands meet end to end, so triangles that share an edge longer than any width belong to the same one.
  void findSpans(std::span<const std::uint32_t> twins) {
    DisjointSets sets(corners_.size());
    for (std::uint32_t edge = 0; edge < twins.size(); ++edge) {
      if (twins[edge] < edge && lengthOf(edge) > 2) sets.join(edge / 3, twins[edge] / 3);
    }
    for (std::uint32_t t = 0; t < corners_.size(); ++t) spans_.push_back(sets.find(t));
    middles_.resize(corners_.size());
  }

  /// Halves the triangles along `line`, span by span, until each part is a strand.
  bool divide(std::span<std::uint32_t> triangles, const Line& line) {
    glm::vec2 range(std::numeric_limits<float>::max(), std::numeric_limits<float>::lowest());
    for (const std::uint32_t t : triangles) {
      if (spans_[t] != t) continue;
      const glm::vec2 stretch = stretchOf(t, line);
      middles_[t] = (stretch.x + stretch.y) / 2;
      range = {std::min(range.x, middles_[t]), std::max(range.y, middles_[t])};
    }
    const auto splitBy = [&](const auto& first) {
      return static_cast<std::size_t>(std::stable_partition(triangles.begin(), triangles.end(), first) -
                                      triangles.begin());
    };
    std::size_t middle = splitBy([&](std::uint32_t t) { return middles_[spans_[t]] < (range.x + range.y) / 2; });
    // Spans that lie side by side.
    if (middle == 0)
      middle = splitBy([&, first = spans_[triangles[0]]](std::uint32_t t) { return spans_[t] == first; });
    if (middle == triangles.size()) return take(triangles, line, true);
    return std::ranges::all_of(std::array{triangles.first(middle), triangles.subspan(middle)},
                               [&](auto half) {
                                 const Line own = lineOf(half);
                                 return take(half, own, false) || divide(half, own);
                               }) &&
           strands_.size() * kLeastTrianglesPerStrand <= corners_.size();
  }

  bool take(std::span<const std::uint32_t> triangles, const Line& line, bool inseparable) {
    if (!tryStrand(triangles, line, inseparable)) return false;
    for (const std::uint32_t t : triangles) owners_[t] = static_cast<std::uint32_t>(strands_.size());
    return true;
  }

  [[nodiscard]] bool touchTooMuch(std::span<const std::uint32_t> twins) const {
    std::vector<std::pair<std::uint32_t, std::uint32_t>> touches;
    for (std::uint32_t edge = 0; edge < twins.size(); ++edge) {
      if (twins[edge] < kBranchingEdge && owners_[edge / 3] < owners_[twins[edge] / 3])
        touches.emplace_back(owners_[edge / 3], owners_[twins[edge] / 3]);
    }
    std::ranges::sort(touches);
    const auto distinct = std::unique(touches.begin(), touches.end()) - touches.begin();
    return static_cast<double>(distinct) > kMostTouchesPerStrand * static_cast<double>(strands_.size());
  }

  [[nodiscard]] bool goesOnAlongside(std::span<const std::uint32_t> twins) const {
    float cut = 0;
    for (std::uint32_t edge = 0; edge < twins.size(); ++edge) {
      if (twins[edge] == kOpenEdge && patch_.cut[pointAt(patch_, edge)] != 0 &&
          patch_.cut[pointAt(patch_, nextCorner(edge))] != 0)
        cut += lengthOf(edge);
    }
    float length = 0;
    for (const LevelStrand& strand : strands_) length += glm::length(strand.along()) / unitSteps_;
    const bool wraps = glm::length(std::accumulate(areas_.begin(), areas_.end(), glm::vec3(0))) <
                       kWrappingShare * std::accumulate(sizes_.begin(), sizes_.end(), 0.0F);
    return cut > kMostCutShare * length + (wraps ? kTubeCutErrors : 0);
  }

  const LevelPatch& patch_;
  float errorSteps_;
  float unitSteps_;
  // For each triangle. Its span is named by the first triangle in it, for which `middles_` is set.
  std::vector<Corners> corners_;
  std::vector<glm::vec3> areas_;
  std::vector<float> sizes_;
  std::vector<std::uint32_t> spans_;
  std::vector<float> middles_;
  std::vector<std::uint32_t> owners_;
  std::vector<LevelStrand> strands_;
};

}  // namespace

void makeStrands(Level& level, float errorSteps, std::size_t leastTriangles) {
  const float reachSteps = errorSteps - kStrandSnapSteps;
  if (reachSteps <= 1) return;
  std::erase_if(level.patches, [&](const LevelPatch& patch) {
    if (patch.kind == SurfaceKind::kTransparent || patch.porous || patch.tile ||
        patch.triangles.size() < leastTriangles)
      return false;
    // A tube within its cover is left to `strandTubes`.
    if (patch.layering.hidden && !patch.centrelines.empty()) return false;
    const std::vector<LevelStrand> strands = Strander(patch, errorSteps, reachSteps).run();
    for (const LevelStrand& strand : strands) level.add(strand);
    return !strands.empty();
  });
}

}  // namespace gangway::packing
