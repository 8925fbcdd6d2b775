#include <fmt/core.h>

#include "cmd/command.h"
#include "cmd/print.h"
#include "cmd/values.h"
#include "libquery/export/export_glb.h"

namespace gangway::cmd {
namespace {

class ExportCommand : public Command {
 public:
  [[nodiscard]] Help help() const override {
    return {"export", "Write a store, or some of its parts, as binary glTF",
            "gangway export plant.gway -o pipes.glb --find 'piping*' --error 2mm"};
  }

  void declare(Arguments& arguments) override {
    arguments.path("store", "STORE", "The store to read", store_, Arguments::Count::kRequired);
    arguments.path("-o,--output", "FILE.glb", "The file to write", output_, Arguments::Count::kRequired);
    arguments.value(
        "--find", "GLOB", "Only parts whose name, path or KEY=VALUE matches. May be repeated",
        [this](const std::string& text) { options_.find.emplace_back(text); }, Arguments::Count::kRepeated);
    arguments.value("--error", "LENGTH", "How far the surface may lie from the source's (default: 0)",
                    [this](const std::string& text) { options_.errorMetres = parseMetres(text); });
  }

  ExitStatus run() override {
    const query::ExportReport report = query::exportGlb(Store(store_), output_, options_);
    for (const std::string& glob : report.unmatched)
      printMessage(fmt::format("warning: --find '{}' matches nothing", glob));
    if (report.vanishedParts > 0) {
      printMessage(fmt::format("warning: parts that have no triangles of their own {} were not written: {}",
                               options_.errorMetres > 0 ? "at this --error" : "with any area",
                               withCommas(report.vanishedParts)));
    }
    fmt::print("Wrote {}: {}, {}, {}\n", printable(output_.string()), counted(report.parts, "part"),
               counted(report.triangles, "triangle"), readableBytes(report.bytes));
    return ExitStatus::kDone;
  }

 private:
  std::filesystem::path store_;
  std::filesystem::path output_;
  query::ExportOptions options_;
};

const bool kExportRegistered = registerCommand<ExportCommand>();

}  // namespace
}  // namespace gangway::cmd
