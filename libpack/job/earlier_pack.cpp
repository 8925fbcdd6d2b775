#include "libpack/job/earlier_pack.h"

#include <fmt/format.h>
#include <algorithm>

#include "libpack/import/process/source_format.h"
#include "libpack/import/text/utf8.h"
#include "libpack/job/path_glob.h"
#include "libpack/merge/respool.h"
#include "libpack/partition/spool.h"

namespace gangway {
namespace {

namespace fs = std::filesystem;

/// A source's name takes on those of the folders above for as long as it has a namesake. Each comes with its base.
std::map<std::string, fs::path> possibleNames(const Source& source) {
  std::map<std::string, fs::path> bases{{source.name, source.base}};
  std::string name = source.name;
  for (fs::path base = source.base; base.has_filename(); base = base.parent_path()) {
    name.insert(0, toUtf8(base.filename().native()) + "/");
    bases.emplace(name, base.parent_path());
  }
  return bases;
}

}  // namespace

SourceRecord recordFor(const ConvertedSource& source) {
  const SourceReport& read = source.report;
  return {.name = read.name,
          .format = read.log.format,
          .facts = read.log.facts,
          .parts = read.parts,
          .triangles = read.triangles,
          .partPages = source.partPages,
          .stale = read.staleCause.has_value(),
          .staleCause = read.staleCause.value_or(""),
          .includes = read.includes};
}

EarlierPack::EarlierPack(const fs::path& store, std::span<const Source> found, const ReadSettings& settings,
                         SourceCache& cache)
    : settings_(settings), cache_(cache) {
  for (const Source& source : found) foundNames_.emplace(source.name, source.name);
  for (const Source& source : found) {
    for (const auto& [name, base] : possibleNames(source)) foundNames_.emplace(name, source.name);
  }
  std::error_code missing;
  try {
    if (fs::is_regular_file(store, missing)) store_ = std::make_unique<Store>(store);
  } catch (const FileError&) {
    // It has nothing to give, and is about to be replaced.
  }
}

const SourceRecord* EarlierPack::recordOf(const std::string& name) const {
  if (!store_) return nullptr;
  const std::vector<SourceRecord>& records = store_->manifest().sources;
  const auto record = std::ranges::lower_bound(records, name, {}, &SourceRecord::name);
  return record != records.end() && record->name == name ? &*record : nullptr;
}

void EarlierPack::warnOfCollapses(ConvertedSources& converted) const {
  for (auto& [name, source] : converted) {
    const SourceRecord* record = recordOf(name);
    const std::uint64_t earlierParts = record != nullptr ? record->parts : source.earlierParts;
    if (source.report.failure || 2 * source.report.parts >= earlierParts) continue;
    source.report.log.warnings.insert(
        source.report.log.warnings.begin(),
        fmt::format("its part count collapsed from {} to {}; check that the export is whole", earlierParts,
                    source.report.parts));
  }
}

void EarlierPack::warnOfNewNames(std::span<const Source> sources, ConvertedSources& converted) const {
  const auto wasOwnName = [&](const std::string& name) {
    const auto found = foundNames_.find(name);
    return recordOf(name) != nullptr && (found == foundNames_.end() || found->second != name);
  };
  for (const Source& source : sources) {
    if (source.failure || recordOf(source.name) != nullptr) continue;
    std::vector<std::string> names = source.shorterNames;
    for (const auto& [name, base] : possibleNames(source)) names.push_back(name);
    const auto earlier = std::ranges::find_if(names, wasOwnName);
    if (earlier == names.end()) continue;
    converted.at(source.name)
        .report.log.warnings.push_back(fmt::format(
            "the earlier store has {} instead: a namesake has come or gone, so its parts have new ids and saved views "
            "lose them; to fix its name, give `name` in a project file",
            *earlier));
  }
}

std::map<std::string, fs::path> EarlierPack::lostWith(const Source& failed) {
  std::map<std::string, fs::path> bases{{failed.name, failed.base}};
  const auto add = [&](const std::string& name, const fs::path& base) {
    const auto found = foundNames_.find(name);
    if (found == foundNames_.end() || found->second == failed.name) bases.emplace(name, base);
  };
  const auto addWhere = [&](const fs::path& base, const auto& wanted) {
    for (const std::string& name : cache_.namesUnder(base)) {
      if (wanted(name)) add(name, base);
    }
    if (!store_) return;
    for (const SourceRecord& record : store_->manifest().sources) {
      if (wanted(record.name)) add(record.name, base);
    }
  };
  for (const auto& place : possibleNames(failed)) {
    const std::string& own = place.first;
    // What failed in its reader was one file. What failed before that may be an archive, a folder or a project's glob.
    addWhere(place.second, [&](const std::string& name) {
      return name == own ||
             (failed.failure && (name.starts_with(own + "/") || (hasWildcards(own) && matchesPath(own, name))));
    });
  }
  if (failed.isLostArgument && !formatByName(failed.file) && extensionOf(failed.file) != ".zip") {
    addWhere(failed.file, [](const std::string&) { return true; });
  }
  return bases;
}

void EarlierPack::keepLastGood(std::span<const Source> sources, bool restore, ConvertedSources& converted,
                               const BuildProgress& progress) {
  std::set<std::string> included;
  for (const Source& source : sources) {
    const SourceReport failed = converted.at(source.name).report;
    if (!failed.failure) continue;
    for (const auto& [name, base] : lostWith(source)) {
      const std::optional<KeptSource> kept = cache_.findLastGood(base, name);
      const SourceRecord* record = recordOf(name);
      if (!restore || (!kept && record == nullptr)) continue;
      // Where the two differ, the store is what people have been looking at.
      const bool useKept = kept && (record == nullptr || record->partPages == kept->result.summary.partPages);
      ConvertedSource& stale = converted[name] =
          useKept ? convertedFrom(*kept, cache_) : takeFromStore(*record, progress);
      stale.earlierParts = 0;
      stale.report.staleCause =
          name == source.name ? *failed.failure : fmt::format("{}: {}", source.name, *failed.failure);
      included.insert(stale.report.includes.begin(), stale.report.includes.end());
      if (name != source.name) continue;
      stale.report.seconds = failed.seconds;
      stale.report.log.warnings = failed.log.warnings;
    }
  }
  // A broken assembly no longer refers to its parts' files, which were then taken for sources of their own.
  for (const Source& source : sources) {
    if (included.contains(source.name) && !source.listedByName) converted.erase(source.name);
  }
}

ConvertedSource EarlierPack::takeFromStore(const SourceRecord& record, const BuildProgress& progress) const {
  const Manifest& manifest = store_->manifest();
  if (manifest.toleranceMetres != settings_.build.toleranceMetres ||
      manifest.clusterTriangles > settings_.build.clusterTriangles) {
    throw FileError(
        store_->path(),
        fmt::format("{} cannot be read, and this has it with another tolerance or cluster size", record.name),
        fmt::format("mend the source, give --tolerance {}mm --cluster-size {}, or pack without --keep-last-good",
                    manifest.toleranceMetres * 1000, manifest.clusterTriangles));
  }
  ConvertedSource source{.report = {.name = record.name,
                                    .log = {.format = record.format, .facts = record.facts},
                                    .parts = record.parts,
                                    .triangles = record.triangles,
                                    .includes = record.includes},
                         .spool = settings_.scratch / fmt::format("stale-{:016x}", hashOf(record.name)),
                         .partPages = record.partPages};
  for (const Omission& omission : manifest.omitted) {
    if (omission.source == record.name && omission.part)
      source.report.log.lostParts.push_back({*omission.part, omission.cause});
  }
  std::uint64_t doneBytes = 0;
  respool({.store = *store_, .options = settings_.build, .only = &record}, source.spool,
          [&](std::uint64_t bytes) { progress("keeping the last good", "bytes", doneBytes += bytes, 0); });
  source.report.bounds = readSpoolIndex(WorkFile(source.spool)).bounds;
  return source;
}

}  // namespace gangway
