#include "formats/store/point_codec.h"

#include <meshoptimizer.h>

#include <algorithm>
#include <array>

#include "formats/store/meshopt_codec.h"

namespace gangway::inline formats {
namespace {

// CAD meshes repeat themselves: ring after ring of a pipe, bolt after bolt of a flange. So each step from one point
// to the next is predicted by the step some way back, and each block of points names the distance that suits it.
constexpr std::size_t kBlockPoints = 16;
constexpr std::size_t kMaxDistance = 255;
constexpr int kMaxShift = 32;

/// Arithmetic on these wraps, so any residual decodes to some point.
using Step = glm::vec<3, std::uint32_t>;
using Digits = std::array<std::uint8_t, sizeof(Step)>;

/// Roughly the bits that a residual takes.
unsigned bitsFor(const Step& residual) {
  const auto bits = [](std::uint32_t value) {
    return static_cast<unsigned>(std::bit_width((value << 1) ^ (0U - (value >> 31))));
  };
  return bits(residual.x) + bits(residual.y) + bits(residual.z);
}

Step predict(std::span<const Step> steps, std::size_t index, std::size_t distance) {
  return distance == 0 || distance > index ? Step{0} : steps[index - distance];
}

std::size_t bestDistance(std::span<const Step> steps, std::size_t first, std::size_t end, std::size_t previous) {
  std::size_t best = 0;
  unsigned bestBits = ~0U;
  const auto consider = [&](std::size_t distance) {
    unsigned bits = 0;
    for (std::size_t i = first; i < end && bits < bestBits; ++i)
      bits += bitsFor(steps[i] - predict(steps, i, distance));
    if (bits >= bestBits) return;
    best = distance;
    bestBits = bits;
  };
  consider(previous);
  consider(0);
  // A distance is worth a full trial only if it predicts the block's middle step to within rounding.
  const std::size_t middle = (first + end) / 2;
  for (std::size_t distance = 1; distance <= std::min(kMaxDistance, middle); ++distance) {
    const Step shifted = steps[middle] - steps[middle - distance] + 4U;
    if ((shifted.x | shifted.y | shifted.z) < 8) consider(distance);
  }
  return best;
}

// meshoptimizer's vertex codec packs the difference between each byte and the same byte of the vertex before. It is
// given running sums of the residuals' digits, from -128 to 127, so that what it packs is those digits.
constexpr std::uint32_t kDigitBias = 0x80808080;

Digits addDigits(Digits sums, const Step& residual) {
  const auto digits = std::bit_cast<Digits>((residual + kDigitBias) ^ kDigitBias);
  for (std::size_t i = 0; i < sums.size(); ++i) sums[i] += digits[i];
  return sums;
}

Step residualBetween(const Digits& before, Digits after) {
  for (std::size_t i = 0; i < after.size(); ++i) after[i] -= before[i];
  return (std::bit_cast<Step>(after) ^ kDigitBias) - kDigitBias;
}

}  // namespace

void encodeGridPoint(const GridPoint& point, ByteWriter& out) {
  for (int axis = 0; axis < 3; ++axis) out.signedVarint(point[axis]);
}

GridPoint decodeGridPoint(ByteReader& in) {
  GridPoint point;
  for (int axis = 0; axis < 3; ++axis) {
    point[axis] = in.signedVarint();
    require(point[axis] >= -2 * Grid::kLimitSteps && point[axis] <= 2 * Grid::kLimitSteps, "a point is off the grid");
  }
  return point;
}

std::vector<glm::ivec3> encodePoints(std::span<const GridPoint> points, ByteWriter& out) {
  GridBox bounds;
  for (const GridPoint& point : points) bounds.add(point);
  const GridPoint origin = bounds.empty() ? GridPoint{0} : bounds.centre();
  std::int64_t shift = 0;
  while (!bounds.empty() && (bounds.longestSide() >> shift) > (std::int64_t{1} << 31)) ++shift;

  std::vector<Step> steps;
  steps.reserve(points.size());
  std::vector<glm::ivec3> offsets;
  offsets.reserve(points.size());
  Step last{0};
  for (const GridPoint& point : points) {
    // Division rounds toward the origin, which keeps the point inside the node's bounds.
    const Step offset(shift == 0 ? point - origin : (point - origin) / (std::int64_t{1} << shift));
    steps.push_back(offset - last);
    last = offset;
    offsets.emplace_back(offset);
  }

  std::vector<std::uint8_t> distances;
  std::vector<Digits> sums(points.size());
  for (std::size_t first = 0; first < points.size(); first += kBlockPoints) {
    const std::size_t end = std::min(first + kBlockPoints, points.size());
    const std::size_t distance = bestDistance(steps, first, end, distances.empty() ? 0 : distances.back());
    distances.push_back(static_cast<std::uint8_t>(distance));
    for (std::size_t i = first; i < end; ++i) {
      sums[i] = addDigits(i == 0 ? Digits{} : sums[i - 1], steps[i] - predict(steps, i, distance));
    }
  }

  encodeGridPoint(origin, out);
  out.varint(static_cast<std::uint64_t>(shift));
  out.varint(points.size());
  out.array(distances);
  out.array(encodeVertexBuffer(std::as_bytes(std::span(sums)), sizeof(Digits)));
  return offsets;
}

DecodedPoints decodePoints(ByteReader& in, const Grid& grid, std::size_t mostPoints) {
  DecodedPoints points{grid.metresOf(decodeGridPoint(in))};
  const auto unitMetres = static_cast<float>(std::ldexp(grid.stepMetres(), static_cast<int>(in.varintUpTo(kMaxShift))));
  std::vector<Digits> sums(in.varintUpTo(mostPoints));
  const auto distances = in.array<std::uint8_t>();
  const auto encoded = in.array<unsigned char>();
  require(distances.size() == (sums.size() + kBlockPoints - 1) / kBlockPoints &&
              meshopt_decodeVertexBuffer(sums.data(), sums.size(), sizeof(Digits), encoded.data(), encoded.size()) == 0,
          "its points do not decode");

  std::vector<Step> steps(sums.size());
  points.offsets.resize(sums.size());
  points.units.resize(sums.size());
  Step offset{0};
  for (std::size_t i = 0; i < sums.size(); ++i) {
    steps[i] =
        residualBetween(i == 0 ? Digits{} : sums[i - 1], sums[i]) + predict(steps, i, distances[i / kBlockPoints]);
    offset += steps[i];
    points.units[i] = offset;
    points.offsets[i] = glm::vec3(points.units[i]) * unitMetres;
  }
  return points;
}

}  // namespace gangway::inline formats
