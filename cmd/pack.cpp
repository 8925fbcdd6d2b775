#include <fmt/core.h>
#include <unistd.h>

#include "cmd/pack_run.h"
#include "cmd/values.h"
#include "libpack/job/units.h"

namespace gangway {
namespace {

constexpr std::uint64_t kMinMemoryBytes = 16 << 20;

double parseMetresWithin(const std::string& text, double least, double most, std::string_view range) {
  const double metres = parseMetres(text);
  if (metres < least || metres > most) throw UsageError(fmt::format("'{}' is not from {}", text, range));
  return metres;
}

class PackCommand : public Command {
 public:
  [[nodiscard]] Help help() const override {
    return {"pack", "Packs CAD exports into a store.", "gangway pack exports/ -o plant.gway"};
  }

  void declare(Arguments& arguments) override {
    const auto addSource = [this](const std::string& text) {
      if (text.empty()) throw UsageError("the path is empty");
      request_.sources.emplace_back(text);
    };
    arguments.value("source", "SOURCE", "Files, folders, zip archives or project files (.toml)", addSource,
                    Arguments::Count::kOneOrMore);
    arguments.path("-o,--output", "STORE", "The store to write", request_.output, Arguments::Count::kRequired);
    declareJob(arguments);
    declareStore(arguments);
    declareReading(arguments);
  }

  ExitStatus run() override { return packWithProgress(request_); }

 private:
  void declareJob(Arguments& arguments) {
    arguments.flag("--strict", "Fail if anything would be left out", request_.strict);
    arguments.path("--report", "FILE", "Write what became of each source, as JSON", request_.report);
    arguments.value("--memory", "SIZE", "Memory to work within (default: three quarters of the machine's)",
                    [this](const std::string& text) {
                      request_.memoryBytes = parseBytes(text);
                      if (request_.memoryBytes < kMinMemoryBytes)
                        throw UsageError(fmt::format("'{}' is less than 16M", text));
                    });
    arguments.value("--threads", "N", "Threads to work on (default: one for each core)",
                    [this](const std::string& text) { request_.threads = parseInteger(text, 1, 1024); });
    arguments.value("--timeout", "SECONDS", "Time allowed for one source (default: 3600, and 10 more for each MiB)",
                    [this](const std::string& text) { request_.timeoutSeconds = parseNumber(text, 0.001, 1e9); });
    arguments.path("--work", "DIR", "Folder for temporary files (default: the store's)", request_.work);
  }

  void declareStore(Arguments& arguments) {
    BuildOptions& build = request_.build;
    arguments.value(
        "--tolerance", "LENGTH", "How far a vertex may move (default: 0.1mm)", [&build](const std::string& text) {
          build.toleranceMetres = parseMetresWithin(text, kMinToleranceMetres, kMaxToleranceMetres, "0.001um to 1m");
        });
    arguments.value("--cluster-size", "N",
                    fmt::format("Most triangles in a leaf (default: {})", build.clusterTriangles),
                    [&build](const std::string& text) {
                      build.clusterTriangles = parseInteger(text, kMinClusterTriangles, kMaxClusterTriangles);
                    });
    arguments.value("--clustering", "mst|median", "Group objects along a spanning tree (default), or by median splits",
                    [&build](const std::string& text) {
                      if (text != "mst" && text != "median")
                        throw UsageError(fmt::format("'{}' is not mst or median", text));
                      build.clustering = text == "mst" ? Clustering::kSpanningTree : Clustering::kMedian;
                    });
  }

  void declareReading(Arguments& arguments) {
    ReadOptions& read = request_.read;
    arguments.value("--units", "mm|cm|m|in|ft", "Unit of sources that state none (default: m)",
                    [&read](const std::string& text) {
                      read.metresPerUnit = metresPerUnitOf(text);
                      if (!read.metresPerUnit) throw UsageError(fmt::format("'{}' is not mm, cm, m, in or ft", text));
                    });
    arguments.value("--up", "y|z", "Up axis of sources that state none (default: z)", [&read](const std::string& text) {
      read.up = upAxisOf(text);
      if (!read.up) throw UsageError(fmt::format("'{}' is not y or z", text));
    });
    arguments.value(
        "--deflection", "LENGTH",
        fmt::format("How far triangles may lie from a curved surface (default: {}mm)", read.deflectionMetres * 1000),
        [&read](const std::string& text) { read.deflectionMetres = parseMetresWithin(text, 1e-6, 10, "1um to 10m"); });
    arguments.value("--angle", "DEGREES",
                    fmt::format("How far a curved surface may turn in one triangle (default: {})", read.angleDegrees),
                    [&read](const std::string& text) { read.angleDegrees = parseNumber(text, 1, 90); });
    arguments.flag("--georeference", "Apply the map conversions of IFC sources", read.georeference);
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

  PackRequest request_;
};

const bool kRegistered = registerCommand<PackCommand>();

}  // namespace
}  // namespace gangway
