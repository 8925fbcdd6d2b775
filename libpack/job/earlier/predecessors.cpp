#include "libpack/job/earlier/predecessors.h"

#include <set>

#include "libidentity/revisions.h"
#include "libpack/job/earlier/part_pool.h"

namespace gangway::packing {
namespace {

/// Enough to tell most from few, and it bounds the memory.
constexpr std::uint64_t kMostSamples = 64;

std::uint64_t folderOf(const std::string& source) {
  return hashOf(identity::withoutRevision(source.substr(0, source.rfind('/') + 1)));
}

PartTraits traitsIn(std::uint64_t folder, const TreeEntry& part) {
  PartTraits traits(part);
  if (traits.identifier != 0) traits.identifier += folder;
  traits.place = hashOf(part.name, traits.place + folder);
  traits.kind = 0;
  return traits;
}

}  // namespace

std::vector<std::string> holdersOf(const std::string& name) {
  std::vector<std::string> holders{name};
  for (std::size_t slash = name.find('/'); slash != std::string::npos; slash = name.find('/', slash + 1))
    holders.push_back(name.substr(0, slash));
  return holders;
}

Predecessors predecessorsByName(std::span<const std::string> newcomers, std::span<const LastCopy> gone) {
  std::map<std::string, std::set<std::string>> before;
  for (const LastCopy& source : gone) {
    for (const std::string& holder : holdersOf(source.record().name))
      before[identity::withoutRevision(holder)].insert(holder);
  }
  std::map<std::string, std::set<std::string>> now;
  for (const std::string& name : newcomers) now[identity::withoutRevision(name)].insert(name);
  Predecessors predecessors;
  for (const auto& [stem, names] : now) {
    if (names.size() == 1 && before[stem].size() == 1) predecessors[*names.begin()] = *before[stem].begin();
  }
  return predecessors;
}

Predecessors predecessorsByContents(std::span<const ConvertedSource* const> newcomers, std::span<const LastCopy> gone) {
  if (newcomers.empty() || gone.empty()) return {};
  PartPool samples;
  std::vector<std::uint64_t> sampled(newcomers.size());
  for (std::size_t i = 0; i < newcomers.size(); ++i) {
    const SourceReport& read = newcomers[i]->report;
    const std::uint64_t folder = folderOf(read.name);
    std::uint64_t parts = 0;
    forEachEntry(*newcomers[i], [&](const TreeEntry& entry) {
      if (entry.triangles == 0 || parts++ % (read.parts / kMostSamples + 1) != 0) return;
      samples.add(traitsIn(folder, entry), i);
      ++sampled[i];
    });
  }
  Predecessors predecessors;
  for (const LastCopy& source : gone) {
    const std::uint64_t folder = folderOf(source.record().name);
    std::map<std::size_t, std::uint64_t> found;
    source.forEachEntry([&](const TreeEntry& entry) {
      if (entry.triangles == 0) return;
      if (const auto owner = samples.claim(traitsIn(folder, entry))) ++found[*owner];
    });
    const SourceReport* heir = nullptr;
    for (const auto& [i, count] : found) {
      if (2 * count > sampled[i] && (heir == nullptr || newcomers[i]->report.parts > heir->parts))
        heir = &newcomers[i]->report;
    }
    if (heir != nullptr) predecessors[heir->name] = source.record().name;
  }
  return predecessors;
}

}  // namespace gangway::packing
