#include "libpack/job/pack.h"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <iterator>
#include <utility>

#include "formats/documents/saved_view.h"
#include "formats/store/outputs.h"
#include "libbase/file_error.h"
#include "libidentity/renamed_sources.h"
#include "libpack/import/process/source_format.h"
#include "libpack/job/earlier/declines.h"
#include "libpack/job/earlier/earlier_pack.h"
#include "libpack/job/found_sources.h"
#include "libpack/job/outliers.h"
#include "libpack/job/output_checks.h"
#include "libpack/job/report_json.h"
#include "libpack/job/store_output.h"
#include "libpack/job/work/paths.h"

namespace gangway::packing {
namespace {

namespace fs = std::filesystem;

/// `sources` and `inputs` are as much as is known so far.
void checkOutputs(const PackRequest& request, std::span<const Source> sources, std::vector<fs::path> inputs) {
  std::vector<fs::path> named = request.sources;
  named.insert(named.end(), {request.read.ifcConvert, request.anchorFrom});
  inputs.insert(inputs.end(), named.begin(), named.end());
  for (const Source& source : sources) inputs.push_back(source.archive);
  if (!request.output.empty() && !fs::is_directory(request.output)) {
    checkStoreOutput(request.output);
    refuseToReplace(request.output, inputs);
  }
  if (request.report.empty() || fs::is_directory(request.report)) return;
  refuseToReplace(request.report, named);
  checkReportOutput(request.report, sources, inputs);
  if (request.output.empty()) return;
  if (isSameFile(request.report, request.output)) {
    throw FileError(request.report, "it is named as both the store and the report",
                    "name another file for one of them");
  }
  refuseToReplace(request.report, std::array{viewsFileOf(request.output), staleDatesFileOf(request.output)});
}

WorkFolder::Job jobOf(const PackRequest& request) {
  std::uint64_t inputHash = hashOfPaths(request.sources) + (request.convertOnly ? 1 : 0);
  for (const std::string& name : request.only) inputHash = hashOf(name, inputHash);
  return {request.convertOnly ? inputHash : hashOfPaths({&request.output, 1}), inputHash};
}

void keepOnly(std::set<std::string> names, std::vector<Source>& sources) {
  if (names.empty()) return;
  std::erase_if(sources, [&](const Source& source) { return !names.contains(source.name); });
  for (const Source& source : sources) names.erase(source.name);
  // These may have gone since they were listed.
  for (const std::string& name : names) {
    Source& missing = sources.emplace_back();
    missing.name = name;
    missing.failure = "no source has this name; --list gives the names";
  }
}

/// A binary mesh takes about as much in a spool as in its file. Text, and surfaces that are not yet triangles, vary
/// far more, and are guessed low.
std::uint64_t guessSpoolBytes(const Source& source) {
  const std::string extension = extensionOf(withoutGz(source.file));
  return source.failure ? 0 : source.sizeBytes / (extension == ".glb" || extension == ".ply" ? 1 : 4);
}

void checkDisks(const JobResources& resources, bool builds, std::span<const Source> sources,
                std::span<const Source* const> changed) {
  constexpr std::uint64_t kSpoolBytesPerStoreByte = 5;
  std::uint64_t workBytes = 0;
  std::uint64_t storeBytes = 0;
  for (const Source* source : changed) workBytes += guessSpoolBytes(*source);
  // The regions hold the store's chunks once more.
  if (builds) workBytes += workBytes / kSpoolBytesPerStoreByte;
  for (const Source& source : sources) storeBytes += guessSpoolBytes(source) / kSpoolBytesPerStoreByte;
  resources.checkDisks(workBytes, builds ? storeBytes : 0);
}

bool isAccepted(const std::string& given, const Source& source) {
  return given == source.name || isSameFile(given, source.file) ||
         (!source.archive.empty() && isSameFile(given, source.archive));
}

/// Clears the flaws of the sources that the user accepts, and gives the rest their declines.
void judge(std::span<const Source> sources, ConvertedSources& converted, const PackRequest& request,
           const EarlierPack& earlier, const std::function<NewParts&(const Source&)>& arrivalsFor) {
  for (const Source& source : sources) {
    ConvertedSource& read = converted.at(source.name);
    if (std::ranges::none_of(request.accepted, [&](const std::string& given) { return isAccepted(given, source); })) {
      read.report.decline = declineOf(source, read, earlier, [&]() -> NewParts& { return arrivalsFor(source); });
    } else if (read.kept) {
      read.kept->wasAccepted = true;
      for (const ReadLog::LostPart& flaw : std::exchange(read.report.log.flaws, {}))
        read.report.log.warnings.push_back("it was accepted, although " + flaw.cause);
    }
  }
}

void writeReport(const PackReport& report, AtomicFile& file) {
  const std::string json = reportJson(report);
  file.file().write(0, std::as_bytes(std::span(json)));
  file.publish();
}

StaleDates staleDatesOf(const PackReport& report) {
  StaleDates dates;
  for (const SourceReport& source : report.sources) {
    if (source.staleCause) dates[source.name] = source.staleSince;
  }
  return dates;
}

/// Moves the reports into `report`.
BuildInput inputOf(ConvertedSources&& converted, PackReport& report) {
  BuildInput input;
  report.sources.clear();
  for (auto& [name, source] : converted) {
    if (!source.report.failure) {
      input.sources.push_back(recordFor(source));
      input.spools.push_back(std::move(source.spool));
    }
    report.sources.push_back(std::move(source.report));
  }
  input.omitted = report.omissions();
  return input;
}

/// One run of `pack`.
class PackJob {
 public:
  PackJob(const PackRequest& request, const BuildProgress& progress)
      : request_(request),
        progress_(progress),
        resources_(request.work, request.output, jobOf(request), request.limits, request.warnNow),
        cache_(resources_.work(), resources_.programHash(), request.build),
        found_(request, resources_.work().scratch(), progress),
        settings_(found_.settings(resources_.limits())),
        replaced_(openEarlierStore(request.output)),
        published_(openEarlierStore(request.published)),
        earlier_(replaced_.get(), published_.get(), found_.gathered().sources, settings_, cache_, request.keeping) {}

