#include "libpack/job/pack.h"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <iterator>

#include "formats/file_error.h"
#include "formats/outputs.h"
#include "libpack/import/process/source_format.h"
#include "libpack/job/earlier_pack.h"
#include "libpack/job/gather_sources.h"
#include "libpack/job/outliers.h"
#include "libpack/job/paths.h"
#include "libpack/job/report_json.h"
#include "libpack/job/store_output.h"

namespace gangway {
namespace {

namespace fs = std::filesystem;

void checkOutputs(const PackRequest& request) {
  if (!request.output.empty()) refuseToOverwriteSource(request.output, request.sources);
  if (request.report.empty()) return;
  refuseToOverwriteSource(request.report, request.sources);
  if (!request.output.empty() && isSameFile(request.report, request.output)) {
    throw FileError(request.report, "it is named as both the store and the report",
                    "name another file for one of them");
  }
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

void checkDisks(const JobSite& site, bool builds, std::span<const Source> sources,
                std::span<const Source* const> changed) {
  constexpr std::uint64_t kSpoolBytesPerStoreByte = 5;
  std::uint64_t workBytes = 0;
  std::uint64_t storeBytes = 0;
  for (const Source* source : changed) workBytes += guessSpoolBytes(*source);
  // The regions hold the store's chunks once more.
  if (builds) workBytes += workBytes / kSpoolBytesPerStoreByte;
  for (const Source& source : sources) storeBytes += guessSpoolBytes(source) / kSpoolBytesPerStoreByte;
  site.checkDisks(workBytes, builds ? storeBytes : 0);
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

}  // namespace

std::vector<Omission> PackReport::omissions() const {
  std::vector<Omission> all;
  for (const SourceReport& source : sources) std::ranges::move(source.omissions(), std::back_inserter(all));
  return all;
}

bool PackReport::isComplete() const {
  return std::ranges::none_of(sources, [](const SourceReport& source) {
    return source.failure || source.staleCause || !source.log.lostParts.empty();
  });
}

std::vector<std::string> listSources(const PackRequest& request, const BuildProgress& progress) {
  const fs::path beside =
      request.output.empty() ? fs::temp_directory_path() / fmt::format("list-{}", ::getpid()) : request.output;
  const WorkFolder work(request.work, beside, {});
  std::vector<std::string> names;
  for (Source& source : gatherSources(request.sources, {}, work.scratch(), progress).sources)
    names.push_back(std::move(source.name));
  return names;
}

PackReport pack(const PackRequest& request, const BuildProgress& progress) {
  const auto start = std::chrono::steady_clock::now();
  checkOutputs(request);
  // Both are opened now, so that a wrong path is found before hours of work and not after.
  std::optional<StoreOutput> store;
  if (!request.convertOnly) store.emplace(request.output);
  std::optional<AtomicFile> reportFile;
  if (!request.report.empty()) reportFile.emplace(request.report);
  JobSite site(request.work, request.output, jobOf(request), request.limits, request.warnNow);
  WorkFolder& work = site.work();
  const ReadSettings settings{work.scratch(), request.read, request.build, site.limits(), request.timeoutSeconds};
  SourceCache cache(work, site.programHash(), request.build);

  GatheredSources gathered = gatherSources(request.sources, request.only, work.scratch(), progress);
  std::vector<Source>& sources = gathered.sources;
  EarlierPack earlier(request.output, sources, settings, cache);
  for (const Source& folder : gathered.emptyFolders) {
    const bool nameIsFree = std::ranges::find(sources, folder.name, &Source::name) == sources.end();
    if (request.keepLastGood && nameIsFree && earlier.heldSources(folder)) sources.push_back(folder);
  }
  keepOnly(request.only, sources);
  const auto checkDisk = [&](std::span<const Source* const> changed) {
    checkDisks(site, store.has_value(), sources, changed);
  };

  PackReport report{.otherFiles = std::move(gathered.otherFiles), .warnings = std::move(gathered.warnings)};
  repeatWhileDamaged([&] {
    ConvertedSources converted = convertSources(sources, settings, cache, checkDisk, progress);
    earlier.warnOfCollapses(converted);
    earlier.warnOfNewNames(sources, converted);
    earlier.keepLastGood(sources, request.keepLastGood, converted, progress);
    BuildInput input = inputOf(std::move(converted), report);
    warnOfOutliers(report.sources, request.build.toleranceMetres);
    if (!store || (input.sources.empty() && request.only.empty()) || (request.strict && !report.isComplete())) return;
    report.build = store->build(std::move(input), request.build, site, progress);
  });

  if (auto warning = checkOwnPeak(settings.limits)) report.warnings.push_back(std::move(*warning));
  report.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  if (reportFile) {
    const std::string json = reportJson(report);
    reportFile->file().write(0, std::as_bytes(std::span(json)));
    reportFile->publish();
  }
  // Last, so that no failure comes after an earlier store has been replaced.
  if (store && report.build) store->publish(site);
  if (report.build || request.convertOnly) work.finish();
  return report;
}

}  // namespace gangway
