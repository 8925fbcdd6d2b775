#include "libpack/job/pack.h"

#include <tbb/global_control.h>
#include <tbb/info.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <chrono>
#include <iterator>

#include "formats/file_error.h"
#include "libpack/import/process/source_format.h"
#include "libpack/job/gather_sources.h"
#include "libpack/job/memory_use.h"
#include "libpack/job/outliers.h"
#include "libpack/job/read_sources.h"
#include "libpack/job/report_json.h"
#include "libpack/job/work_folder.h"

namespace gangway {
namespace {

namespace fs = std::filesystem;

bool isSameFile(const fs::path& a, const fs::path& b) {
  std::error_code missing;
  if (fs::equivalent(a, b, missing)) return true;
  const fs::path real = fs::weakly_canonical(fs::absolute(a), missing);
  return !real.empty() && real == fs::weakly_canonical(fs::absolute(b), missing);
}

/// Every source in a folder is found by its extension, so the named files and the extension cover them all.
void refuseToOverwriteSource(const fs::path& output, const PackRequest& request) {
  const auto isOutput = [&](const fs::path& source) { return isSameFile(source, output); };
  const std::string extension = extensionOf(output);
  const bool looksLikeSource = formatByName(output) || adviceForUnreadFormat(output) || extension == ".zip" ||
                               extension == ".mtl" || extension == ".att" || extension == ".toml";
  std::error_code missing;
  if (fs::is_directory(output, missing)) return;
  if (std::ranges::any_of(request.sources, isOutput) || (looksLikeSource && fs::exists(output, missing))) {
    throw FileError(output, "writing it would overwrite a source", "name another file");
  }
}

void checkOutputs(const PackRequest& request) {
  refuseToOverwriteSource(request.output, request);
  if (request.report.empty()) return;
  refuseToOverwriteSource(request.report, request);
  if (isSameFile(request.report, request.output)) {
    throw FileError(request.report, "it is named as both the store and the report",
                    "name another file for one of them");
  }
}

ReadSettings settingsFor(const PackRequest& request, const fs::path& workFolder) {
  const bool besideUs = request.programFolder.empty();
  return {.programFolder = besideUs ? fs::read_symlink("/proc/self/exe").parent_path() : request.programFolder,
          .workFolder = workFolder,
          .read = request.read,
          .build = request.build,
          .threads = request.threads > 0 ? request.threads : tbb::info::default_concurrency(),
          .memoryBytes = request.memoryBytes > 0 ? request.memoryBytes : machineMemoryBytes() / 4 * 3,
          .timeoutSeconds = request.timeoutSeconds};
}

BuildReport buildOnThreads(const BuildInput& input, const ReadSettings& settings, const File& output,
                           const BuildProgress& progress) {
  const tbb::global_control limit(tbb::global_control::max_allowed_parallelism, settings.threads);
  return tbb::task_arena(settings.threads).execute([&] { return buildStore(input, settings.build, output, progress); });
}

}  // namespace

std::vector<Omission> SourceReport::omissions() const {
  if (failure) return {{.source = name, .cause = *failure}};
  std::vector<Omission> all;
  all.reserve(log.lostParts.size());
  for (const ReadLog::LostPart& lost : log.lostParts) all.push_back({name, lost.part, lost.cause});
  return all;
}

std::vector<Omission> PackReport::omissions() const {
  std::vector<Omission> all;
  for (const SourceReport& source : sources) std::ranges::move(source.omissions(), std::back_inserter(all));
  return all;
}

PackReport pack(const PackRequest& request, const BuildProgress& progress) {
  const auto start = std::chrono::steady_clock::now();
  checkOutputs(request);
  // Both are opened now, so that a wrong path is found before hours of work and not after.
  AtomicFile store(request.output);
  std::optional<AtomicFile> reportFile;
  if (!request.report.empty()) reportFile.emplace(request.report);
  const WorkFolder work(request.work.empty() ? fs::absolute(request.output).parent_path() : request.work);
  const ReadSettings settings = settingsFor(request, work.path());

  GatheredSources gathered = gatherSources(request.sources, work.path(), progress);
  PackReport report{.otherFiles = std::move(gathered.otherFiles), .warnings = std::move(gathered.warnings)};
  BuildInput input{.workFolder = work.path()};
  for (ReadSource& source : readSources(gathered.sources, settings, progress)) {
    const SourceReport& read = report.sources.emplace_back(std::move(source.report));
    if (!read.failure) input.sources.push_back({read.name, read.log.format, read.log.facts, source.spool});
  }
  warnOfOutliers(report.sources, request.build.toleranceMetres);
  input.omitted = report.omissions();
  if (!input.sources.empty() && (input.omitted.empty() || !request.strict)) {
    report.build = buildOnThreads(input, settings, store.file(), progress);
  }

  report.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  if (reportFile) {
    const std::string json = reportJson(report);
    reportFile->file().write(0, std::as_bytes(std::span(json)));
    reportFile->publish();
  }
  // Last, so that no failure comes after an earlier store has been replaced.
  if (report.build) store.publish();
  return report;
}

}  // namespace gangway
