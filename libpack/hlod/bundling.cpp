#include "libpack/hlod/bundling.h"

#include <algorithm>
#include <glm/mat3x3.hpp>
#include <optional>
#include <utility>

#include "libbase/geometry/morton.h"

namespace gangway::packing {
namespace {

/// Two strands that can join have ends within two errors of each other. Such ends are looked for among the next few
/// along a space-filling curve, which is shifted for each round, so that what one round parts the next finds.
constexpr std::size_t kEndsAhead = 4;
constexpr double kCellsPerError = 2;
constexpr int kMostRounds = 16;
/// After these, only the strands that the round before has made are tried.
constexpr int kFullRounds = 2;
/// The rounds end with one that joins fewer than one strand in this many.
constexpr std::size_t kStrandsPerJoin = 24;

/// The axis for two strands together. Places are from the middle of the first.
struct SharedAxis {
  glm::vec3 centroid;
  glm::vec3 axis;
  /// The stretch of it that each lies along, from the centroid.
  std::array<glm::vec2, 2> stretches;
  float errorSteps;

  [[nodiscard]] glm::vec2 whole() const {
    return {std::min(stretches[0].x, stretches[1].x), std::max(stretches[0].y, stretches[1].y)};
  }
};

float overlapOf(const glm::vec2& first, const glm::vec2& second) {
  return std::min(first.y, second.y) - std::max(first.x, second.x);
}

/// Of the sum of each vector's outer square, by its weight. A few steps of the power method are enough, since the axis
/// matters little where it is ill defined.
glm::vec3 principalAxisOf(const glm::mat3& vectors, const glm::vec3& weights) {
  const auto sizeOf = [&](int i) { return weights[i] * glm::dot(vectors[i], vectors[i]); };
  glm::vec3 axis = vectors[sizeOf(0) > std::max(sizeOf(1), sizeOf(2)) ? 0 : sizeOf(1) > sizeOf(2) ? 1 : 2];
  for (int step = 0; step < 2; ++step) axis = vectors * (weights * (axis / (glm::length(axis) + 1e-30F) * vectors));
  const float length = glm::length(axis);
  return length > 1e-15F ? axis / length : glm::vec3(1, 0, 0);
}

std::optional<SharedAxis> sharedAxisOf(const LevelStrand& first, const LevelStrand& second, float errorSteps) {
  // In errors, so that no power of a length overflows.
  const std::array strands{&first, &second};
  const glm::vec3 between = glm::vec3(second.middle() - first.middle()) / errorSteps;
  const std::array alongs{first.along() / errorSteps, second.along() / errorSteps};
  const float share = second.weight() / (first.weight() + second.weight());
  const glm::vec3 centroid = share * between;
  const glm::vec3 axis =
      principalAxisOf({between, alongs[0], alongs[1]}, {share * (1 - share), (1 - share) / 12, share / 12});
  SharedAxis shared{centroid * errorSteps, axis, {}, 0};
  std::array<float, 2> asides{};
  for (std::size_t i = 0; i < 2; ++i) {
    const glm::vec3 middle = (i == 0 ? glm::vec3(0) : between) - centroid;
    asides[i] = errorSteps * std::max(glm::length(glm::cross(middle - alongs[i] / 2.0F, axis)),
                                      glm::length(glm::cross(middle + alongs[i] / 2.0F, axis)));
    // One that lies across the axis takes up its own width of it.
    const float half = std::max(std::abs(glm::dot(alongs[i], axis)) / 2 * errorSteps,
                                std::min(strands[i]->narrow, glm::length(strands[i]->along()) / 2));
    shared.stretches[i] = glm::dot(middle, axis) * errorSteps + glm::vec2(-half, half);
  }
  const glm::vec2 whole = shared.whole();
  const float common = overlapOf(shared.stretches[0], shared.stretches[1]);
  // Two that lay side by side leave a gap as wide as their whole distance, through which a bank of tubes would leak.
  const float charge = 1 + std::max(common, 0.0F) / (whole.y - whole.x + 1e-6F);
  shared.errorSteps = std::max(charge * asides[0] + first.errorSteps, charge * asides[1] + second.errorSteps) +
                      std::max(-common, 0.0F) / 2;
  const bool even = std::abs(whole.x + whole.y) / 2 <= std::max(errorSteps, kMostLopsidedShare * (whole.y - whole.x));
  return even && shared.errorSteps <= errorSteps ? std::optional(shared) : std::nullopt;
}

LevelStrand joined(const LevelStrand& first, const LevelStrand& second, const SharedAxis& shared) {
  const std::array strands{&first, &second};
  const glm::vec3 between(second.middle() - first.middle());
  const glm::vec2 whole = shared.whole();
  const float length = std::max(whole.y - whole.x, 1.0F);
  const float common = std::max(overlapOf(shared.stretches[0], shared.stretches[1]), 0.0F);

  LevelStrand result = first.weight() >= second.weight() ? first : second;
  const SectionFit section(shared.axis, result.narrow < result.broad ? result.across : between);
  std::array<float, SectionFit::kSides> halfWidths{};
  // What one hides of the other counts only as far as it does so from every side. From one side alone, the next
  // neighbour would hide it anyway, and to narrow them there would open a grating to every slanting eye.
  float hiddenShare = 1;
  for (std::size_t side = 0; side < halfWidths.size(); ++side) {
    float shadow = 1e-20F;
    // One that slants fills only some of the band that it crosses.
    float density = 1;
    std::array<glm::vec2, 2> bands{};
    for (std::size_t i = 0; i < 2; ++i) {
      const float own = strands[i]->shadow(section.sight(side));
      const float halfWidth = own / (2 * (shared.stretches[i].y - shared.stretches[i].x) + 1e-6F);
      const float half = halfWidth + std::abs(glm::dot(strands[i]->along(), section.across(side))) / 4;
      shadow += own;
      density *= halfWidth / (half + 1e-20F);
      bands[i] = (i == 0 ? 0 : glm::dot(between, section.across(side))) + glm::vec2(-half, half);
    }
    halfWidths[side] = shadow / (2 * length);
    hiddenShare = std::min(hiddenShare, common * std::max(overlapOf(bands[0], bands[1]), 0.0F) * density / shadow);
  }
  const float widest = std::max({shared.errorSteps, first.broad, second.broad});
  for (float& halfWidth : halfWidths) halfWidth = std::min((1 - hiddenShare) * halfWidth, widest);
  section.fit(halfWidths, result);

  const glm::dvec3 start = first.middle() + glm::dvec3(shared.centroid + whole.x * shared.axis);
  result.ends = {start, start + glm::dvec3(length * shared.axis)};
  result.errorSteps = shared.errorSteps;
  ColourMean colour;
  for (const LevelStrand* strand : strands) colour.add(strand->colour, strand->weight());
  result.colour = colour.mean();
  return result;
}

struct Pairing {
  float errorSteps;
  std::uint32_t first;
  std::uint32_t second;