  /// Builds into `store` if that is not null. It publishes nothing.
  PackReport run(StoreOutput* store) {
    GatheredSources& gathered = found_.gathered();
    checkOutputs(request_, gathered.sources, {});
    PackReport report{.otherFiles = gathered.otherFiles, .warnings = gathered.warnings};
    warnOfUnknownAccepted(report);
    takeSources();
    report.anchor = found_.lineUp(sources_, settings_, published_ ? published_.get() : replaced_.get());

    repeatWhileDamaged([&] {
      ConvertedSources converted = convert(store != nullptr);
      report.gone = earlier_.goneSources(gathered.sources, converted);
      BuildInput input = inputOf(std::move(converted), report);
      warnOfOutliers(report.sources, request_.build.toleranceMetres);
      if (store == nullptr || (input.sources.empty() && request_.only.empty())) return;
      if (request_.strict && !report.isComplete()) return;
      report.build = store->build(std::move(input), request_.build, resources_, progress_);
    });
    // A shard cannot tell what lies far from the rest, or what went to another shard.
    if (!request_.only.empty()) report.gone.clear();
    if (store != nullptr && report.build && request_.only.empty()) {
      const Store built = store->built();
      warnOfStrays(built, report.sources);
      tellRenamedFromGone(built, report);
    }
    if (auto warning = checkOwnPeak(settings_.limits)) report.warnings.push_back(std::move(*warning));
    return report;
  }

  [[nodiscard]] JobResources& resources() { return resources_; }

 private:
  void warnOfUnknownAccepted(PackReport& report) {
    for (const std::string& given : request_.accepted) {
      const auto isIt = [&](const Source& source) { return isAccepted(given, source); };
      if (std::ranges::none_of(found_.gathered().sources, isIt) && std::ranges::none_of(found_.all(), isIt))
        report.warnings.push_back(fmt::format("--accept {}: no source has this name; --list gives the names", given));
    }
  }

  void takeSources() {
    sources_ = found_.gathered().sources;
    for (const Source& folder : found_.gathered().emptyFolders) {
      const bool nameIsFree = std::ranges::find(sources_, folder.name, &Source::name) == sources_.end();
      if (request_.keeping != KeepLastGood::kNothing && nameIsFree && earlier_.heldSources(folder))
        sources_.push_back(folder);
    }
    keepOnly(request_.only, sources_);
  }

