#include "libpack/job/supervise/source_cache.h"

#include <fmt/core.h>
#include <algorithm>

#include "formats/work/work_file.h"
#include "libbase/spill/hashes.h"
#include "libpack/import/text/file_search.h"

namespace gangway::packing {
namespace {

namespace fs = std::filesystem;

std::string spoolName(const KeptSource& source) { return fmt::format("spool-{:016x}", source.result.summary.hash); }

/// Finds a source whose folder has moved, as when each night's exports have a folder of their own.
std::string noteOfJob(std::uint64_t jobHash) { return fmt::format("read-{:016x}", jobHash); }

bool reachesOutside(const KeptSource& source) {
  return std::ranges::any_of(source.result.inputs, [](const InputFile& input) { return input.folder.is_absolute(); });
}

bool mayBorrow(const ImportJob& job, const KeptSource& source) {
  return std::ranges::all_of(source.result.log.borrowedFiles, [&](const fs::path& file) {
    return std::ranges::any_of(job.read.rawFolders, [&](const fs::path& folder) { return liesIn(file, folder); });
  });
}

}  // namespace

std::optional<KeptSource> SourceCache::findUnchanged(const Source& source, const ImportJob& job,
                                                     const std::function<void(std::uint64_t)>& onRead) {
  const std::uint64_t jobHash = hashOfJob(job);
  for (const std::string& note : {lastGoodNote(source.base, source.name), noteOfJob(jobHash)}) {
    std::optional<KeptSource> kept = read(note);
    if (!kept || kept->programHash != programHash_ || kept->jobHash != jobHash || !kept->result.isRepeatable ||
        !mayBorrow(job, *kept) || (note == noteOfJob(jobHash) && reachesOutside(*kept))) {
      continue;
    }
    const auto stays = [&](InputFile& input) {
      return isUnchanged(input, source.file.parent_path(), Decoder(job.read.encoding), onRead);
    };
    if (!std::ranges::all_of(kept->result.inputs, stays)) continue;
    kept->includes = source.includes;
    kept->wasAccepted = false;
    write(noteOfJob(jobHash), *kept);
    return kept;
  }
  return std::nullopt;
}

KeptSource SourceCache::add(const Source& source, const ImportJob& job, ImportResult result, const fs::path& spool) {
  KeptSource kept{source.name, programHash_, hashOfJob(job), false, std::move(result), source.includes};
  // A spool of that name has the same bytes, so a job that is using it comes to no harm.
  fs::rename(spool, work_.keep(spoolName(kept)));
  write(noteOfJob(kept.jobHash), kept);
  return kept;
}

void SourceCache::markGood(const Source& source, const KeptSource& kept) {
  write(lastGoodNote(source.base, source.name), kept);
}

std::optional<KeptSource> SourceCache::findLastGood(const fs::path& base, const std::string& name) const {
  return read(lastGoodNote(base, name));
}

void SourceCache::holdLastGood(const fs::path& base, const std::string& name) {
  const std::optional<KeptSource> kept = findLastGood(base, name);
  if (!kept) return;
  for (const std::string& file : {lastGoodNote(base, name), noteOfJob(kept->jobHash), spoolName(*kept)})
    work_.keep(file);
}

const std::vector<std::string>& SourceCache::namesUnder(const fs::path& base) {
  const auto [entry, isNew] = names_.try_emplace(base);
  if (!isNew) return entry->second;
  const std::string prefix = prefixOf(base);
  for (const std::string& note : work_.keptNames()) {
    const std::optional<KeptSource> kept = note.starts_with(prefix) ? readNote(note) : std::nullopt;
    if (kept) entry->second.push_back(kept->name);
  }
  return entry->second;
}

fs::path SourceCache::spoolOf(const KeptSource& source) const { return work_.kept(spoolName(source)); }

std::string SourceCache::prefixOf(const fs::path& base) const {
  return fmt::format("last-{:016x}-", hashOf(base.native(), hashOnto(kImportProtocol, options_)));
}

std::string SourceCache::lastGoodNote(const fs::path& base, const std::string& name) const {
  return fmt::format("{}{:016x}", prefixOf(base), hashOf(name));
}

/// Both kinds of name include the protocol, so a note that is whole is in this version's layout.
std::optional<KeptSource> SourceCache::readNote(const std::string& note) const {
  const std::optional<Bytes> bytes = readWorkNote(work_.kept(note));
  if (!bytes) return std::nullopt;
  ByteReader in(*bytes);
  KeptSource kept{in.text(), in.varint(), in.varint(), in.varint() != 0, decodeResult(in.array<std::byte>())};
  while (!in.atEnd()) kept.includes.push_back(in.text());
  return kept;
}

std::optional<KeptSource> SourceCache::read(const std::string& note) const {
  std::optional<KeptSource> kept = readNote(note);
  if (kept && !readWorkNote(spoolOf(*kept))) kept.reset();
  return kept;
}

void SourceCache::write(const std::string& note, const KeptSource& kept) {
  ByteWriter out;
  out.text(kept.name);
  for (const std::uint64_t number : {kept.programHash, kept.jobHash, std::uint64_t{kept.wasAccepted}})
    out.varint(number);
  out.array(encodeResult(kept.result));
  for (const std::string& name : kept.includes) out.text(name);
  work_.keep(spoolName(kept));
  const fs::path path = work_.keep(note);
  if (readWorkNote(path) != out.bytes()) writeWorkNote(path, work_.scratch() / "note", out.bytes());
}

}  // namespace gangway::packing
