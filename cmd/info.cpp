#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "cmd/command.h"
#include "cmd/json_output.h"
#include "cmd/print.h"
#include "formats/store/cell.h"
#include "formats/store/stale_dates.h"
#include "formats/store/store.h"
#include "libpack/job/outliers.h"

namespace gangway::cmd {
namespace {

Json cellsOf(const Store& store) {
  if (!hasFreshCells(store)) return {};
  const CellsLink& cells = *store.manifest().cells;
  return {{"count", cells.count}, {"budget", cells.budgetTriangles}, {"bytes", cells.storedBytes}};
}

Json straysAsJson(const Store& store) {
  Json list = Json::array();
  for (const packing::Strays& strays : packing::straysOf(store)) {
    Json parts = Json::array();
    for (const auto& [path, metres] : strays.first) parts.push_back({{"path", path}, {"distance", metres}});
    list.push_back({{"source", strays.source},
                    {"count", strays.count},
                    {"parts", parts},
                    {"warnings", packing::describe(strays)}});
  }
  return list;
}

void printInfoAsJson(const Store& store, bool listStrays) {
  const Manifest& manifest = store.manifest();
  const StaleDates dates = readStaleDates(store);
  Json omitted = Json::array();
  for (const auto& [source, part, cause] : manifest.omitted) {
    omitted.push_back({{"source", source}, {"part", part ? Json(*part) : Json()}, {"cause", cause}});
  }
  Json sources = Json::array();
  for (const SourceRecord& source : manifest.sources) {
    sources.push_back({{"source", source.name},
                       {"format", source.format},
                       {"parts", source.parts},
                       {"triangles", source.triangles},
                       {"stale", source.stale},
                       {"stale_cause", source.stale ? Json(source.staleCause) : Json()},
                       {"stale_since", dates.contains(source.name) ? Json(dates.at(source.name)) : Json()},
                       {"facts", source.facts}});
  }
  printJson({{"format_version", store.formatVersion()},
             {"sources", manifest.sources.size()},
             {"parts", manifest.parts()},
             {"triangles", manifest.triangles()},
             {"bounds", jsonOf(manifest.bounds)},
             {"bulk", jsonOf(manifest.bulkBounds())},
             {"strays", listStrays ? straysAsJson(store) : Json()},
             {"tolerance", manifest.toleranceMetres},
             {"bytes", store.sizeBytes()},
             {"omitted", omitted},
             {"nodes", manifest.nodes},
             {"stored_triangles", manifest.storedTriangles},
             {"cells", cellsOf(store)},
             {"source_list", sources}});
}

void printInfoAsText(const Store& store, bool listSources, bool listStrays) {
  const Manifest& manifest = store.manifest();
  fmt::print("Format     version {}\n", store.formatVersion());
  fmt::print("Sources    {}\n", withCommas(manifest.sources.size()));
  fmt::print("Parts      {}\n", withCommas(manifest.parts()));
  fmt::print("Triangles  {} ({} at all levels, in {} nodes)\n", withCommas(manifest.triangles()),
             withCommas(manifest.storedTriangles), withCommas(manifest.nodes));
  const auto printBox = [](const char* label, const Box& box, const char* note) {
    fmt::print("{:<11}{:.3f}, {:.3f}, {:.3f} to {:.3f}, {:.3f}, {:.3f} m{}\n", label, box.min.x, box.min.y, box.min.z,
               box.max.x, box.max.y, box.max.z, note);
  };
  if (!manifest.bounds.empty()) printBox("Bounds", manifest.bounds, "");
  if (manifest.bulk) printBox("Bulk", *manifest.bulk, ", without the parts that --strays lists");
  fmt::print("Tolerance  {:g} mm\n", manifest.toleranceMetres * 1000);
  fmt::print("Size       {}\n", readableBytes(store.sizeBytes()));
  if (hasFreshCells(store)) {
    fmt::print("Cells      {} ({}), for frames of {} triangles\n", withCommas(manifest.cells->count),
               readableBytes(manifest.cells->storedBytes), withCommas(manifest.cells->budgetTriangles));
  }
  for (const SourceRecord& source : manifest.sources) {
    if (!listSources) break;
    fmt::print("Source     {}\n", printable(fmt::format("{} ({}): {} parts, {} triangles", source.name, source.format,
                                                        withCommas(source.parts), withCommas(source.triangles))));
    for (const auto& [key, value] : source.facts)
      fmt::print("             {}\n", printable(fmt::format("{}: {}", key, value)));
  }
  for (const packing::Strays& strays : listStrays ? packing::straysOf(store) : std::vector<packing::Strays>()) {
    for (const std::string& text : packing::describe(strays))
      fmt::print("Stray      {}\n", printable(strays.source + ": " + text));
  }
  const StaleDates dates = readStaleDates(store);
  for (const SourceRecord& source : manifest.sources) {
    if (!source.stale) continue;
    fmt::print("Stale      {}\n", printable(fmt::format("{}: stale{}, because {}", source.name,
                                                        sinceWhen(dates, source.name), source.staleCause)));
  }
  for (const auto& [source, part, cause] : manifest.omitted) {
    fmt::print("Left out   {}\n", printable(fmt::format("{}{}: {}", source, part ? ", part " + *part : "", cause)));
  }
}

class Info : public Command {
 public:
  [[nodiscard]] Help help() const override { return {"info", "Describe a store", "gangway info plant.gway"}; }

  void declare(Arguments& arguments) override {
    arguments.path("store", "STORE", "The store to describe", store_, Arguments::Count::kRequired);
    arguments.flag("--sources", "List each source, with what it says of itself", sources_);
    arguments.flag("--strays", "List the parts that lie far from all the rest", strays_);
    arguments.flag("--json", "Print JSON", json_);
  }

  ExitStatus run() override {
    const Store store(store_);
    json_ ? printInfoAsJson(store, strays_) : printInfoAsText(store, sources_, strays_);
    return ExitStatus::kDone;
  }

 private:
  std::filesystem::path store_;
  bool json_ = false;
  bool sources_ = false;
  bool strays_ = false;
};

const bool kInfoRegistered = registerCommand<Info>();

}  // namespace
}  // namespace gangway::cmd
