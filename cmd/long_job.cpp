#include "cmd/long_job.h"

#include <fmt/core.h>
#include <atomic>
#include <csignal>
#include <map>

#include "cmd/print.h"
#include "cmd/progress.h"
#include "cmd/values.h"
#include "libpack/job/work/work_folder.h"

namespace gangway::cmd {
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

std::string howToResume(const std::filesystem::path& workFolder) {
  return "to resume, run the same command again" + (packing::WorkFolder::holdsWork(workFolder)
                                                        ? fmt::format("; the work so far is in {}", workFolder.string())
                                                        : "");
}

}  // namespace

void declareLimits(Arguments& arguments, packing::Limits& limits) {
  arguments.value("--memory", "SIZE", "Most memory for the whole job (default: three quarters of the machine's)",
                  [&limits](const std::string& text) {
                    limits.memoryBytes = parseBytes(text);
                    if (limits.memoryBytes < packing::kLeastMemoryBytes) {
                      throw UsageError(fmt::format("'{}' is less than {}M", text, packing::kLeastMemoryBytes >> 20));
                    }
                  });
  arguments.value("--threads", "N", "Threads to work on (default: one for each core)",
                  [&limits](const std::string& text) { limits.threads = parseInteger(text, 1, 1024); });
}

void declareJobLimits(Arguments& arguments, packing::Limits& limits, std::filesystem::path& work) {
  declareLimits(arguments, limits);
  arguments.path("--work", "DIR", "Keep work here, so that the next job redoes only what changed", work);
}

bool runLongJob(const std::filesystem::path& workFolder, const std::function<void(const packing::BuildProgress&)>& job,
                std::string_view ifInterrupted) {
  const DeferredSignals signals;
  try {
    ProgressDisplay display;
    job([&](const std::string& stage, const std::string& unit, std::uint64_t done, std::uint64_t total) {
      if (caughtSignal != 0) throw Interrupted();
      display.update(stage, unit, done, total);
    });
    return true;
  } catch (const Interrupted&) {
    printMessage(fmt::format("interrupted, and {}; {}", ifInterrupted, howToResume(workFolder)));
  } catch (const std::runtime_error& error) {
    printMessage(error.what() +
                 (packing::WorkFolder::holdsWork(workFolder) ? ". Then, " + howToResume(workFolder) : ""));
  }
  return false;
}

void printWarning(const std::string& warning) { printMessage("warning: " + warning); }

}  // namespace gangway::cmd
