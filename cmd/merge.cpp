#include "libpack/job/merge.h"

#include <chrono>

#include "cmd/long_job.h"
#include "cmd/pack_summary.h"
#include "cmd/values.h"
#include "libpack/job/work/work_folder.h"

namespace gangway::cmd {
namespace {

class MergeCommand : public Command {
 public:
  [[nodiscard]] Help help() const override {
    return {"merge", "Join stores that were packed apart", "gangway merge piping.gway steel.gway -o plant.gway"};
  }

  void declare(Arguments& arguments) override {
    const auto addStore = [this](const std::string& text) { request_.stores.push_back(parsePath(text)); };
    arguments.value("store", "STORE", "The stores to join", addStore, Arguments::Count::kOneOrMore);
    arguments.path("-o,--output", "STORE", "The store to write", request_.output, Arguments::Count::kRequired);
    declareJobLimits(arguments, request_.limits, request_.work);
  }

  ExitStatus run() override {
    const auto start = std::chrono::steady_clock::now();
    request_.warnNow = printWarning;
    packing::BuildReport report;
    const auto job = [&](const packing::BuildProgress& progress) { report = packing::merge(request_, progress); };
    if (!runLongJob(packing::WorkFolder::placeFor(request_.work, request_.output), job)) return ExitStatus::kFailed;
    const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;
    printMergeSummary(request_.stores.size(), report, request_.output, taken.count());
    return ExitStatus::kDone;
  }

 private:
  packing::MergeRequest request_;
};

const bool kMergeRegistered = registerCommand<MergeCommand>();

}  // namespace
}  // namespace gangway::cmd
