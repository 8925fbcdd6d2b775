#include "libpack/job/earlier/earlier_pack.h"

#include <fmt/format.h>
#include <algorithm>

#include "libbase/stamps.h"
#include "libbase/text/decoding/decoder.h"
#include "libpack/import/process/source_format.h"
#include "libpack/job/find/path_glob.h"

namespace gangway::packing {
namespace {

namespace fs = std::filesystem;

/// A source's name takes on those of the folders above for as long as it has a namesake. Each comes with its base.
std::map<std::string, fs::path> possibleNames(const Source& source) {
  std::map<std::string, fs::path> bases{{source.name, source.base}};
  std::string name = source.name;
  for (fs::path base = source.base; base.has_filename(); base = base.parent_path()) {
    name.insert(0, Decoder(source.encoding).decode(base.filename().native()) + "/");
    bases.emplace(name, base.parent_path());
  }
  return bases;
}

const SourceRecord* recordOf(const Store* store, const std::string& name) {
  if (store == nullptr) return nullptr;
  const std::vector<SourceRecord>& records = store->manifest().sources;
  const auto record = std::ranges::lower_bound(records, name, {}, &SourceRecord::name);
  return record != records.end() && record->name == name ? &*record : nullptr;
}

}  // namespace

std::unique_ptr<Store> openEarlierStore(const fs::path& path) {
  try {
    std::error_code missing;
    return fs::is_regular_file(path, missing) ? std::make_unique<Store>(path) : nullptr;
  } catch (const FileError& error) {
    if (!isDamage(error)) throw;
    return nullptr;
  }
}

EarlierPack::EarlierPack(const Store* store, const Store* published, std::span<const Source> found,
                         const ReadSettings& settings, SourceCache& cache, KeepLastGood keeping)
    : store_(store), published_(published), settings_(settings), cache_(cache), keeping_(keeping) {
  for (const Source& source : found) foundNames_.emplace(source.name, source.name);
  for (const Source& source : found) {
    for (const auto& [name, base] : possibleNames(source)) foundNames_.emplace(name, source.name);
  }
  for (const Store* earlier : {store, published}) {
    if (earlier != nullptr) staleDates_.merge(readStaleDates(*earlier));
  }
  std::vector<std::string> newcomers;
  for (const Source& source : found) {
    if (isNew(source.name)) newcomers.push_back(source.name);
  }
  if (!newcomers.empty()) predecessors_ = predecessorsByName(newcomers, unclaimedSources());
}

bool EarlierPack::isNew(const std::string& name) const {
  return recordOf(store_, name) == nullptr && recordOf(published_, name) == nullptr && !predecessors_.contains(name);
}

std::vector<LastCopy> EarlierPack::unclaimedSources() const {
  std::set<std::string> claimed;
  for (const auto& [now, before] : predecessors_) claimed.insert(before);
  const auto isClaimed = [&](const std::string& name) { return foundNames_.contains(name) || claimed.contains(name); };
  std::vector<LastCopy> sources;
  for (const Store* earlier : {store_, published_}) {
    if (earlier == nullptr) continue;
    for (const SourceRecord& record : earlier->manifest().sources) {
      if (std::ranges::any_of(holdersOf(record.name), isClaimed)) continue;
      sources.emplace_back(*earlier, record);
      claimed.insert(record.name);
    }
  }
  return sources;
}

void EarlierPack::recognise(std::span<const Source> sources, const ConvertedSources& converted) {
  std::vector<const ConvertedSource*> newcomers;
  for (const Source& source : sources) {
    const ConvertedSource& read = converted.at(source.name);
    // Whoever names a file in place of another means to have that one.
    if (isNew(source.name) && !read.report.failure && !source.folders.empty()) newcomers.push_back(&read);
  }
  if (!newcomers.empty()) predecessors_.merge(predecessorsByContents(newcomers, unclaimedSources()));
}

const std::string& EarlierPack::earlierNameOf(const std::string& name) const {
  const auto found = predecessors_.find(name);
  return found == predecessors_.end() ? name : found->second;
}

std::optional<LastCopy> EarlierPack::lastCopyOf(const fs::path& base, const std::string& now) const {
  const std::string& name = earlierNameOf(now);
  const Store* holder = recordOf(store_, name) != nullptr ? store_ : published_;
  const SourceRecord* record = recordOf(holder, name);
  if (record == nullptr && keeping_ != KeepLastGood::kFromWorkToo) return std::nullopt;
  const std::optional<KeptSource> kept = cache_.findLastGood(base, name);
  // Where the two differ, the store is what people have been looking at.
  if (kept && (record == nullptr || record->partPages == kept->result.summary.partPages))
    return LastCopy(convertedFrom(*kept, cache_));
  return record != nullptr ? std::optional(LastCopy(*holder, *record)) : std::nullopt;
}

bool EarlierPack::heldSources(const Source& failed) {
  return std::ranges::any_of(lostWith(failed), [&](const auto& lost) {
    return lost.first != failed.name && lastCopyOf(lost.second, lost.first).has_value();
  });
}

std::map<std::string, fs::path> EarlierPack::lostWith(const Source& failed) {
  std::map<std::string, fs::path> bases{{earlierNameOf(failed.name), failed.base}};
  const auto add = [&](const std::string& name, const fs::path& base) {
    const auto found = foundNames_.find(name);
    if (found == foundNames_.end() || found->second == failed.name) bases.emplace(name, base);
  };
  const auto addWhere = [&](const fs::path& base, const auto& wanted) {
    for (const std::string& name : cache_.namesUnder(base)) {
      if (wanted(name)) add(name, base);
    }
    // A shard that has a store of its own knows which of the published sources are its own.
    const Store* earlier = store_ != nullptr ? store_ : published_;
    if (earlier == nullptr) return;
    for (const SourceRecord& record : earlier->manifest().sources) {
      if (wanted(record.name)) add(record.name, base);
    }
  };
  std::map<std::string, fs::path> places = possibleNames(failed);
  if (predecessors_.contains(failed.name)) places = bases;
  for (const auto& place : places) {
    const std::string& own = place.first;
    // What failed in its reader was one file. What failed before that may be an archive, a folder or a project's glob.
    addWhere(place.second, [&](const std::string& name) {
      return name == own ||
             (failed.failure && (name.starts_with(own + "/") || (hasWildcards(own) && matchesPath(own, name))));
    });
  }
  if (failed.isLostArgument && !formatByName(failed.file) && !isNamedLikeArchive(failed.file)) {
    addWhere(failed.file, [](const std::string&) { return true; });
  }
  return bases;
}

std::optional<std::string> EarlierPack::objectionTo(const Source& source, const SourceReport& read) const {
  if (read.failure) return read.failure;
  if (!read.log.flaws.empty()) {
    const std::optional<LastCopy> last = lastCopyOf(source.base, source.name);
    if (last && (read.decline || !last->hasFlaw())) return withRemedyForFlaw(read.log.flaws.front().cause, source.name);
  }
  return read.decline ? std::optional(withRemedyForFlaw(read.decline->cause, source.name)) : std::nullopt;
}

void EarlierPack::keepLastGood(std::span<const Source> sources, ConvertedSources& converted,
                               const BuildProgress& progress) {
  std::set<std::string> included;
  const std::string now = timeNow();
  for (const Source& source : sources) {
    const ConvertedSource& read = converted.at(source.name);
    const std::optional<std::string> objection = objectionTo(source, read.report);
    if (!objection) {
      if (read.kept) cache_.markGood(source, *read.kept);
      continue;
    }
    const double seconds = read.report.seconds;
    const std::vector<std::string> warnings = read.report.log.warnings;
    for (const auto& [name, base] : lostWith(source)) {
      cache_.holdLastGood(base, name);
      const std::optional<LastCopy> last = keeping_ != KeepLastGood::kNothing ? lastCopyOf(base, name) : std::nullopt;
      std::optional<ConvertedSource> restored = last ? last->restore(settings_, progress) : std::nullopt;
      if (!restored) continue;
      SourceReport& stale = (converted[name] = std::move(*restored)).report;
      stale.staleCause = name == source.name ? *objection : fmt::format("{}: {}", source.name, *objection);
      stale.staleSince = staleDates_.try_emplace(name, now).first->second;
      included.insert(stale.includes.begin(), stale.includes.end());
      if (name != source.name) {
        // Another revision of it has taken its place.
        SourceReport& own = converted.at(source.name).report;
        if (!own.failure) own = {.name = source.name, .failure = objection, .seconds = seconds};
        continue;
      }
      stale.seconds = seconds;
      stale.log.warnings = warnings;
    }
  }
  // A broken assembly no longer refers to its parts' files, which were then taken for sources of their own.
  for (const Source& source : sources) {
    if (included.contains(source.name) && !source.listedByName) converted.erase(source.name);
  }
}

std::vector<std::string> EarlierPack::goneSources(std::span<const Source> found,
                                                  const ConvertedSources& converted) const {
  if (store_ == nullptr) return {};
  std::set<std::string> present;
  for (const Source& source : found) {
    present.insert(source.name);
    present.insert(source.includes.begin(), source.includes.end());
  }
  std::vector<std::string> gone;
  for (const SourceRecord& record : store_->manifest().sources) {
    if (!present.contains(record.name) && !converted.contains(record.name)) gone.push_back(record.name);
  }
  return gone;
}

}  // namespace gangway::packing
