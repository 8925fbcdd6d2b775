#include "libidentity/outline.h"

#include <set>

#include "libidentity/digest.h"

namespace gangway::identity {
namespace {

using Status = Location::Status;

constexpr std::size_t kGroupSamples = 16;
/// A group with more parts than this, for each that the earlier one had, has swallowed it and is not the same.
constexpr double kMostGrowth = 1.25;

}  // namespace

Outline::Outline(const Store& store, const SourceRecord& source)
    : stem_(hashOf(stemOf(source.name))), tree_(read(store, source)) {}

Outline::Tree Outline::read(const Store& store, const SourceRecord& source) {
  std::vector<Group> groups(1);
  std::vector<std::uint32_t> groupOfEntry;
  std::vector<Member> members;
  forEachEntry(store, source, [&](const TreeEntry& entry, std::uint32_t at) {
    std::uint32_t group = entry.parent ? groupOfEntry[*entry.parent] : 0;
    if (entry.hasChildren && !entry.name.empty()) {
      groups.push_back({group, at, joinPath(groups[group].path, entry.name)});
      group = static_cast<std::uint32_t>(groups.size() - 1);
    }
    groupOfEntry.push_back(group);
    if (entry.triangles == 0) return;
    members.push_back({sampleOf(entry), group});
    ++groups[group].parts;
  });
  // Parents come first, so one pass back counts each group's parts, and one forward gives it a range within its
  // parent's.
  for (std::size_t i = groups.size(); i-- > 1;) groups[groups[i].parent].parts += groups[i].parts;
  std::vector<std::uint32_t> next(groups.size());
  for (std::size_t i = 1; i < groups.size(); ++i) {
    next[i] = groups[i].first = next[groups[i].parent];
    next[groups[i].parent] += groups[i].parts;
  }
  Tree tree{std::move(groups), std::vector<Member>(members.size())};
  for (const Member& member : members) tree.members[next[member.group]++] = member;
  return tree;
}

std::optional<Evidence::OfGroup> Outline::evidenceOf(const std::string& path) const {
  const std::span<const std::uint32_t> namesakes = byPath_.with(path);
  if (namesakes.empty()) return std::nullopt;
  Sampler sampler(kGroupSamples);
  for (const std::uint32_t at : namesakes) {
    const Group& group = tree_.groups[at];
    for (const Member& member : std::span(tree_.members).subspan(group.first, group.parts)) sampler.add(member.sample);
  }
  return Evidence::OfGroup{namesakes.size(), sampler.contents()};
}

Outline::Votes Outline::votesFor(const Contents& earlier, std::uint64_t earlierStem) const {
  Votes votes;
  for (const Sample& sample : earlier.samples) {
    std::span<const std::uint32_t> matches;
    if (sample.identifierHash != 0) matches = byIdentifier_.with(sample.identifierHash);
    if (matches.empty()) matches = byPlace_.with(sample.placeHash);
    std::set<std::uint32_t> holders;
    for (const std::uint32_t at : matches) {
      const Member& member = tree_.members[at];
      if (!isSamePart(sample, earlierStem, member.sample, stem_)) continue;
      for (std::uint32_t group = member.group; group != 0; group = tree_.groups[group].parent) holders.insert(group);
    }
    for (const std::uint32_t group : holders) ++votes[group];
  }
  return votes;
}

/// The innermost of the groups that hold most of the earlier one's parts, and little else.
std::optional<std::uint32_t> Outline::heirOf(const Contents& earlier, const Votes& votes) const {
  std::optional<std::uint32_t> heir;
  std::size_t most = earlier.samples.size() / 2 + 1;
  bool disputed = false;
  for (const auto& [at, count] : votes) {
    const Group& group = tree_.groups[at];
    if (count < most || group.parts > kMostGrowth * static_cast<double>(earlier.parts)) continue;
    if (heir && count == most) {
      const Group& rival = tree_.groups[*heir];
      const bool within = group.first >= rival.first && group.first < rival.first + rival.parts;
      disputed = disputed || !within;
      // The samples may have missed what the outer one has besides.
      if (!within || (group.parts < rival.parts && rival.parts <= earlier.parts)) continue;
    } else {
      disputed = false;
    }
    heir = at;
    most = count;
  }
  return disputed ? std::nullopt : heir;
}

Location Outline::find(const std::string& path, const Evidence::OfGroup& earlier,
                       const std::string& earlierSource) const {
  const std::span<const std::uint32_t> namesakes = byPath_.with(path);
  const auto found = [&](std::span<const std::uint32_t> groups) {
    Location location{groups.empty() ? Status::kGone : Status::kFound};
    for (const std::uint32_t group : groups) location.entries.push_back(tree_.groups[group].entry);
    return location;
  };
  // Someone who wrote a path that several groups had meant all that have it.
  if (earlier.namesakes > 1) return found(namesakes);

  const Votes votes = votesFor(earlier.contents, hashOf(stemOf(earlierSource)));
  std::vector<std::uint32_t> holders;
  std::ranges::copy_if(namesakes, std::back_inserter(holders), [&](std::uint32_t at) { return votes.contains(at); });
  if (!holders.empty()) return found(holders);

  const std::optional<std::uint32_t> heir = heirOf(earlier.contents, votes);
  const bool positional = isPositional(std::string_view(path).substr(path.rfind('/') + 1)) || isPositional(path);
  if (heir && (namesakes.empty() || positional)) return found({&*heir, 1});
  // All of its parts have moved or changed, and the name is all that there is to go by.
  const bool nameHolds = namesakes.size() == 1 && !heir &&
                         (!positional || tree_.groups[namesakes.front()].parts == earlier.contents.parts);
  return namesakes.empty() || nameHolds ? found(namesakes) : Location{Status::kInDoubt};
}

}  // namespace gangway::identity
