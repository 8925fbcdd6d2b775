#include "libpack/job/earlier/last_copy.h"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_map>

#include "formats/store/store.h"
#include "libbase/read_failure.h"
#include "libpack/merge/respool.h"
#include "libpack/partition/spool.h"

namespace gangway::packing {

bool isDamage(const FileError& error) {
  return dynamic_cast<const MachineError*>(&error) == nullptr && dynamic_cast<const ReadFailure*>(&error) == nullptr;
}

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

void forEachEntry(const ConvertedSource& source, const EntryVisitor& visit) {
  const WorkFile spool(source.spool);
  std::unordered_map<ChunkKey, ChunkExtent> extents;
  for (const ChunkExtent& extent : readSpoolIndex(spool).chunks) extents.emplace(extent.key, extent);
  std::uint32_t entries = 0;
  for (const ChunkKey key : source.partPages) {
    for (const TreeEntry& entry :
         decodeEntries(openChunk({key, spool.read(extents.at(key))}, ChunkType::kParts), entries)) {
      visit(entry);
      ++entries;
    }
  }
}

LastCopy::LastCopy(ConvertedSource kept) : record_(recordFor(kept)) { kept_ = std::move(kept); }

std::vector<Omission> LastCopy::omissions() const {
  if (kept_) return kept_->report.omissions();
  std::vector<Omission> own;
  std::ranges::copy_if(store_->manifest().omitted, std::back_inserter(own),
                       [&](const Omission& omission) { return omission.source == record_.name && omission.part; });
  return own;
}

bool LastCopy::hasFlaw() const { return std::ranges::any_of(omissions(), isCauseOfFlaw, &Omission::cause); }

void LastCopy::forEachEntry(const EntryVisitor& visit) const {
  if (kept_) return packing::forEachEntry(*kept_, visit);
  std::uint32_t entries = 0;
  try {
    for (const ChunkKey page : record_.partPages) {
      for (const TreeEntry& entry : store_->readEntries(page, entries)) {
        visit(entry);
        ++entries;
      }
    }
  } catch (const FileError& error) {
    if (!isDamage(error)) throw;
  }
}

std::optional<ConvertedSource> LastCopy::restore(const ReadSettings& settings, const BuildProgress& progress) const {
  if (kept_) return kept_;
  const Manifest& manifest = store_->manifest();
  if (manifest.toleranceMetres != settings.build.toleranceMetres ||
      manifest.clusterTriangles > settings.build.clusterTriangles) {
    throw FileError(store_->path(),
                    fmt::format("{} has failed, and this has its last good copy with another tolerance or cluster size",
                                record_.name),
                    fmt::format("mend the source, give --tolerance {}mm --cluster-size {}, or give --no-keep-last-good",
                                manifest.toleranceMetres * 1000, manifest.clusterTriangles));
  }
  ConvertedSource source{.report = {.name = record_.name,
                                    .log = {.format = record_.format, .facts = record_.facts},
                                    .parts = record_.parts,
                                    .triangles = record_.triangles,
                                    .includes = record_.includes},
                         .spool = settings.scratch / fmt::format("stale-{:016x}", hashOf(record_.name)),
                         .partPages = record_.partPages};
  for (const Omission& omission : omissions())
    source.report.log.lostParts.push_back({omission.part.value_or(""), omission.cause});
  std::uint64_t doneBytes = 0;
  try {
    respool({.store = *store_, .options = settings.build, .only = &record_}, source.spool,
            [&](std::uint64_t bytes) { progress("keeping the last good", "bytes", doneBytes += bytes, 0); });
  } catch (const FileError& error) {
    if (!isDamage(error)) throw;
    return std::nullopt;
  }
  source.report.bounds = readSpoolIndex(WorkFile(source.spool)).bounds;
  return source;
}

}  // namespace gangway::packing
