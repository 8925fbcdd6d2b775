#include "viewer/session/marks/lengths.h"

#include <fmt/core.h>

#include <cmath>
#include <numeric>

namespace gangway::viewer::inline session {
namespace {

std::string feetAndInches(double metres) {
  constexpr long long kStepsPerInch = 64;
  const long long steps = std::llround(std::abs(metres) / kInch.metres * kStepsPerInch);
  const long long rest = steps % kStepsPerInch;
  const long long shared = std::gcd(rest, kStepsPerInch);
  return fmt::format("{}{}' {}{}\"", metres < 0 && steps > 0 ? "-" : "", steps / (12 * kStepsPerInch),
                     steps / kStepsPerInch % 12,
                     rest == 0 ? "" : fmt::format(" {}/{}", rest / shared, kStepsPerInch / shared));
}

}  // namespace

const Unit& unitOf(LengthUnit unit) {
  // The enumerators are in the table's order.
  return kCommonUnits.at(static_cast<std::size_t>(unit));
}

std::string formatLength(double metres, LengthUnit unit) {
  if (unit == LengthUnit::kFeet) return feetAndInches(metres);
  const Unit& shown = unitOf(unit);
  const double value = metres / shown.metres;
  const bool zero = std::abs(value) < 0.5 * std::pow(10.0, -shown.decimals);
  return fmt::format("{:.{}f} {}", zero ? 0.0 : value, shown.decimals, shown.symbol);
}

std::string formatPoint(const glm::dvec3& metres, LengthUnit unit, const std::string& prefix) {
  return fmt::format("{0}X {1}  {0}Y {2}  {0}Z {3}", prefix, formatLength(metres.x, unit), formatLength(metres.y, unit),
                     formatLength(metres.z, unit));
}

std::string formatValue(const Measurement& measurement, LengthUnit unit) {
  const bool point = measurement.kind == Measurement::Kind::kPoint;
  return (point ? formatPoint(measurement.from, unit) : formatLength(measurement.metres(), unit)) +
         (measurement.outdated ? " (outdated)" : "");
}

}  // namespace gangway::viewer::inline session
