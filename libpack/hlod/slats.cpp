#include "libpack/hlod/slats.h"

#include <algorithm>

#include "libbase/bytes.h"
#include "libbase/geometry/morton.h"

namespace gangway::packing {
namespace {

/// The mean pitch, in allowed distances. The borders between rows are moved at random by up to this share of it, or the
/// slats would beat against the pixels in broad bands. What is left of the distance is for the plate's thickness.
constexpr float kMostPitch = 1;
constexpr float kMostJitter = 0.4F;
/// The fill is found for stretches of a slat that are this many pitches long.
constexpr float kStretchPitches = 6;
constexpr float kMostStretches = 1 << 14;
/// A slat ends where the fill differs from its own by more than this.
constexpr float kMostFillChange = 0.3F;
/// One that is all but full is made this much too wide, so that it leaves no slit.
constexpr float kFullFill = 0.95F;
constexpr float kOverlappingFill = 1.05F;
constexpr float kMostSamplesPerTriangle = 512;

/// Slats run along this, as nearly as their plate allows. Neighbouring plates then agree, and in a building no slat
/// lies along a row of pixels, where all would hit or miss together. A strip of a few pitches has them run along it.
constexpr glm::vec3 kUsualRun(1, 0.55F, 0.62F);
constexpr float kLeastSlantingPitches = 4;

/// Rows of stretches across a plate. Places are from its centre, along the slats and across them.
class SlatGrid {
 public:
  SlatGrid(const OrientedBox& plate, float pitch) : plate_(plate), half_(plate.halfSize) {
    const glm::vec2 run(kUsualRun * plate.axes);
    if (2 * half_.y > kLeastSlantingPitches * pitch && glm::length(run) > 0.1F) run_ = glm::normalize(run);
    const glm::vec2 slant = glm::abs(run_);
    reach_ = {glm::dot(half_, slant), glm::dot(half_, glm::vec2(slant.y, slant.x))};
    const glm::vec2 counts = glm::ceil(2.0F * reach_ / (pitch * glm::vec2(kStretchPitches, 1)));
    if (counts.x * counts.y <= kMostStretches) counts_ = counts;
    size_ = 2.0F * reach_ / counts;
    for (int row = 0; row <= counts_.y; ++row) {
      const auto chance = static_cast<float>(hashOf(std::as_bytes(std::span(&row, 1))) % 1024) / 512 - 1;
      const float jitter = row == 0 || row == counts_.y ? 0 : kMostJitter * chance;
      borders_.push_back((static_cast<float>(row) + jitter) * size_.y - reach_.y);
    }
  }

  /// It has none if the plate is too large.
  [[nodiscard]] int rows() const { return counts_.y; }
  [[nodiscard]] int columns() const { return counts_.x; }
  [[nodiscard]] float pitch() const { return size_.y; }
  [[nodiscard]] float widthOf(int row) const { return borders_[row + 1] - borders_[row]; }
  [[nodiscard]] float middleOf(int row) const { return borders_[row] + widthOf(row) / 2; }
  [[nodiscard]] glm::vec3 across() const { return plate_.axes * glm::vec3(-run_.y, run_.x, 0); }
  [[nodiscard]] std::size_t stretchOf(const glm::vec3& point) const {
    const glm::vec2 flat((point - plate_.centre) * plate_.axes);
    const glm::vec2 place(glm::dot(flat, run_), run_.x * flat.y - run_.y * flat.x);
    const auto row = std::upper_bound(borders_.begin() + 1, borders_.end() - 1, place.y) - borders_.begin() - 1;
    return row * counts_.x + std::clamp(static_cast<int>((place.x + reach_.x) / size_.x), 0, counts_.x - 1);
  }
  /// How far along a line a column begins, or else the nearest that the line comes to that within the plate.
  [[nodiscard]] float startOf(float aside, int column) const {
    float at = static_cast<float>(column) * size_.x - reach_.x;
    const glm::vec2 middle = flatAt(aside, 0);
    for (int axis = 0; axis < 2; ++axis) {
      if (run_[axis] == 0) continue;
      const float slack = half_[axis] / std::abs(run_[axis]);
      at = std::clamp(at, -middle[axis] / run_[axis] - slack, -middle[axis] / run_[axis] + slack);
    }
    return at;
  }
  [[nodiscard]] glm::vec3 pointAt(float aside, float at) const {
    return plate_.centre + plate_.axes * glm::vec3(flatAt(aside, at), 0);
  }

