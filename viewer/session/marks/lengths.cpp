#include "viewer/session/marks/lengths.h"

#include <fmt/core.h>

#include <cmath>
#include <numeric>

namespace gangway::viewer::inline session {
namespace {

constexpr double kMetresPerInch = 0.0254;

std::string decimal(double value, int places, const char* unit) {
  const bool zero = std::abs(value) < 0.5 * std::pow(10.0, -places);
  return fmt::format("{:.{}f} {}", zero ? 0.0 : value, places, unit);
}

std::string feetAndInches(double metres) {
  constexpr long long kStepsPerInch = 64;
  const long long steps = std::llround(std::abs(metres) / kMetresPerInch * kStepsPerInch);
  const long long rest = steps % kStepsPerInch;
  const long long shared = std::gcd(rest, kStepsPerInch);
  return fmt::format("{}{}' {}{}\"", metres < 0 && steps > 0 ? "-" : "", steps / (12 * kStepsPerInch),
                     steps / kStepsPerInch % 12,
                     rest == 0 ? "" : fmt::format(" {}/{}", rest / shared, kStepsPerInch / shared));
}

}  // namespace

std::string formatLength(double metres, LengthUnit unit) {
  switch (unit) {
    case LengthUnit::kMillimetres:
      return decimal(metres * 1000, 1, "mm");
    case LengthUnit::kCentimetres:
      return decimal(metres * 100, 2, "cm");
    case LengthUnit::kInches:
      return decimal(metres / kMetresPerInch, 3, "in");
    case LengthUnit::kFeet:
      return feetAndInches(metres);
    case LengthUnit::kMetres:
      break;
  }
  return decimal(metres, 4, "m");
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
