#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <chrono>
#include <nlohmann/json.hpp>

#include "cmd/json_output.h"
#include "cmd/long_job.h"
#include "cmd/print.h"
#include "cmd/progress.h"
#include "cmd/values.h"
#include "formats/store/far_field.h"
#include "libbase/wording.h"
#include "libpack/cells/cells_job.h"

namespace gangway::cmd {
namespace {

double parseLengthWithin(const std::string& text, double leastMetres, double mostMetres) {
  const double metres = parseMetres(text);
  if (metres < leastMetres || metres > mostMetres)
    throw UsageError(fmt::format("give from {:g}m to {:g}m", leastMetres, mostMetres));
  return metres;
}

Box parseBox(std::string_view text) {
  if (std::ranges::count(text, ',') != 5)
    throw UsageError(fmt::format("'{}' is not two corners, such as 0,0,25,48,42,30", text));
  std::array<glm::dvec3, 2> corners{};
  for (int i = 0; i < 6; ++i) {
    const std::size_t end = std::min(text.find(','), text.size());
    corners[i / 3][i % 3] = parseNumber(text.substr(0, end), -1e15, 1e15);
    text.remove_prefix(std::min(end + 1, text.size()));
  }
  return {glm::min(corners[0], corners[1]), glm::max(corners[0], corners[1])};
}

packing::CellsRequest::Share parseShare(const std::string& text) {
  const std::size_t slash = text.find('/');
  if (slash == std::string::npos) throw UsageError(fmt::format("'{}' is not a share such as 2/8", text));
  const int of = parseInteger(text.substr(slash + 1), 1, 1000000);
  return {static_cast<std::size_t>(parseInteger(text.substr(0, slash), 1, of) - 1), static_cast<std::size_t>(of)};
}

std::string describeCells(const packing::CellsEstimate& estimate) {
  if (estimate.tried == 0) return fmt::format("this share has none of the {}", counted(estimate.cells, "cell"));
  std::string text =
      fmt::format("{} will add about {}", counted(estimate.cells, "cell"), readableBytes(estimate.bytes));
  if (estimate.left > 0)
    text += fmt::format("; the {} left will take about {}", withCommas(estimate.left),
                        readableSeconds(estimate.secondsLeft));
  if (estimate.overBudget > 0) {
    text += fmt::format("; {} of the {} tried did not fit, so raise --budget", withCommas(estimate.overBudget),
                        withCommas(estimate.tried));
  }
  return text;
}

void declarePlacing(Arguments& arguments, packing::CellPlacing& placing) {
  const auto files = [&](const char* name, const char* kind, const char* help,
                         std::vector<std::filesystem::path>& into) {
    const auto add = [&into](const std::string& text) { into.push_back(parsePath(text)); };
    arguments.value(name, kind, help, add, Arguments::Count::kRepeated);
  };
  const auto length = [&](const char* name, const char* help, double& into, double least, double most) {
    arguments.value(name, "LENGTH", fmt::format("{} (default {:g}m)", help, into),
                    [&into, least, most](const std::string& text) { into = parseLengthWithin(text, least, most); });
  };
  files("--path", "CAMERAS", "Put cells along this path, and not on every floor; may be repeated", placing.paths);
  length("--path-width", "How wide the lane along a path is", placing.pathWidthMetres, 0.25, 20);
  files("--emphasis", "FILE", "Put cells among these weighted points; may be repeated", placing.emphasis);
  arguments.flag("--floors", "With --path or --emphasis, put cells on every floor as well", placing.floors);
  length("--headroom", "The room that a floor needs above it", placing.headroomMetres, 0.5, 10);
  arguments.value("--within", "X,Y,Z,X,Y,Z", "Only for eyes in the box with these corners",
                  [&placing](const std::string& text) { placing.within = parseBox(text); });
  arguments.value("--count", "N", "Make at most this many cells, of equal emphasis (default: by --cell-size)",
                  [&placing](const std::string& text) { placing.count = parseInteger(text, 1, 1000000); });
  length("--cell-size", "Without --count, about how far across a cell is", placing.sizeMetres, 0.5, 1000);
}

void declareOptions(Arguments& arguments, packing::CellOptions& options) {
  arguments.value("--budget", "TRIANGLES",
                  fmt::format("The most that a frame from a cell draws (default {})", options.budgetTriangles),
                  [&options](const std::string& text) {
                    options.budgetTriangles = parseInteger(text, packing::kLeastBudgetTriangles, 100000000);
                  });
  arguments.value("--texture", "TEXELS",
                  fmt::format("The side of a depth mesh's texture (default {})", options.sideTexels),
                  [&options](const std::string& text) {
                    options.sideTexels = parseInteger(text, kLeastSideTexels, kMostSideTexels);
                    if (!std::has_single_bit(options.sideTexels)) throw UsageError("give a power of two");
                  });
  arguments.value("--rays", "N", fmt::format("How many rays find what a cell may see (default {})", options.rays),
                  [&options](const std::string& text) { options.rays = parseInteger(text, 10000, 100000000); });
}

class CellsCommand : public Command {
 public:
  [[nodiscard]] Help help() const override {
    return {"cells", "Add viewpoint cells, in which frames draw a fixed number of triangles",
            "gangway cells plant.gway --path walk.json"};
  }

