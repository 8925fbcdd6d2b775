#include "cmd/pack_run.h"

#include <algorithm>

#include "cmd/long_job.h"
#include "cmd/pack_summary.h"
#include "cmd/print.h"
#include "libpack/job/work/work_folder.h"

namespace gangway::cmd {
namespace {

const char* whyNoStore(const packing::PackReport& report) {
  if (report.sources.empty())
    return "found no sources; name STEP, IFC, RVM, glTF or other exports, or a folder of them";
  const bool anyRead =
      std::ranges::any_of(report.sources, [](const packing::SourceReport& source) { return !source.failure; });
  return anyRead ? "--strict allows nothing to be left out or stale, so no store was written"
                 : "no source could be read, so no store was written";
}

}  // namespace

ExitStatus packWithProgress(packing::PackRequest request) {
  request.warnNow = printWarning;
  packing::PackReport report;
  const auto job = [&](const packing::BuildProgress& progress) { report = packing::pack(request, progress); };
  if (!runLongJob(packing::WorkFolder::placeFor(request.work, request.output), job)) return ExitStatus::kFailed;
  printPackMessages(report);
  if (report.build) {
    printPackSummary(report, *report.build, request.output);
  } else if (!request.convertOnly || report.sources.empty() || (request.strict && !report.isComplete())) {
    printMessage(whyNoStore(report));
    return ExitStatus::kFailed;
  }
  return report.isComplete() ? ExitStatus::kDone : ExitStatus::kIncomplete;
}

}  // namespace gangway::cmd
