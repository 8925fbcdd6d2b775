#include <fmt/core.h>
#include <unistd.h>

#include <nlohmann/json.hpp>

#include "cmd/json_output.h"
#include "cmd/long_job.h"
#include "cmd/names.h"
#include "cmd/pack_run.h"
#include "cmd/print.h"
#include "cmd/values.h"

namespace gangway::cmd {
namespace {

constexpr std::array<std::pair<std::string_view, packing::Clustering>, 2> kClusteringNames{
    {{"mst", packing::Clustering::kSpanningTree}, {"median", packing::Clustering::kMedian}}};

double parseMetresWithin(const std::string& text, double least, double most, std::string_view range) {
  const double metres = parseMetres(text);
  if (metres < least || metres > most) throw UsageError(fmt::format("'{}' is not from {}", text, range));
  return metres;
}

class PackCommand : public Command {
 public:
  [[nodiscard]] Help help() const override {
    return {"pack", "Pack CAD exports into a store", "gangway pack exports/ -o plant.gway"};
  }

  void declare(Arguments& arguments) override {
    const auto addSource = [this](const std::string& text) { request_.sources.push_back(parsePath(text)); };
    arguments.value("source", "SOURCE", "Files, folders, archives or project files (.toml)", addSource,
                    Arguments::Count::kOneOrMore);
    arguments.path("-o,--output", "STORE", "The store to write", request_.output);
    declareJob(arguments);
    declareShards(arguments);
    declareStore(arguments);
    declareReading(arguments);
  }

  ExitStatus run() override {
    if (keep_ && noKeep_) throw UsageError("give --keep-last-good or --no-keep-last-good, not both");
    const bool anchored = !request_.anchor.empty();
    if (request_.read.georeference + noGeoreference_ + anchored > 1)
      throw UsageError("give only one of --georeference, --no-georeference and --anchor");
    request_.keeping = keep_     ? packing::KeepLastGood::kFromWorkToo
                       : noKeep_ ? packing::KeepLastGood::kNothing
                                 : packing::KeepLastGood::kFromStore;
    request_.lineUp = !noGeoreference_;
    if (list_) return printSources();
    if (json_) throw UsageError("--json goes with --list; --report writes what a job did as JSON");
    if (request_.convertOnly && request_.work.empty()) throw UsageError("--convert-only needs --work, to convert into");
    if (!request_.convertOnly && request_.output.empty())
      throw UsageError("--output is required: name the store with -o");
    return packWithProgress(request_);
  }

 private:
  [[nodiscard]] ExitStatus printSources() const {
    std::vector<std::string> names;
    if (!runLongJob({},
                    [&](const packing::BuildProgress& progress) { names = packing::listSources(request_, progress); }))
      return ExitStatus::kFailed;
    if (json_) {
      printJson(names);
    } else {
      for (const std::string& name : names) fmt::print("{}\n", printable(name));
    }
    return ExitStatus::kDone;
  }

  void declareShards(Arguments& arguments) {
    arguments.flag("--list", "Print the sources' names, and pack nothing", list_);
    arguments.flag("--json", "Print that list as JSON", json_);
    arguments.value(
        "--only", "NAME", "Take only this source, as --list names it, for a store that will be merged",
        [this](const std::string& name) { request_.only.insert(name); }, Arguments::Count::kRepeated);
    arguments.flag("--convert-only", "Read the sources into --work, and write no store", request_.convertOnly);
    arguments.path("--merged", "STORE",
                   "What the shards were last merged into, for its last good sources and its anchor",
                   request_.published);
    arguments.path("--anchor-from", "FILE", "Take the anchor from a report that --list wrote", request_.anchorFrom);
  }