  void declare(Arguments& arguments) override {
    arguments.path("store", "STORE", "The store, whose cells are replaced", request_.store,
                   Arguments::Count::kRequired);
    declarePlacing(arguments, request_.placing);
    declareOptions(arguments, request_.options);
    declareJobLimits(arguments, request_.limits, request_.work);
    arguments.flag("--estimate", "Stop once the time and the size are estimated", request_.estimateOnly);
    arguments.value("--share", "I/N",
                    "Only make the Ith of N shares, into --work; a last run without this adds them all",
                    [this](const std::string& text) { request_.share = parseShare(text); });
    arguments.flag("--json", "Print JSON", json_);
  }

  ExitStatus run() override {
    if (request_.share && request_.work.empty()) throw UsageError("--share needs --work, to keep the cells in");
    const std::uint64_t leastBytes = packing::leastCellsMemoryBytes(request_.options);
    if (request_.limits.memoryBytes > 0 && request_.limits.memoryBytes < leastBytes) {
      throw UsageError(fmt::format("--memory: with this --texture and --rays, cells need at least {}M",
                                   ((leastBytes - 1) >> 20) + 1));
    }
    const auto start = std::chrono::steady_clock::now();
    request_.warnNow = printWarning;
    if (!request_.estimateOnly)
      request_.onEstimate = [](const packing::CellsEstimate& estimate) { printMessage(describeCells(estimate)); };
    packing::CellsReport report;
    const auto job = [&](const packing::BuildProgress& progress) { report = packing::addCells(request_, progress); };
    if (!runLongJob(packing::cellsWorkFolder(request_), job)) return ExitStatus::kFailed;
    const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;
    json_ ? printAsJson(report, taken.count()) : printAsText(report, taken.count());
    for (const Box& box : report.overBudget) {
      printMessage(
          fmt::format("left out the cell at {:.2f}, {:.2f}, {:.2f}: what is in it is over --budget; raise that",
                      box.centre().x, box.centre().y, box.centre().z));
    }
    return report.overBudget.empty() ? ExitStatus::kDone : ExitStatus::kIncomplete;
  }

 private:
  static void printAsJson(const packing::CellsReport& report, double seconds) {
    Json figures{{"placed", report.estimate.cells},
                 {"made", report.made},
                 {"reused", report.reused},
                 {"seconds", seconds},
                 {"estimated_seconds", report.estimate.secondsLeft},
                 {"estimated_bytes", report.estimate.bytes},
                 {"tried", report.estimate.tried},
                 {"tried_over_budget", report.estimate.overBudget}};
    if (report.added) {
      Json leftOut = Json::array();
      for (const Box& box : report.overBudget) leftOut.push_back(jsonOf(box));
      figures.update(Json{{"cells", report.added->count},
                          {"bytes", report.added->storedBytes},
                          {"cell_bytes_max", report.largestBytes},
                          {"cull_box_mean", 2 * report.meanReachMetres},
                          {"error_mean", packing::kCellPixelsPerRadian * report.meanErrorRadians},
                          {"left_out", leftOut}});
    }
    printJson(figures);
  }

  void printAsText(const packing::CellsReport& report, double seconds) const {
    if (request_.estimateOnly) return fmt::print("{}\n", describeCells(report.estimate));
    fmt::print("Made {} in {}, and reused {}\n", counted(report.made, "cell"), readableSeconds(seconds),
               withCommas(report.reused));
    if (!report.added) return;
    fmt::print("{} has {} of {} in all, and at most {} each\n", printable(request_.store.string()),
               counted(report.added->count, "cell"), readableBytes(report.added->storedBytes),
               readableBytes(report.largestBytes));
    fmt::print("On average a cull box is {:.0f} m across, and holds detail to {:.1f} px\n", 2 * report.meanReachMetres,
               packing::kCellPixelsPerRadian * report.meanErrorRadians);
  }

  packing::CellsRequest request_;
  bool json_ = false;
};

const bool kCellsRegistered = registerCommand<CellsCommand>();

}  // namespace
}  // namespace gangway::cmd
