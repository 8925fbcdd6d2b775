#include "libpack/job/find/units.h"

#include <fmt/core.h>
#include <strings.h>

#include <cmath>

#include "libbase/units.h"

namespace gangway::packing {
namespace {

bool sameWord(std::string_view a, std::string_view b) {
  return !a.empty() && a.size() == b.size() && ::strncasecmp(a.data(), b.data(), a.size()) == 0;
}

}  // namespace

std::optional<double> metresPerUnitOf(std::string_view name) {
  for (const Unit& unit : kCommonUnits) {
    if (sameWord(name, unit.symbol)) return unit.metres;
    for (const std::string_view spelling : unit.names) {
      if (sameWord(name, spelling)) return unit.metres;
    }
  }
  return std::nullopt;
}

std::string nameOfUnit(double metresPerUnit) {
  for (const Unit& unit : kCommonUnits) {
    if (std::abs(metresPerUnit / unit.metres - 1) < 1e-6) return std::string(unit.symbol);
  }
  return fmt::format("{:g} m", metresPerUnit);
}

std::optional<UpAxis> upAxisOf(std::string_view name) {
  if (sameWord(name, "y")) return UpAxis::kY;
  if (sameWord(name, "z")) return UpAxis::kZ;
  return std::nullopt;
}

}  // namespace gangway::packing