  void declareJob(Arguments& arguments) {
    arguments.flag("--strict", "Fail if anything would be left out", request_.strict);
    arguments.path("--report", "FILE", "Write what became of each source, as JSON", request_.report);
    arguments.flag("--keep-last-good",
                   "Keep a source that fails as it last was (the default), even if only --work has it", keep_);
    arguments.flag("--no-keep-last-good", "Leave out a source that fails", noKeep_);
    arguments.value(
        "--accept", "SOURCE",
        "Take this source although it has shrunk, is cut short or has lost a file; may be repeated",
        [this](const std::string& name) { request_.accepted.insert(name); }, Arguments::Count::kRepeated);
    arguments.value(
        "--allow-folder", "DIR", "Let sources take raw buffers from here too; may be repeated",
        [this](const std::string& text) {
          if (!std::filesystem::is_directory(text)) throw UsageError(fmt::format("'{}' is not a folder", text));
          request_.read.rawFolders.emplace_back(text);
        },
        Arguments::Count::kRepeated);
    declareJobLimits(arguments, request_.limits, request_.work);
    arguments.value("--timeout", "SECONDS", "Time allowed for one source (default: 3600, and 10 more for each MiB)",
                    [this](const std::string& text) { request_.timeoutSeconds = parseNumber(text, 0.001, 1e9); });
  }

  void declareStore(Arguments& arguments) {
    packing::BuildOptions& build = request_.build;
    arguments.value(
        "--tolerance", "LENGTH", "How far a vertex may move (default: 0.1mm)", [&build](const std::string& text) {
          build.toleranceMetres =
              parseMetresWithin(text, packing::kMinToleranceMetres, packing::kMaxToleranceMetres, "0.001um to 1m");
        });
    arguments.value(
        "--cluster-size", "N", fmt::format("Most triangles in a leaf (default: {})", build.clusterTriangles),
        [&build](const std::string& text) {
          build.clusterTriangles = parseInteger(text, packing::kMinClusterTriangles, packing::kMaxClusterTriangles);
        });
    arguments.value("--clustering", "mst|median", "Group objects along a spanning tree (default), or by median splits",
                    [&build](const std::string& text) { build.clustering = parseName(kClusteringNames, text); });
  }

  void declareReading(Arguments& arguments) {
    packing::ReadOptions& read = request_.read;
    arguments.value("--units", "mm|cm|m|in|ft", "Unit of sources that state none (default: m)",
                    [&read](const std::string& text) { read.metresPerUnit = parseMetresPerUnit(text); });
    arguments.value("--up", "y|z", "Up axis of sources that state none (default: z)",
                    [&read](const std::string& text) { read.up = parseUpAxis(text); });
    arguments.value("--encoding", "NAME",
                    "Encoding of text that is not UTF-8 and declares none (default: windows-1252)",
                    [&read](const std::string& text) { read.encoding = parseEncoding(text); });
    arguments.value(
        "--deflection", "LENGTH",
        fmt::format("How far triangles may lie from a curved surface (default: {}mm)", read.deflectionMetres * 1000),
        [&read](const std::string& text) { read.deflectionMetres = parseMetresWithin(text, 1e-6, 10, "1um to 10m"); });
    arguments.value("--angle", "DEGREES",
                    fmt::format("How far a curved surface may turn in one triangle (default: {})", read.angleDegrees),
                    [&read](const std::string& text) { read.angleDegrees = parseNumber(text, 1, 90); });
    arguments.flag("--georeference", "Put IFC sources in map coordinates (default: line them up with one of them)",
                   read.georeference);
    arguments.flag("--no-georeference", "Apply no map conversion, even where IFC sources' differ", noGeoreference_);
    arguments.value("--anchor", "SOURCE", "The IFC source that the others line up with (default: as last time)",
                    [this](const std::string& name) { request_.anchor = name; });
    arguments.flag("--keep-spaces", "Keep IFC spaces", read.keepSpaces);
    arguments.flag("--keep-openings", "Keep IFC openings", read.keepOpenings);
    arguments.flag("--keep-insulation", "Keep RVM insulation volumes", read.keepInsulation);
    arguments.flag("--keep-obstructions", "Keep RVM obstruction volumes", read.keepObstructions);
    arguments.value(
        "--ifcconvert", "PATH", "IfcOpenShell's IfcConvert program (default: look for it)",
        [&read](const std::string& text) {
          if (::access(text.c_str(), X_OK) != 0 || !std::filesystem::is_regular_file(text)) {
            throw UsageError(fmt::format("'{}' is not a program; give the path of IfcConvert itself", text));
          }
          read.ifcConvert = std::filesystem::absolute(text);
        });
  }

  packing::PackRequest request_;
  bool list_ = false;
  bool json_ = false;
  bool keep_ = false;
  bool noKeep_ = false;
  bool noGeoreference_ = false;
};

const bool kPackRegistered = registerCommand<PackCommand>();

}  // namespace
}  // namespace gangway::cmd
