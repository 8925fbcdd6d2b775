#include "libidentity/census.h"

#include <algorithm>
#include <bit>
#include <charconv>
#include <cmath>

namespace gangway::identity {
namespace {

constexpr double kNearShare = 0.1;
/// Parts with as many triangles look alike if their spreads are in the same step of 1%.
constexpr double kSpreadSteps = 100;
constexpr std::uint64_t kAny = ~std::uint64_t{0};

/// A path as the hash of its stem and the number that ends it, which is 0 if none does.
using Counted = std::pair<std::uint64_t, std::uint64_t>;

Counted countIn(std::string_view path) {
  const std::size_t digits = path.find_last_not_of("0123456789") + 1;
  std::uint64_t number = 0;
  // P-101 is a tag, which a person gave it.
  if (path.substr(0, digits).ends_with('-') ||
      std::from_chars(path.data() + digits, path.data() + path.size(), number).ec != std::errc()) {
    return {hashOf(path), 0};
  }
  return {hashOf(path.substr(0, path.substr(0, digits).find_last_not_of("._ :#") + 1)), number};
}

std::vector<bool> inUnbrokenRuns(const std::vector<Counted>& names) {
  std::vector<Counted> sorted = names;
  std::ranges::sort(sorted);
  std::vector<bool> unbroken;
  unbroken.reserve(names.size());
  for (const auto& [stem, number] : names) {
    const auto first = std::ranges::lower_bound(sorted, Counted{stem, 0});
    const auto last = std::ranges::upper_bound(sorted, Counted{stem, kAny}) - 1;
    const auto steps = static_cast<std::uint64_t>(last - first);
    unbroken.push_back(first->second <= 1 && last->second > 0 && last->second - first->second == steps);
  }
  return unbroken;
}

std::vector<Digest> digestsOf(const Store& store, const SourceRecord& source, const Renaming& renaming,
                              std::vector<bool>& mayBeCounted) {
  std::vector<Digest> parts;
  std::vector<Counted> names;
  store.forEachPart(source, [&](const Part& part) {
    parts.push_back(digestOf(part, part.id, renaming));
    names.push_back(countIn(part.path));
  });
  parts.shrink_to_fit();
  mayBeCounted = inUnbrokenRuns(names);
  return parts;
}

glm::dvec3 marginOf(const Digest& part, const Comparison& comparison) {
  return (part.bounds.empty() ? glm::dvec3(0) : kNearShare * part.bounds.size()) + 2 * comparison.toleranceMetres();
}

bool isTwin(const Digest& a, const Digest& b, const Comparison& comparison) {
  return a.pathHash == b.pathHash && Census::sameLabels(a, b) && comparison.sameGeometry(a, b);
}

}  // namespace

std::uint64_t Census::identifierOf(const Digest& part) {
  return part.identifierHash != 0 ? part.identifierHash : part.identified ? part.id : 0;
}

std::uint64_t Census::labelsOf(const Digest& part) {
  return part.propertiesHash + std::bit_cast<std::uint32_t>(part.colour);
}

Census::Pair Census::shapeOf(const Digest& part) {
  const double step = std::floor(kSpreadSteps * std::log(part.signature.spreadMetres) + 0.5);
  return {part.triangles, std::bit_cast<std::uint64_t>(step)};
}

bool Census::nearlyInPlace(const Digest& earlier, const Digest& part, const Comparison& comparison) {
  const glm::dvec3 gone =
      glm::max(glm::abs(part.bounds.min - earlier.bounds.min), glm::abs(part.bounds.max - earlier.bounds.max));
  return glm::all(glm::lessThanEqual(gone, marginOf(earlier, comparison)));
}

Census::Census(const Store& store, const SourceRecord& source, const Renaming& renaming)
    : parts_(digestsOf(store, source, renaming, mayBeCounted_)) {
  const Digest* previous = nullptr;
  for (const std::uint32_t at : byPlacement_.between({0, 0}, {kAny, kAny})) {
    const Digest& part = parts_[at];
    if (previous != nullptr && previous->pathHash == part.pathHash) {
      placementsSums_.try_emplace(part.pathHash, previous->signature.placementHash).first->second +=
          part.signature.placementHash;
    }
    previous = &part;
  }
}

std::vector<const Digest*> Census::around(const Digest& part, const Comparison& comparison) const {
  const double position = positionOf(part);
  const double reach = spanOf(marginOf(part, comparison));
  std::vector<const Digest*> found;
  for (const std::uint32_t at : byPosition_.between(position - reach, position + reach)) {
    if (nearlyInPlace(part, parts_[at], comparison)) found.push_back(&parts_[at]);
  }
  return found;
}

Census::Namesakes Census::namesakesOf(const Digest& part) const {
  const auto all = byPlacement_.between({part.pathHash, 0}, {part.pathHash, kAny});
  if (all.size() > 1) return {all.size(), placementsSums_.at(part.pathHash)};
  return {all.size(), all.empty() ? 0 : parts_[all.front()].signature.placementHash};
}

Rivals Census::rivalsOf(const Digest& part, const Comparison& comparison) const {
  const Namesakes namesakes = namesakesOf(part);
  Rivals rivals{.sharers = part.identified ? byIdentifier_.like(part).size() : 0,
                .namesakes = namesakes.count,
                .alike = byLabels_.like(part).size(),
                .lookalikes = byShape_.like(part).size(),
                .series = part.seriesHash != 0 ? bySeries_.like(part).size() : 0,
                .placementsSum = namesakes.placementsSum};
  for (const Digest* other : around(part, comparison)) {
    rivals.neighbours += other->pathHash == part.pathHash ? 1 : 0;
    rivals.coincident += comparison.sameGeometry(part, *other) ? 1 : 0;
    rivals.twins += isTwin(part, *other, comparison) ? 1 : 0;
  }
  return rivals;
}

std::optional<Evidence::OfPart> Census::evidenceOf(PartId id, const Comparison& comparison) const {
  const auto found = byId_.with(id);
  if (found.empty()) return std::nullopt;
  const Digest& part = parts_[found.front()];
  Evidence::OfPart evidence{part, rivalsOf(part, comparison)};
  evidence.digest.ticket = 0;
  if (evidence.rivals.twins == 1) return evidence;
  for (const Digest* other : around(part, comparison))
    evidence.rank += other < &part && isTwin(part, *other, comparison) ? 1 : 0;
  return evidence;
}

std::vector<const Digest*> Census::candidatesFor(const Evidence::OfPart& earlier, const Comparison& comparison) const {
  const Digest& part = earlier.digest;
  const std::uint64_t othersSum = earlier.rivals.placementsSum - part.signature.placementHash;
  std::vector<const Digest*> found = around(part, comparison);
  for (const std::span<const std::uint32_t> some :
       {byIdentifier_.like(part), byLabels_.like(part), byLabels_.between({part.pathHash, 0}, {part.pathHash, kAny}),
        byPlacement_.with({part.pathHash, namesakesOf(part).placementsSum - othersSum})}) {
    if (some.size() == 1) found.push_back(&parts_[some.front()]);
  }
  std::ranges::sort(found);
  found.erase(std::unique(found.begin(), found.end()), found.end());
  return found;
}

}  // namespace gangway::identity
