#include "cmd/pack_run.h"

#include <algorithm>
#include <atomic>
#include <csignal>
#include <map>

#include "cmd/pack_summary.h"
#include "cmd/print.h"
#include "cmd/progress.h"

namespace gangway {
namespace {

std::atomic<int> caughtSignal = 0;

struct Interrupted : std::exception {};

/// While it lives, a request to stop is only noted, so that the job can unwind and clean up. It then takes effect.
class DeferredSignals {
 public:
  DeferredSignals() {
    for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
      // Under nohup, or in a script's background, the signal is meant to stay ignored.
      if (replace(signal, [](int caught) { caughtSignal = caught; }) == SIG_IGN) std::signal(signal, SIG_IGN);
    }
    // A closed pipe must not end the job, and a limit on file size should fail the write that meets it.
    replace(SIGPIPE, SIG_IGN);
    replace(SIGXFSZ, SIG_IGN);
    // If our parent left this ignored, the readers' exit statuses would be lost.
    replace(SIGCHLD, SIG_DFL);
  }
  DeferredSignals(const DeferredSignals&) = delete;
  DeferredSignals& operator=(const DeferredSignals&) = delete;
  ~DeferredSignals() {
    for (const auto& [signal, handler] : previous_) std::signal(signal, handler);
    if (caughtSignal != 0) std::raise(caughtSignal);
  }

 private:
  sighandler_t replace(int signal, sighandler_t handler) { return previous_[signal] = std::signal(signal, handler); }

  std::map<int, sighandler_t> previous_;
};

/// Absent if it was interrupted.
std::optional<PackReport> packUntilInterrupted(const PackRequest& request) {
  const DeferredSignals signals;
  try {
    ProgressDisplay display;
    return pack(request,
                [&](const std::string& stage, const std::string& unit, std::uint64_t done, std::uint64_t total) {
                  if (caughtSignal != 0) throw Interrupted();
                  display.update(stage, unit, done, total);
                });
  } catch (const Interrupted&) {
    printMessage("interrupted; no store was written");
    return std::nullopt;
  }
}

const char* whyNoStore(const PackReport& report) {
  if (report.sources.empty())
    return "found no sources; name STEP, IFC, RVM, glTF or other exports, or a folder of them";
  const bool anyRead = std::ranges::any_of(report.sources, [](const SourceReport& source) { return !source.failure; });
  return anyRead ? "--strict allows nothing to be left out, so no store was written"
                 : "no source could be read, so no store was written";
}

}  // namespace

ExitStatus packWithProgress(const PackRequest& request) {
  const std::optional<PackReport> report = packUntilInterrupted(request);
  if (!report) return ExitStatus::kFailed;
  printPackMessages(*report);
  if (!report->build) {
    printMessage(whyNoStore(*report));
    return ExitStatus::kFailed;
  }
  printPackSummary(*report, *report->build, request.output);
  return report->omissions().empty() ? ExitStatus::kDone : ExitStatus::kIncomplete;
}

}  // namespace gangway
