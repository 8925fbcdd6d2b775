#include "libidentity/contents.h"

#include <set>

#include "libidentity/digest.h"

namespace gangway::identity {
namespace {

/// These give the share of a source that remains to about 6%.
constexpr std::size_t kSourceSamples = 64;
/// Boxes are compared on a grid that is coarser than an exporter's rounding, and whose lines miss all round numbers.
constexpr double kPlaceStepMetres = 0.001;
constexpr double kPlaceOffsetSteps = 0.3183;

}  // namespace

void forEachEntry(const Store& store, const SourceRecord& source,
                  const std::function<void(const TreeEntry&, std::uint32_t)>& visit) {
  std::uint32_t at = 0;
  for (const ChunkKey page : source.partPages) {
    for (const TreeEntry& entry : store.readEntries(page, at)) visit(entry, at++);
  }
}

Sample sampleOf(const TreeEntry& part) {
  const auto steps = [](const glm::dvec3& metres) { return glm::floor(metres / kPlaceStepMetres + kPlaceOffsetSteps); };
  const std::array corners{steps(part.bounds.min), steps(part.bounds.max)};
  return {identifierHashOf(part.identified, part.properties), hashOf(std::as_bytes(std::span(corners)), part.triangles),
          isPositional(part.name) ? 0 : hashOf(part.name)};
}

void Sampler::add(const Sample& part) {
  ++parts_;
  const std::uint64_t key = part.placeHash ^ part.nameHash;
  if (least_.size() == most_ && key >= least_.rbegin()->first) return;
  least_.emplace(key, part);
  if (least_.size() > most_) least_.erase(std::prev(least_.end()));
}

Contents Sampler::contents() const {
  Contents contents{parts_};
  for (const auto& [key, sample] : least_) contents.samples.push_back(sample);
  return contents;
}

Contents contentsOf(const Store& store, const SourceRecord& source) {
  Sampler sampler(kSourceSamples);
  forEachEntry(store, source, [&](const TreeEntry& entry, std::uint32_t /*at*/) {
    if (entry.triangles > 0) sampler.add(sampleOf(entry));
  });
  return sampler.contents();
}

bool isSamePart(const Sample& before, std::uint64_t beforeStem, const Sample& after, std::uint64_t afterStem) {
  if (before.identifierHash != 0 && before.identifierHash == after.identifierHash) return true;
  return before.placeHash == after.placeHash &&
         (before.nameHash == after.nameHash || (before.nameHash == beforeStem && after.nameHash == afterStem));
}

RemainsFinder::RemainsFinder(std::vector<const SourceEvidence*> earlier) : earlier_(std::move(earlier)) {
  for (std::size_t source = 0; source < earlier_.size(); ++source) {
    stems_.push_back(hashOf(stemOf(earlier_[source]->name)));
    const std::vector<Sample>& samples = earlier_[source]->contents.samples;
    for (std::size_t i = 0; i < samples.size(); ++i) {
      samples_.emplace(samples[i].placeHash, std::pair(source, i));
      if (samples[i].identifierHash != 0) samples_.emplace(samples[i].identifierHash, std::pair(source, i));
    }
  }
}

std::map<std::size_t, double> RemainsFinder::sharesIn(const Store& store, const SourceRecord& source) const {
  const std::uint64_t stem = hashOf(stemOf(source.name));
  std::map<std::size_t, std::set<std::size_t>> found;
  forEachEntry(store, source, [&](const TreeEntry& entry, std::uint32_t /*at*/) {
    if (entry.triangles == 0) return;
    const Sample part = sampleOf(entry);
    for (const std::uint64_t key : {part.placeHash, part.identifierHash}) {
      for (auto [match, end] = samples_.equal_range(key); match != end; ++match) {
        const auto [earlier, i] = match->second;
        if (isSamePart(earlier_[earlier]->contents.samples[i], stems_[earlier], part, stem)) found[earlier].insert(i);
      }
    }
  });
  std::map<std::size_t, double> shares;
  for (const auto& [earlier, samples] : found) {
    const std::size_t all = earlier_[earlier]->contents.samples.size();
    shares[earlier] = static_cast<double>(samples.size()) / static_cast<double>(all);
  }
  return shares;
}

}  // namespace gangway::identity
