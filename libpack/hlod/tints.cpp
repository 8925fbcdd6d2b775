#include "libpack/hlod/tints.h"

#include <algorithm>
#include <bit>

#include "libbase/geometry/morton.h"
#include "libpack/hlod/level.h"

namespace gangway::packing {
namespace {

constexpr std::size_t kPointsPerBorderPoint = 4;
/// An area is plain if no channel ranges over more than this, out of 255.
constexpr int kPlainRange = 20;

std::vector<TintCell> cellsOf(const Patch& patch, std::span<const glm::vec3> positions, float sideSteps) {
  const auto cornersOf = [&](std::uint32_t t) { return Triangulation{positions}.cornersOf(patch.triangles[t].points); };
  const auto centreOf = [&](std::uint32_t t) {
    const auto [a, b, c] = cornersOf(t);
    return (a + b + c) / 3.0F;
  };
  std::vector<std::pair<std::uint64_t, std::uint32_t>> codes;
  codes.reserve(patch.triangles.size());
  for (std::uint32_t t = 0; t < patch.triangles.size(); ++t)
    codes.emplace_back(mortonCodeOf(GridPoint(centreOf(t) / sideSteps)), t);
  std::ranges::sort(codes);

  std::vector<TintCell> cells;
  for (auto next = codes.begin(); next != codes.end();) {
    TintCell cell{next->first, {}, patch.triangles[next->second].points[0]};
    const glm::vec3 centre = (glm::floor(centreOf(next->second) / sideSteps) + 0.5F) * sideSteps;
    ColourMean colour;
    for (; next != codes.end() && next->first == cell.code; ++next) {
      colour.add(patch.triangles[next->second].colour, glm::length(vectorArea(cornersOf(next->second))) + 1);
      for (const std::uint32_t point : patch.triangles[next->second].points) {
        if (glm::distance(positions[point], centre) < glm::distance(positions[cell.point], centre)) cell.point = point;
      }
    }
    cell.colour = colour.mean();
    cells.push_back(cell);
  }
  return cells;
}

bool isPlain(std::span<const TintCell> cells) {
  glm::ivec4 least(255);
  glm::ivec4 most(0);
  for (const TintCell& cell : cells) {
    least = glm::min(least, glm::ivec4(std::bit_cast<glm::u8vec4>(cell.colour)));
    most = glm::max(most, glm::ivec4(std::bit_cast<glm::u8vec4>(cell.colour)));
  }
  return glm::all(glm::lessThanEqual(most - least, glm::ivec4(kPlainRange)));
}

/// Halves `cells` until each part is plain, and pins a point in each.
void pinParts(std::span<const TintCell> cells, std::vector<std::uint32_t>& pins) {
  if (isPlain(cells)) return pins.push_back(cells[cells.size() / 2].point);
  const std::uint64_t bit = std::bit_floor(cells.front().code ^ cells.back().code);
  const auto middle = std::ranges::partition_point(cells, [&](const TintCell& cell) { return (cell.code & bit) == 0; });
  pinParts({cells.begin(), middle}, pins);
  pinParts({middle, cells.end()}, pins);
}

}  // namespace

bool isOneColour(const Patch& patch) {
  return std::ranges::all_of(patch.triangles,
                             [&](const Patch::Triangle& each) { return each.colour == patch.triangles[0].colour; });
}

bool isMottled(const Patch& patch) {
  if (isOneColour(patch)) return false;
  constexpr std::uint32_t kUnseen = ~0U;
  constexpr std::uint32_t kBorder = kUnseen - 1;
  std::vector<std::uint32_t> shades(patch.points.size(), kUnseen);
  for (const Patch::Triangle& triangle : patch.triangles) {
    const std::uint32_t shade = shadeOf(triangle.colour);
    for (const std::uint32_t point : triangle.points)
      shades[point] = shades[point] == kUnseen || shades[point] == shade ? shade : kBorder;
  }
  return static_cast<std::size_t>(std::ranges::count(shades, kBorder)) * kPointsPerBorderPoint > shades.size();
}

TintPlan pinTints(const Patch& patch, std::span<const glm::vec3> positions, float errorSteps) {
  TintPlan plan{.keepsBorders = false, .errorSteps = errorSteps};
  plan.cells = cellsOf(patch, positions, 2 * errorSteps);
  if (!isPlain(plan.cells)) pinParts(plan.cells, plan.pins);
  return plan;
}

void applyTints(const TintPlan& plan, const Triangulation& after, std::span<Colour> colours) {
  for (std::size_t t = 0; t < colours.size(); ++t) {
    const auto [a, b, c] = after.cornersOf(after.triangles[t]);
    const std::uint64_t code = mortonCodeOf(GridPoint((a + b + c) / (3 * 2 * plan.errorSteps)));
    const auto cell = std::ranges::lower_bound(plan.cells, code, {}, &TintCell::code);
    if (cell != plan.cells.end() && cell->code == code) colours[t] = cell->colour;
  }
}

}  // namespace gangway::packing
