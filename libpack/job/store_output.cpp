#include "libpack/job/store_output.h"

#include <fmt/core.h>
#include <mutex>
#include <set>

#include "formats/store/store.h"
#include "formats/work/work_file.h"
#include "libbase/file.h"
#include "libbase/spill/hashes.h"
#include "libidentity/add_evidence.h"
#include "libpack/job/carry_cells.h"

namespace gangway::packing {
namespace {

namespace fs = std::filesystem;

/// What an earlier build made of the same input.
struct StoreNote {
  std::uint64_t modelHash = 0;
  BuildReport report;
  std::vector<std::uint64_t> regions;
};

std::uint64_t hashOfInput(const BuildInput& input, const BuildOptions& options, std::uint64_t programHash) {
  ByteWriter out;
  encodeManifest({.sources = input.sources, .omitted = input.omitted}, out);
  for (const fs::path& spool : input.spools) out.fixed(hashOf(WorkFile(spool).index()));
  return hashOf(out.bytes(), hashOnto(programHash, options));
}

std::optional<StoreNote> readNote(const fs::path& path) {
  const std::optional<Bytes> bytes = readWorkNote(path);
  if (!bytes) return std::nullopt;
  ByteReader in(*bytes);
  return StoreNote{in.varint(), in.fixed<BuildReport>(), in.array<std::uint64_t>()};
}

void writeNote(const StoreNote& note, const fs::path& path, const WorkFolder& work) {
  ByteWriter out;
  out.varint(note.modelHash);
  out.fixed(note.report);
  out.array(note.regions);
  writeWorkNote(path, work.scratch() / "note", out.bytes());
}

/// Of all that a store holds but its cells. The manifest names the rest by its hashes.
std::uint64_t modelHashOf(const Store& store) {
  Manifest manifest = store.manifest();
  manifest.cells.reset();
  ByteWriter out;
  encodeManifest(manifest, out);
  return hashOf(out.bytes());
}

bool isWhole(const fs::path& path, const StoreNote& note, const BuildProgress& progress) {
  try {
    const Store store(path);
    if (modelHashOf(store) != note.modelHash || fs::file_size(path) != store.sizeBytes()) return false;
    for (const ChunkExtent& extent : store.extents()) {
      store.check(extent);
      progress("checking", "bytes", extent.offsetBytes + extent.sizeBytes, store.sizeBytes());
    }
    return true;
  } catch (const FileError&) {
    return false;
  }
}

bool hasCells(const fs::path& path) {
  try {
    return Store(path).manifest().cells.has_value();
  } catch (const FileError&) {
    return false;
  }
}

/// Older references are tied to their parts while the store that they were made for is still there.
void protectViews(const fs::path& path, const JobResources& resources) {
  std::error_code absent;
  if (!fs::exists(path, absent) || !fs::exists(viewsFileOf(path), absent)) return;
  try {
    identity::addEvidenceToViews(Store(path), viewsFileOf(path));
  } catch (const FileError& error) {
    resources.warn(fmt::format(
        "the saved views got no evidence of their parts, so older ones may now find namesakes: {}", error.what()));
  }
}

}  // namespace

BuildReport StoreOutput::build(BuildInput input, const BuildOptions& options, JobResources& resources,
                               const BuildProgress& progress) {
  WorkFolder& work = resources.work();
  const std::uint64_t programHash = resources.programHash();
  const auto keepRegion = [&](std::uint64_t hash) {
    return work.keep(fmt::format("region-{:016x}", hashOnto(programHash, hash)));
  };
  const fs::path notePath = work.keep(fmt::format("store-{:016x}", hashOfInput(input, options, programHash)));
  if (std::optional<StoreNote> note = readNote(notePath); note && isWhole(path_, *note, progress)) {
    for (const std::uint64_t hash : note->regions) keepRegion(hash);
    note->report.reusedRegions = note->report.regions;
    note->report.storeBytes = fs::file_size(path_);
    draft_.reset();
    return note->report;
  }

  StoreNote note;
  std::mutex mutex;
  input.workFolder = work.scratch();
  input.regionFile = [&](std::uint64_t hash) {
    const std::scoped_lock lock(mutex);
    note.regions.push_back(hash);
    return keepRegion(hash);
  };
  draft_ = std::make_unique<AtomicFile>(path_);
  onBuilderThreads(resources.limits(), [&] { note.report = buildStore(input, options, draft_->file(), progress); });
  const Store built(draft_->file());
  note.modelHash = modelHashOf(built);
  writeNote(note, notePath, work);
  if (std::unique_ptr<AtomicFile> withCells = carryCells(built, path_, progress)) {
    draft_ = std::move(withCells);
    note.report.storeBytes = draft_->file().sizeBytes();
  }
  return note.report;
}

void StoreOutput::publish(const JobResources& resources) {
  protectViews(path_, resources);
  if (draft_) {
    const bool losesCells = hasCells(path_) && !Store(draft_->file()).manifest().cells;
    draft_->publish();
    if (losesCells) {
      resources.warn(fmt::format("{} had viewpoint cells, and the new store has none; `gangway cells` makes them again",
                                 path_.string()));
    }
    return;
  }
  // Tools like make go by the time.
  std::error_code notOurs;
  fs::last_write_time(path_, fs::file_time_type::clock::now(), notOurs);
}

void repeatWhileDamaged(const std::function<void()>& attempt) {
  for (std::set<fs::path> damaged;;) {
    try {
      return attempt();
    } catch (const DamagedWork& error) {
      if (!damaged.insert(error.file).second) throw;
      fs::remove(error.file);
    }
  }
}

}  // namespace gangway::packing
