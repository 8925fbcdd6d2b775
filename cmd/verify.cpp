#include "libquery/verify/verify.h"

#include <fmt/core.h>

#include "cmd/command.h"
#include "cmd/print.h"
#include "formats/store/store.h"

namespace gangway::cmd {
namespace {

class Verify : public Command {
 public:
  [[nodiscard]] Help help() const override {
    return {"verify", "Read and check every byte of a store", "gangway verify plant.gway --deep"};
  }

  void declare(Arguments& arguments) override {
    arguments.path("store", "STORE", "The store to check", store_, Arguments::Count::kRequired);
    arguments.flag("--deep", "Also sample each level of detail against the source, and check its error and its looks",
                   deep_);
  }

  ExitStatus run() override {
    const query::VerifyReport report =
        query::verify(Store(store_), deep_ ? query::VerifyDepth::kErrorBounds : query::VerifyDepth::kBytes);
    for (const std::string& fault : report.faults) printMessage(fault);
    if (!report.faults.empty()) return ExitStatus::kFailed;
    fmt::print("{} is sound: {} chunks, {} nodes, {} parts\n", printable(store_.string()), withCommas(report.chunks),
               withCommas(report.nodes), withCommas(report.parts));
    if (deep_)
      fmt::print("Every error bound holds at {} sample points, and the coarse levels look like the source\n",
                 withCommas(report.samples));
    return ExitStatus::kDone;
  }

 private:
  std::filesystem::path store_;
  bool deep_ = false;
};

const bool kVerifyRegistered = registerCommand<Verify>();

}  // namespace
}  // namespace gangway::cmd