  ConvertedSources convert(bool builds) {
    const auto checkDisk = [&](std::span<const Source* const> changed) {
      checkDisks(resources_, builds, sources_, changed);
    };
    ConvertedSources converted = convertSources(sources_, settings_, cache_, checkDisk, progress_);
    std::vector<fs::path> inputs;
    for (const auto& [name, source] : converted)
      inputs.insert(inputs.end(), source.inputs.begin(), source.inputs.end());
    checkOutputs(request_, {}, std::move(inputs));

    earlier_.recognise(sources_, converted);
    std::optional<NewParts> newParts;
    std::set<std::optional<Format>> searched;
    judge(sources_, converted, request_, earlier_, [&](const Source& shrunken) -> NewParts& {
      if (!newParts) {
        newParts.emplace();
        for (const Source& source : sources_) newParts->add(source, converted.at(source.name), earlier_);
      }
      const std::optional<Format> format = formatByName(shrunken.file);
      if (!request_.only.empty() && searched.insert(format).second) addOtherShards(format, *newParts);
      return *newParts;
    });
    earlier_.keepLastGood(sources_, converted, progress_);
    return converted;
  }

  /// A shard reads the other shards' sources for this, and for nothing else.
  void addOtherShards(std::optional<Format> format, NewParts& newParts) {
    std::vector<Source> others;
    std::ranges::copy_if(found_.all(), std::back_inserter(others), [&](const Source& other) {
      return !request_.only.contains(other.name) && formatByName(other.file) == format;
    });
    found_.lineUp(others, settings_, published_ ? published_.get() : replaced_.get());
    const ConvertedSources read = convertSources(
        others, settings_, cache_, [](std::span<const Source* const>) {}, progress_);
    for (const Source& other : others) newParts.add(other, read.at(other.name), earlier_);
  }

  void tellRenamedFromGone(const Store& built, PackReport& report) const {
    if (report.gone.empty()) return;
    try {
      report.renamed = identity::renamedSources(*replaced_, built);
    } catch (const FileError&) {
      // A damaged store must not stand in the way of its replacement.
    }
    std::erase_if(report.gone, [&](const std::string& name) { return report.renamed.contains(name); });
  }

  const PackRequest& request_;
  const BuildProgress& progress_;
  JobResources resources_;
  SourceCache cache_;
  FoundSources found_;
  ReadSettings settings_;
  std::unique_ptr<Store> replaced_;
  std::unique_ptr<Store> published_;
  EarlierPack earlier_;
  /// Those that this job takes.
  std::vector<Source> sources_;
};

}  // namespace

std::vector<Omission> PackReport::omissions() const {
  std::vector<Omission> all;
  for (const SourceReport& source : sources) std::ranges::move(source.omissions(), std::back_inserter(all));
  return all;
}

bool PackReport::isComplete() const {
  return std::ranges::none_of(sources,
                              [](const SourceReport& source) { return source.staleCause || !source.losses().empty(); });
}

std::vector<std::string> listSources(const PackRequest& request, const BuildProgress& progress) {
  const fs::path beside =
      request.output.empty() ? fs::temp_directory_path() / fmt::format("list-{}", ::getpid()) : request.output;
  const WorkFolder work(request.work, beside, {});
  FoundSources found(request, work.scratch(), progress);
  if (!request.report.empty()) {
    checkOutputs(request, found.all(), {});
    AtomicFile file(request.report);
    PackReport report;
    if (found.linesUp()) {
      const std::unique_ptr<Store> earlier =
          openEarlierStore(request.published.empty() ? request.output : request.published);
      report.anchor = found.anchor(readStatedMaps(found.all(), found.settings(withDefaults(request.limits)), progress),
                                   earlier.get());
    }
    writeReport(report, file);
  }
  std::vector<std::string> names;
  for (const Source& source : found.all()) names.push_back(source.name);
  return names;
}

PackReport pack(const PackRequest& request, const BuildProgress& progress) {
  const auto start = std::chrono::steady_clock::now();
  checkOutputs(request, {}, {});
  // Both are opened now, so that a wrong path is found before hours of work and not after.
  std::optional<StoreOutput> store;
  if (!request.convertOnly) store.emplace(request.output);
  std::optional<AtomicFile> reportFile;
  if (!request.report.empty()) reportFile.emplace(request.report);

  PackJob job(request, progress);
  PackReport report = job.run(store ? &*store : nullptr);
  report.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  if (reportFile) writeReport(report, *reportFile);
  // Last, so that no failure comes after an earlier store has been replaced.
  if (store && report.build) {
    writeStaleDates(request.output, staleDatesOf(report));
    store->publish(job.resources());
  }
  if (report.build || request.convertOnly) job.resources().work().finish();
  return report;
}

}  // namespace gangway::packing
