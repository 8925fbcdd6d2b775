#include "libpack/import/cad/ifc/map_conversion.h"

#include <fmt/core.h>

#include <glm/ext/matrix_transform.hpp>
#include <map>

#include "libpack/import/cad/part21/ascii.h"

namespace gangway {
namespace {

/// As the file states it.
struct MapConversion {
  std::string system;
  double metresPerMapUnit = 1;
  glm::dvec3 origin{0};
  glm::dvec2 xAxis{1, 0};
  double scale = 1;
  glm::dvec3 factors{1};
};

MapConversion fromEntity(const Instance& entity, const IfcUnits& units) {
  const Instance system = entity[1].instance();
  return {.system = system[0].string(),
          .metresPerMapUnit = system[6].isReference() ? siValueOf(system[6].instance()) : units.metres,
          .origin = {entity[2].number(), entity[3].number(), entity[4].numberOr(0)},
          .xAxis = {entity[5].numberOr(1), entity[6].numberOr(0)},
          .scale = entity[7].numberOr(1),
          .factors = {entity[8].numberOr(1), entity[9].numberOr(1), entity[10].numberOr(1)}};
}

/// IFC 2X3 has no entity for it, and by convention uses two property sets.
std::optional<MapConversion> fromPropertySets(const IfcModel& model) {
  std::map<std::string, Value> values;
  for (const ExchangeFile::Record* record : model.file.recordsOf("IFCPROPERTYSET")) {
    if (asciiUpper(record->text).find("'EPSET_") == std::string::npos) continue;
    const Instance set = model.file.instance(*record);
    for (const Value& member : set[4].list()) {
      const Instance property = member.instance();
      values.emplace(asciiUpper(set[2].string() + '.' + property[0].string()), property[2]);
    }
  }
  const auto number = [&](const std::string& name, double fallback) {
    const auto found = values.find("EPSET_MAPCONVERSION." + name);
    return found == values.end() ? fallback : found->second.numberOr(fallback);
  };
  if (!values.contains("EPSET_MAPCONVERSION.EASTINGS")) return std::nullopt;
  const auto system = values.find("EPSET_PROJECTEDCRS.NAME");
  return MapConversion{.system = system == values.end() ? "" : system->second.string(),
                       .metresPerMapUnit = model.units.metres,
                       .origin = {number("EASTINGS", 0), number("NORTHINGS", 0), number("ORTHOGONALHEIGHT", 0)},
                       .xAxis = {number("XAXISABSCISSA", 1), number("XAXISORDINATE", 0)},
                       .scale = number("SCALE", 1)};
}

std::optional<MapConversion> findMapConversion(const IfcModel& model) {
  for (const char* type : {"IFCMAPCONVERSION", "IFCMAPCONVERSIONSCALED"}) {
    const auto records = model.file.recordsOf(type);
    if (!records.empty()) return fromEntity(model.file.instance(*records.front()), model.units);
  }
  return fromPropertySets(model);
}

/// The scale should include the change from the model's unit to the map's, and many exporters leave that out.
/// A projection's own scale is always near one, which tells the two apart.
double projectionScale(const MapConversion& map, const IfcUnits& units) {
  for (const double scale : {map.scale * map.metresPerMapUnit / units.metres, map.scale, map.scale / units.metres}) {
    if (std::abs(scale - 1) < 0.1) return scale;
  }
  return 1;
}

}  // namespace

glm::dmat4 readMapConversion(const IfcModel& model, const ReadContext& context) {
  const std::optional<MapConversion> map = findMapConversion(model);
  if (!map) {
    if (context.options.georeference) context.log.warnings.emplace_back("it has no map conversion to apply");
    return glm::identity<glm::dmat4>();
  }
  const glm::dvec3 originMetres = map->origin * map->metresPerMapUnit;
  const double radians = std::atan2(map->xAxis.y, map->xAxis.x);
  const double scale = projectionScale(*map, model.units);
  Properties& facts = context.log.facts;
  if (!map->system.empty()) facts["Map system"] = map->system;
  facts["Map origin (m)"] = fmt::format("{:.4f}, {:.4f}, {:.4f}", originMetres.x, originMetres.y, originMetres.z);
  facts["Map rotation (degrees)"] = fmt::format("{:.9g}", radians * 360 / kFullTurn);
  facts["Map scale"] = fmt::format("{:.9g}", scale);
  facts["Map conversion applied"] = context.options.georeference ? "yes" : "no";
  if (!context.options.georeference) return glm::identity<glm::dmat4>();
  return glm::scale(glm::rotate(glm::translate(glm::dmat4(1), originMetres), radians, {0, 0, 1}), scale * map->factors);
}

}  // namespace gangway