 private:
  [[nodiscard]] glm::vec2 flatAt(float aside, float at) const { return at * run_ + aside * glm::vec2(-run_.y, run_.x); }

  const OrientedBox& plate_;
  glm::vec2 half_;
  /// Along the plate's own axes.
  glm::vec2 run_{1, 0};
  glm::vec2 reach_{0};
  glm::vec2 size_{0};
  glm::ivec2 counts_{0};
  std::vector<float> borders_;
};

/// The area that is covered in each stretch.
std::vector<float> shadowsOf(std::span<const Corners> triangles, const glm::vec3& normal, const SlatGrid& grid) {
  std::vector<float> shadows(static_cast<std::size_t>(grid.rows()) * grid.columns());
  float sum = 0;
  double taken = 0;
  for (const Corners& corners : triangles) {
    const float area = std::abs(glm::dot(vectorArea(corners), normal));
    const int samples =
        static_cast<int>(std::clamp(4 * boundsOf(corners).longestSide() / grid.pitch(), 1.0F, kMostSamplesPerTriangle));
    sum += area;
    for (int i = 0; i < samples; ++i) {
      const glm::vec3 chance(glm::fract(kEvenSpread * ++taken));
      const glm::vec3 at = glm::mix(corners[0], glm::mix(corners[1], corners[2], chance.y), std::sqrt(chance.x));
      shadows[grid.stretchOf(at)] += area / static_cast<float>(samples);
    }
  }
  const float scale = shadowOf(triangles, normal) / (sum + 1e-20F);
  for (float& shadow : shadows) shadow *= scale;
  return shadows;
}

}  // namespace

std::vector<Slat> slatsOf(std::span<const Corners> triangles, const OrientedBox& plate, float allowed) {
  const SlatGrid grid(plate, kMostPitch * allowed);
  if (grid.rows() == 0) return {};
  const std::vector<float> shadows = shadowsOf(triangles, plate.axes[2], grid);
  // The walls of the holes close them to a slanting eye.
  const float wallShare = shadowOf(triangles, grid.across()) / (4 * plate.halfSize.x * plate.halfSize.y);
  const float halfDepth = std::min(plate.halfSize.z, wallShare * grid.pitch() / 2);

  std::vector<Slat> slats;
  for (int row = 0; row < grid.rows(); ++row) {
    const auto areaOf = [&](int first, int end) {
      return std::abs(grid.startOf(grid.middleOf(row), end) - grid.startOf(grid.middleOf(row), first)) *
             grid.widthOf(row);
    };
    const std::span own = std::span(shadows).subspan(static_cast<std::size_t>(row) * grid.columns(), grid.columns());
    const float stretchArea = kStretchPitches * grid.pitch() * grid.widthOf(row);
    for (int first = 0, end = 0; first < grid.columns(); first = end) {
      float shadow = own[end++];
      // A stretch that the plate's rim leaves short is too small a sample to end a slat.
      const auto isAlike = [&](int column) {
        return std::min(areaOf(first, column), areaOf(column, column + 1)) < stretchArea / 2 ||
               std::abs(own[column] / areaOf(column, column + 1) - shadow / areaOf(first, column)) <= kMostFillChange;
      };
      while (end < grid.columns() && isAlike(end)) shadow += own[end++];
      if (!(areaOf(first, end) > 1e-3F * stretchArea)) continue;
      const float fill = shadow / areaOf(first, end);
      const float halfWidth = std::max(fill < kFullFill ? fill : kOverlappingFill, 1e-3F) * grid.widthOf(row) / 2;
      const auto cornerAt = [&](int column, float side) {
        const float aside = grid.middleOf(row) + side * halfWidth;
        return grid.pointAt(aside, grid.startOf(aside, column));
      };
      slats.push_back(
          {{cornerAt(first, 1), cornerAt(first, -1), cornerAt(end, -1), cornerAt(end, 1)}, halfWidth, halfDepth});
    }
  }
  return slats;
}

}  // namespace gangway::packing
