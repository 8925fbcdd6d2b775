#include "libpack/job/find/units.h"

#include <fmt/core.h>
#include <strings.h>

#include <array>
#include <cmath>

namespace gangway::packing {
namespace {

struct Unit {
  double metres;
  /// The short one first.
  std::array<std::string_view, 5> names;
};

constexpr std::array kUnits{
    Unit{0.001, {"mm", "millimetre", "millimetres", "millimeter", "millimeters"}},
    Unit{0.01, {"cm", "centimetre", "centimetres", "centimeter", "centimeters"}},
    Unit{1, {"m", "metre", "metres", "meter", "meters"}},
    Unit{0.0254, {"in", "inch", "inches"}},
    Unit{0.3048, {"ft", "foot", "feet"}},
};

bool sameWord(std::string_view a, std::string_view b) {
  return !a.empty() && a.size() == b.size() && ::strncasecmp(a.data(), b.data(), a.size()) == 0;
}

}  // namespace

std::optional<double> metresPerUnitOf(std::string_view name) {
  for (const Unit& unit : kUnits) {
    for (const std::string_view spelling : unit.names) {
      if (sameWord(name, spelling)) return unit.metres;
    }
  }
  return std::nullopt;
}

std::string nameOfUnit(double metresPerUnit) {
  for (const Unit& unit : kUnits) {
    if (std::abs(metresPerUnit / unit.metres - 1) < 1e-6) return std::string(unit.names.front());
  }
  return fmt::format("{:g} m", metresPerUnit);
}

std::optional<UpAxis> upAxisOf(std::string_view name) {
  if (sameWord(name, "y")) return UpAxis::kY;
  if (sameWord(name, "z")) return UpAxis::kZ;
  return std::nullopt;
}

}  // namespace gangway::packing
