#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "cmd/command.h"
#include "cmd/json_output.h"
#include "cmd/print.h"
#include "formats/store.h"
#include "librender/review/bcf_views.h"
#include "librender/review/lengths.h"
#include "librender/review/snapshot.h"
#include "librender/review/view_marks.h"

namespace gangway {
namespace {

class Views : public Command {
 public:
  [[nodiscard]] Help help() const override {
    return {"views", "List the saved views and sets, or exchange views as BCF",
            "gangway views plant.gway --export-bcf review.bcf"};
  }

  void declare(Arguments& arguments) override {
    arguments.path("store", "STORE", "The store that the views are of", store_, Arguments::Count::kRequired);
    arguments.path("--views", "FILE", "The file of saved views (default STORE.views.json)", viewsFile_);
    arguments.value(
        "--view", "NAME", "List or export only this view; may be repeated",
        [this](const std::string& name) { names_.push_back(name); }, Arguments::Count::kRepeated);
    arguments.path("--export-bcf", "FILE", "Write the views as BCF 2.1, with a snapshot of each", exportTo_);
    arguments.path("--import-bcf", "FILE", "Add the viewpoints of a BCF file to the views", importFrom_);
    arguments.flag("--json", "List as JSON, a line for each view and set", json_);
  }

  ExitStatus run() override {
    const bool lists = exportTo_.empty() && importFrom_.empty();
    if (!exportTo_.empty() && !importFrom_.empty()) throw UsageError("give --export-bcf or --import-bcf, not both");
    if (!importFrom_.empty() && !names_.empty()) throw UsageError("--view does not go with --import-bcf");
    if (json_ && !lists) throw UsageError("--json is for listing, and not for BCF");
    const Store store(store_);
    if (lists && !viewsFile_.empty() && !std::filesystem::exists(viewsFile_)) {
      throw FileError(viewsFile_, "there is no such file", "check the name");
    }
    if (viewsFile_.empty()) viewsFile_ = viewsFileOf(store_);
    const PartIndex index(store);
    if (lists) {
      list(index);
      return ExitStatus::kDone;
    }
    Snapshots snapshots(store);
    const BcfReport report = exportTo_.empty() ? importViews(index, importFrom_, viewsFile_)
                                               : exportViews(index, viewsFile_, names_, exportTo_, std::ref(snapshots));
    for (const std::string& warning : report.warnings) printMessage("warning: " + warning);
    fmt::print("{}\n", printable(report.summary));
    return ExitStatus::kDone;
  }

 private:
  void list(const PartIndex& index) const {
    const ViewsFile saved = readViews(viewsFile_);
    for (const std::string& name : names_) print(index, viewNamed(saved, name, viewsFile_));
    if (!names_.empty()) return;
    for (const SavedView& view : saved.views) print(index, view);
    for (const SavedSet& set : saved.sets) print(index, set);
    if (saved == ViewsFile{}) printMessage("no views are saved; save one in `gangway view`, or use --import-bcf");
  }

  void print(const PartIndex& index, const SavedView& view) const {
    const RestoredView restored = restore(index, view);
    const std::size_t shown = index.all().count() - restored.marks.hidden.count();
    if (json_) {
      Json lengths = Json::array();
      for (const Measurement& measurement : view.measurements) lengths.push_back(measurement.metres());
      printJson({{"view", view.name},
                 {"note", view.note},
                 {"parts", shown},
                 {"measurements", lengths},
                 {"gone", restored.gone}});
      return;
    }
    fmt::print("view {}: shows {} of {} parts\n", printable(view.name), withCommas(shown),
               withCommas(index.all().count()));
    if (!view.note.empty()) fmt::print("  note: {}\n", printable(view.note));
    for (const Measurement& measurement : view.measurements) {
      const bool point = measurement.kind == Measurement::Kind::kPoint;
      fmt::print("  measured: {}\n",
                 point ? formatPoint(measurement.from, view.unit) : formatLength(measurement.metres(), view.unit));
    }
    for (const std::string& path : restored.gone) fmt::print("  gone: {}\n", printable(path));
  }

  void print(const PartIndex& index, const SavedSet& set) const {
    std::vector<std::string> gone;
    const std::size_t parts = partsOf(index, set, gone).count();
    if (json_) {
      printJson({{"set", set.name}, {"parts", parts}, {"gone", gone}});
      return;
    }
    fmt::print("set {}: {}\n", printable(set.name), counted(parts, "part"));
    for (const std::string& path : gone) fmt::print("  gone: {}\n", printable(path));
  }

  std::filesystem::path store_;
  std::filesystem::path viewsFile_;
  std::filesystem::path exportTo_;
  std::filesystem::path importFrom_;
  std::vector<std::string> names_;
  bool json_ = false;
};

const bool kRegistered = registerCommand<Views>();

}  // namespace
}  // namespace gangway
