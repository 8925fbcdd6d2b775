#include "libpack/import/cad/ifc/units.h"

#include <map>

namespace gangway::packing {

double siValueOf(const Instance& unit) {
  static const std::map<std::string, double> kPrefixes{
      {"", 1},        {"MEGA", 1e6},   {"KILO", 1e3},   {"HECTO", 1e2},  {"DECA", 1e1},
      {"DECI", 1e-1}, {"CENTI", 1e-2}, {"MILLI", 1e-3}, {"MICRO", 1e-6}, {"NANO", 1e-9}};
  // A foot may be given in inches, and an inch in millimetres. A longer chain is a cycle.
  constexpr int kLongestChain = 8;
  double factor = 1;
  Instance step = unit;
  for (int i = 0; i < kLongestChain && step.type().starts_with("IFCCONVERSIONBASEDUNIT"); ++i) {
    const Instance measure = step[3].instance();
    factor *= measure[0].number();
    step = measure[1].instance();
  }
  const auto prefix = kPrefixes.find(step[2].enumeration());
  if (step.type() != "IFCSIUNIT" || prefix == kPrefixes.end() || factor <= 0) unit.fail("is a unit of unknown size");
  return factor * prefix->second;
}

IfcUnits readIfcUnits(const ExchangeFile& file, const ReadContext& context) {
  std::optional<double> metres;
  double radians = 1;
  const auto projects = file.recordsOf("IFCPROJECT");
  if (!projects.empty() && file.instance(*projects.front())[8].isSet()) {
    for (const Value& member : file.instance(*projects.front())[8].instance()[0].list()) {
      const Instance unit = member.instance();
      if (unit[1].enumeration() == "LENGTHUNIT") metres = siValueOf(unit);
      if (unit[1].enumeration() == "PLANEANGLEUNIT") radians = siValueOf(unit);
    }
  }
  return {metres ? *metres : context.log.takeUnitFrom(context.options), radians};
}

}  // namespace gangway::packing
