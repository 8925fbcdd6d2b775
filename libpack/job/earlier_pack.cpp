#include "libpack/job/earlier_pack.h"

#include <fmt/core.h>
#include <algorithm>

#include "libpack/import/process/source_format.h"
#include "libpack/job/path_glob.h"
#include "libpack/merge/respool.h"
#include "libpack/partition/spool.h"

namespace gangway {

EarlierPack::EarlierPack(const std::filesystem::path& store, const ReadSettings& settings, SourceCache& cache)
    : settings_(settings), cache_(cache) {
  std::error_code missing;
  try {
    if (std::filesystem::is_regular_file(store, missing)) store_ = std::make_unique<Store>(store);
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

std::map<std::string, std::filesystem::path> EarlierPack::lostWith(const Source& failed,
                                                                   const std::set<std::string>& found) {
  std::map<std::string, std::filesystem::path> bases{{failed.name, failed.base}};
  // What failed in its reader was one file. What failed before that may be an archive, a folder or a project's glob.
  if (!failed.failure) return bases;
  const auto isInside = [&](const std::string& name) {
    return name.starts_with(failed.name + "/") || (hasWildcards(failed.name) && matchesPath(failed.name, name));
  };
  const auto add = [&](const std::string& name, const std::filesystem::path& base) {
    if (!found.contains(name)) bases.emplace(name, base);
  };
  const bool mayHaveHeldAny = failed.isLostArgument && !formatByName(failed.file) && extensionOf(failed.file) != ".zip";
  for (const std::string& name : cache_.namesUnder(failed.base)) {
    if (isInside(name)) add(name, failed.base);
  }
  if (mayHaveHeldAny) {
    for (const std::string& name : cache_.namesUnder(failed.file)) add(name, failed.file);
  }
  if (!store_) return bases;
  for (const SourceRecord& record : store_->manifest().sources) {
    if (mayHaveHeldAny || isInside(record.name)) add(record.name, failed.base);
  }
  return bases;
}

void EarlierPack::keepLastGood(std::span<const Source> sources, const std::set<std::string>& found, bool restore,
                               ConvertedSources& converted, const BuildProgress& progress) {
  for (const Source& source : sources) {
    const SourceReport failed = converted.at(source.name).report;
    if (!failed.failure) continue;
    for (const auto& [name, base] : lostWith(source, found)) {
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
      if (name != source.name) continue;
      stale.report.seconds = failed.seconds;
      stale.report.includes = failed.includes;
      stale.report.log.warnings = failed.log.warnings;
    }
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
                                    .triangles = record.triangles},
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
