#include "libpack/job/report_json.h"

#include <cmath>
#include <nlohmann/json.hpp>

#include "libbase/file_error.h"
#include "libpack/job/find/units.h"

namespace gangway::packing {
namespace {

using Json = nlohmann::ordered_json;

double toMilliseconds(double seconds) { return std::round(seconds * 1000) / 1000; }

Json boundsJson(const Box& box) {
  if (box.empty()) return nullptr;
  return {{"min", {box.min.x, box.min.y, box.min.z}}, {"max", {box.max.x, box.max.y, box.max.z}}};
}

Json sourceJson(const SourceReport& source) {
  Json omitted = Json::array();
  for (const Omission& omission : source.losses()) {
    omitted.push_back({{"part", omission.part ? Json(*omission.part) : Json()}, {"cause", omission.cause}});
  }
  const ReadLog& log = source.log;
  return {{"source", source.name},
          {"status", source.failure      ? "omitted"
                     : source.staleCause ? "stale"
                     : omitted.empty()   ? "read"
                                         : "incomplete"},
          {"stale_cause", source.staleCause ? Json(*source.staleCause) : Json()},
          {"stale_since", source.staleCause ? Json(source.staleSince) : Json()},
          {"reused", source.reused},
          {"format", log.format.empty() ? Json() : Json(log.format)},
          {"units", source.failure ? Json() : Json(nameOfUnit(log.metresPerUnit))},
          {"metres_per_unit", source.failure ? Json() : Json(log.metresPerUnit)},
          {"units_assumed", !source.failure && log.unitIsAssumed},
          {"parts", source.parts},
          {"triangles", source.triangles},
          {"bounds", boundsJson(source.bounds)},
          {"seconds", toMilliseconds(source.seconds)},
          {"warnings", log.warnings},
          {"omitted", omitted},
          {"not_drawn", log.notDrawn},
          {"not_drawn_parts", log.notDrawnParts},
          {"facts", log.facts},
          {"includes", source.includes}};
}

Json storeJson(const BuildReport& build) {
  return {{"parts", build.parts},
          {"triangles", build.sourceTriangles},
          {"objects", build.partitionedObjects},
          {"clusters", build.clusters},
          {"leaves", build.leaves},
          {"subtrees", build.subtrees},
          {"regions", build.regions},
          {"reused_regions", build.reusedRegions},
          {"nodes", build.nodes},
          {"stored_triangles", build.storedTriangles},
          {"bytes", build.storeBytes}};
}

Json anchorJson(const MapAnchor& anchor) {
  Properties facts{{"source", anchor.source}};
  anchor.conversion.describe("Map", facts);
  return facts;
}

}  // namespace

std::string reportJson(const PackReport& report) {
  Json sources = Json::array();
  for (const SourceReport& source : report.sources) sources.push_back(sourceJson(source));
  const Json document{{"store", report.build ? storeJson(*report.build) : Json()},
                      {"seconds", toMilliseconds(report.seconds)},
                      {"warnings", report.warnings},
                      {"other_files", report.otherFiles},
                      {"anchor", report.anchor ? anchorJson(*report.anchor) : Json()},
                      {"gone", report.gone},
                      {"renamed", report.renamed},
                      {"sources", sources}};
  return document.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

bool isReport(std::string_view head) { return head.starts_with("{\n  \"store\": "); }

std::optional<MapAnchor> readAnchor(const std::filesystem::path& report) {
  const File file = File::openToRead(report);
  try {
    const nlohmann::json anchor = nlohmann::json::parse(file.read(0, file.sizeBytes())).at("anchor");
    if (anchor.is_null()) return std::nullopt;
    if (const auto conversion = MapConversion::describedBy(anchor.get<Properties>(), "Map"))
      return MapAnchor{anchor.at("source"), *conversion};
  } catch (const nlohmann::json::exception&) {
    // It is refused below.
  }
  throw FileError(report, "it gives no anchor", "name a report that `pack --list --report` wrote");
}

}  // namespace gangway::packing
