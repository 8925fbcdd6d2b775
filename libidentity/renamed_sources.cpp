#include "libidentity/renamed_sources.h"

#include <algorithm>
#include <set>

#include "libidentity/contents.h"
#include "libidentity/revisions.h"

namespace gangway::identity {
namespace {

/// How much of a source must remain, and how much if the new name reads like a revision of the old.
constexpr double kLeastShare = 0.5;
constexpr double kLeastShareIfRevised = 0.25;
/// With less than this of the new source coming from the old, the old one was merged into it.
constexpr double kLeastShareOfHeir = 0.1;

/// How much of the shorter name, from its start, the two have in common.
double likeness(const std::string& before, const std::string& after) {
  const auto common = static_cast<double>(std::ranges::mismatch(before, after).in1 - before.begin());
  return common / static_cast<double>(std::max<std::size_t>(std::min(before.size(), after.size()), 1));
}

bool readsAsRevision(const std::string& before, const std::string& after) {
  return withoutRevision(std::filesystem::path(before).stem()) == withoutRevision(std::filesystem::path(after).stem());
}

struct Claim {
  /// The share of each that is in the other, and then the names' likeness.
  std::array<double, 3> strength;
  std::size_t gone;
  const SourceRecord* source;
};

std::vector<Claim> claimsOf(const std::vector<const SourceEvidence*>& gone, const Store& store,
                            const std::vector<const SourceRecord*>& candidates) {
  std::vector<Claim> claims;
  const RemainsFinder finder(gone);
  for (const SourceRecord* source : candidates) {
    for (const auto& [i, share] : finder.sharesIn(store, *source)) {
      const double ofHeir = share * static_cast<double>(gone[i]->contents.parts) / static_cast<double>(source->parts);
      const double least = readsAsRevision(gone[i]->name, source->name) ? kLeastShareIfRevised : kLeastShare;
      if (share < least || ofHeir < kLeastShareOfHeir) continue;
      claims.push_back({{share, std::min(ofHeir, 1.0), likeness(gone[i]->name, source->name)}, i, source});
    }
  }
  std::ranges::stable_sort(claims, std::greater{}, &Claim::strength);
  return claims;
}

std::vector<const SourceRecord*> onlyIn(const Store& store, const Store& other) {
  std::set<std::string_view> names;
  for (const SourceRecord& source : other.manifest().sources) names.insert(source.name);
  std::vector<const SourceRecord*> sources;
  for (const SourceRecord& source : store.manifest().sources) {
    if (!names.contains(source.name)) sources.push_back(&source);
  }
  return sources;
}

}  // namespace

std::vector<Heir> heirsOf(const std::vector<const SourceEvidence*>& gone, const Store& store,
                          const std::vector<const SourceRecord*>& candidates) {
  std::vector<Heir> heirs(gone.size());
  if (gone.empty()) return heirs;
  const std::vector<Claim> claims = claimsOf(gone, store, candidates);
  std::set<const SourceRecord*> taken;
  // Claims of one strength are heard together, and any that compete cancel each other.
  for (auto next = claims.begin(); next != claims.end();) {
    std::vector<Claim> open;
    std::map<std::size_t, int> ofGone;
    std::map<const SourceRecord*, int> ofSource;
    for (const auto strength = next->strength; next != claims.end() && next->strength == strength; ++next) {
      const Heir& heir = heirs[next->gone];
      if (heir.source != nullptr || heir.disputed || taken.contains(next->source)) continue;
      open.push_back(*next);
      ++ofGone[next->gone];
      ++ofSource[next->source];
    }
    for (const Claim& claim : open) {
      const bool alone = ofGone[claim.gone] == 1 && ofSource[claim.source] == 1;
      heirs[claim.gone] = {alone ? claim.source : nullptr, !alone};
      taken.insert(claim.source);
    }
  }
  return heirs;
}

bool hasFailed(const Store& store, const std::string& source) {
  return std::ranges::any_of(store.manifest().omitted,
                             [&](const Omission& omission) { return !omission.part && omission.source == source; });
}

std::map<std::string, std::string> renamedSources(const Store& before, const Store& after) {
  const std::vector<const SourceRecord*> candidates = onlyIn(after, before);
  if (candidates.empty()) return {};
  std::vector<SourceEvidence> evidence;
  for (const SourceRecord* source : onlyIn(before, after)) {
    if (!hasFailed(after, source->name)) evidence.push_back({source->name, contentsOf(before, *source)});
  }
  std::vector<const SourceEvidence*> gone;
  gone.reserve(evidence.size());
  for (const SourceEvidence& source : evidence) gone.push_back(&source);
  const std::vector<Heir> heirs = heirsOf(gone, after, candidates);
  std::map<std::string, std::string> names;
  for (std::size_t i = 0; i < gone.size(); ++i) {
    if (heirs[i].source != nullptr) names[gone[i]->name] = heirs[i].source->name;
  }
  return names;
}

}  // namespace gangway::identity
