#include "libpack/job/report_json.h"

#include <cmath>
#include <nlohmann/json.hpp>

#include "libpack/job/units.h"

namespace gangway {
namespace {

using Json = nlohmann::ordered_json;

double toMilliseconds(double seconds) { return std::round(seconds * 1000) / 1000; }

Json boundsJson(const Box& box) {
  if (box.empty()) return nullptr;
  return {{"min", {box.min.x, box.min.y, box.min.z}}, {"max", {box.max.x, box.max.y, box.max.z}}};
}

Json sourceJson(const SourceReport& source) {
  Json omitted = Json::array();
  for (const Omission& omission : source.omissions()) {
    omitted.push_back({{"part", omission.part ? Json(*omission.part) : Json()}, {"cause", omission.cause}});
  }
  const ReadLog& log = source.log;
  return {{"source", source.name},
          {"status", source.failure      ? "omitted"
                     : source.staleCause ? "stale"
                     : omitted.empty()   ? "read"
                                         : "incomplete"},
          {"stale_cause", source.staleCause ? Json(*source.staleCause) : Json()},
          {"reused", source.reused},
          {"format", log.format.empty() ? Json() : Json(log.format)},
          {"units", source.failure ? Json() : Json(nameOfUnit(log.metresPerUnit))},
          {"metres_per_unit", source.failure ? Json() : Json(log.metresPerUnit)},
          {"parts", source.parts},
          {"triangles", source.triangles},
          {"bounds", boundsJson(source.bounds)},
          {"seconds", toMilliseconds(source.seconds)},
          {"warnings", log.warnings},
          {"omitted", omitted},
          {"not_drawn", log.notDrawn},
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

}  // namespace

std::string reportJson(const PackReport& report) {
  Json sources = Json::array();
  for (const SourceReport& source : report.sources) sources.push_back(sourceJson(source));
  const Json document{{"store", report.build ? storeJson(*report.build) : Json()},
                      {"seconds", toMilliseconds(report.seconds)},
                      {"warnings", report.warnings},
                      {"other_files", report.otherFiles},
                      {"sources", sources}};
  return document.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

}  // namespace gangway
