#include <fmt/format.h>

#include "cmd/command.h"
#include "cmd/print.h"
#include "cmd/query_arguments.h"
#include "cmd/values.h"
#include "formats/store/store.h"
#include "libquery/export/export_glb.h"
#include "libquery/parts/search.h"
#include "viewer/session/marks/view_marks.h"

namespace gangway::cmd {
namespace {

class ExportCommand : public Command {
 public:
  [[nodiscard]] Help help() const override {
    return {"export", "Write a store, or some of its parts, as binary glTF",
            "gangway export plant.gway -o pipes.glb --find 'piping*' --compress"};
  }

  void declare(Arguments& arguments) override {
    arguments.path("store", "STORE", "The store to read", store_, Arguments::Count::kRequired);
    arguments.path("-o,--output", "FILE.glb", "The file to write", output_, Arguments::Count::kRequired);
    arguments.value(
        "--find", "GLOB", "Only parts whose name, path or KEY=VALUE matches. May be repeated",
        [this](const std::string& text) { globs_.push_back(text); }, Arguments::Count::kRepeated);
    declareQuery(arguments, "--where", "Only parts that the query finds", where_);
    arguments.value("--view", "NAME", "Only what a saved view shows, in its colours and cut by its sections",
                    [this](const std::string& name) { viewName_ = name; });
    arguments.path("--views", "FILE", "The file of saved views (default STORE.views.json)", viewsFile_);
    arguments.value("--error", "LENGTH", "How far the surface may lie from the source's (default: 0)",
                    [this](const std::string& text) { options_.errorMetres = parseMetres(text); });
    arguments.flag("--quantise,--quantize", "Write integers in place of floats, with KHR_mesh_quantization", quantise_);
    arguments.flag("--compress", "Compress the geometry too, with EXT_meshopt_compression", compress_);
    arguments.flag("--normals", "Write normals even where a reader can do without", options_.allNormals);
    arguments.value("--tolerance", "LENGTH",
                    "How far a vertex may move to share a mesh or fit an integer (default: the store's)",
                    [this](const std::string& text) { options_.toleranceMetres = parseMetres(text); });
  }

  ExitStatus run() override {
    if (!viewName_ && !viewsFile_.empty()) throw UsageError("--views needs --view");
    if (options_.toleranceMetres > 1) throw UsageError("--tolerance is at most 1m; for a coarser model, give --error");
    if (quantise_) options_.encoding = query::ExportEncoding::kQuantised;
    if (compress_) options_.encoding = query::ExportEncoding::kCompressed;
    const Store store(store_);
    if (store.manifest().parts() == 0)
      throw FileError(store_, "it has no parts, so nothing was written", "`gangway info` says what was left out");
    const query::PartIndex index(store);
    choose(index);
    print(query::exportGlb(index, output_, options_));
    return ExitStatus::kDone;
  }

 private:
  void choose(const query::PartIndex& index) {
    std::vector<std::string> asked;
    if (globs_.empty()) options_.parts = index.all();
    for (const std::string& glob : globs_) {
      const query::PartSet found = query::matching(index, glob);
      if (found.empty()) printMessage(fmt::format("warning: --find '{}' matches nothing", glob));
      options_.parts |= found;
    }
    if (!globs_.empty()) asked.push_back(fmt::format("matches '{}'", fmt::join(globs_, "' or '")));
    if (where_) {
      options_.parts &= partsWhere(index, *where_);
      asked.push_back(fmt::format("matches '{}'", where_->text()));
    }
    if (viewName_) {
      takeView(index, *viewName_);
      asked.push_back(fmt::format("is shown in the view '{}'", *viewName_));
    }
    if (options_.parts.empty()) {
      throw FileError(store_, fmt::format("no part {}, so nothing was written", fmt::join(asked, " and ")),
                      "list its parts with `gangway parts`");
    }
  }

  void takeView(const query::PartIndex& index, const std::string& name) {
    if (viewsFile_.empty()) viewsFile_ = viewsFileOf(store_);
    const ViewsFile views = readViews(viewsFile_);
    const SavedView& saved = viewer::viewNamed(views, name, viewsFile_);
    viewer::RestoredView restored = viewer::restore(index, saved);
    if (const std::string caveats = restored.caveats(); !caveats.empty())
      printMessage(fmt::format("warning: in the view '{}', {}", name, caveats));
    restored.marks.selected = {};
    options_.parts -= restored.marks.hidden;
    options_.sections = saved.sections.all();
    options_.lookOf = [marks = std::move(restored.marks)](query::Item part) { return marks.lookOf(part); };
  }

  void print(const query::ExportReport& report) const {
    if (report.vanishedParts > 0) {
      printMessage(fmt::format("warning: parts that have no triangles of their own {} were not written: {}",
                               options_.errorMetres > 0 ? "at this --error" : "with any area",
                               withCommas(report.vanishedParts)));
    }
    fmt::print("Wrote {}: {}, {}, {}\n", printable(output_.string()), counted(report.parts, "part"),
               counted(report.triangles, "triangle"), readableBytes(report.bytes));
    fmt::print("It has {}, and no vertex is more than {:g} mm from the store's\n",
               counted(report.meshes, "mesh", "meshes"), std::ceil(report.movedMetres * 1e6) / 1000);
  }

  std::filesystem::path store_;
  std::filesystem::path output_;
  std::vector<std::string> globs_;
  std::optional<query::Where> where_;
  std::optional<std::string> viewName_;
  std::filesystem::path viewsFile_;
  bool quantise_ = false;
  bool compress_ = false;
  query::ExportOptions options_;
};

const bool kExportRegistered = registerCommand<ExportCommand>();

}  // namespace
}  // namespace gangway::cmd