  auto operator<=>(const Pairing&) const = default;
};

/// In each, one strand is among the first `untried`.
std::vector<Pairing> findPairings(std::span<const LevelStrand> strands, std::size_t untried, float errorSteps,
                                  bool mixed, int round) {
  struct End {
    SourceId source;
    std::uint32_t shade;
    std::uint64_t code;
    /// Twice its strand's number, and 1 more for the second end.
    std::uint32_t number;

    auto operator<=>(const End&) const = default;
  };
  const glm::dvec3 shift = glm::fract(kEvenSpread * static_cast<double>(round)) * 64.0;
  std::vector<End> ends;
  ends.reserve(2 * strands.size());
  for (const LevelStrand& strand : strands) {
    for (const glm::dvec3& end : strand.ends) {
      const GridPoint cell(glm::floor(end * (kCellsPerError / errorSteps) + shift));
      ends.push_back({mixed ? 0 : strand.source, mixed ? 0 : shadeOf(strand.colour), mortonCodeOf(cell),
                      static_cast<std::uint32_t>(ends.size())});
    }
  }
  std::ranges::sort(ends);

  std::vector<std::uint64_t> pairs;
  const auto placeOf = [&](const End& end) { return strands[end.number / 2].ends[end.number % 2]; };
  for (auto end = ends.begin(); end != ends.end(); ++end) {
    for (auto other = end + 1; other != ends.end() && static_cast<std::size_t>(other - end) <= kEndsAhead; ++other) {
      if (other->source != end->source || other->shade != end->shade) break;
      const auto [first, second] = std::minmax({end->number / 2, other->number / 2});
      if (first != second && first < untried && glm::distance(placeOf(*end), placeOf(*other)) <= 2 * errorSteps)
        pairs.push_back(std::uint64_t{first} << 32 | second);
    }
  }
  std::ranges::sort(pairs);
  pairs.erase(std::unique(pairs.begin(), pairs.end()), pairs.end());
  std::vector<Pairing> pairings;
  for (const std::uint64_t pair : pairs) {
    const auto first = static_cast<std::uint32_t>(pair >> 32);
    const auto second = static_cast<std::uint32_t>(pair);
    if (const std::optional<SharedAxis> shared = sharedAxisOf(strands[first], strands[second], errorSteps))
      pairings.push_back({shared->errorSteps, first, second});
  }
  std::ranges::sort(pairings);
  return pairings;
}

}  // namespace

void bundleStrands(Level& level, float errorSteps, bool mixed) {
  std::size_t joins = 0;
  for (int round = 0; round < kMostRounds && level.strands.size() > 1; ++round) {
    const std::vector<Pairing> pairings =
        findPairings(level.strands, round < kFullRounds ? SIZE_MAX : joins, errorSteps, mixed, round);
    const std::vector<LevelStrand> before = std::exchange(level.strands, {});
    std::vector<bool> taken(before.size());
    for (const auto& [cost, first, second] : pairings) {
      if (taken[first] || taken[second]) continue;
      const std::optional<SharedAxis> shared = sharedAxisOf(before[first], before[second], errorSteps);
      if (!shared) continue;
      taken[first] = taken[second] = true;
      level.add(joined(before[first], before[second], *shared));
      level.merged = level.merged || before[first].part != before[second].part;
      level.mixed = level.mixed || before[first].source != before[second].source;
    }
    joins = level.strands.size();
    for (std::size_t i = 0; i < before.size(); ++i) {
      if (!taken[i]) level.strands.push_back(before[i]);
    }
    if (round + 1 >= kFullRounds && joins * kStrandsPerJoin < before.size()) break;
  }
}

}  // namespace gangway::packing
