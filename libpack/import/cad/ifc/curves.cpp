#include "libpack/import/cad/ifc/curves.h"

#include <algorithm>
#include <glm/matrix.hpp>

#include "libpack/import/cad/ifc/nesting.h"
#include "libpack/import/cad/ifc/placement.h"

namespace gangway::packing {
namespace {

/// The points centre + cos(t) * first + sin(t) * second.
struct Conic {
  glm::dvec3 centre;
  glm::dvec3 first;
  glm::dvec3 second;

  [[nodiscard]] double angleOf(const glm::dvec3& point) const {
    return std::atan2(glm::dot(point - centre, second) / glm::dot(second, second),
                      glm::dot(point - centre, first) / glm::dot(first, first));
  }

  /// The same angle twice means the whole way round.
  [[nodiscard]] Polyline arc(double from, double to, bool forwards, Fineness fineness) const {
    double sweep = std::fmod(forwards ? to - from : from - to, kFullTurn);
    if (sweep < 1e-9) sweep += kFullTurn;
    const double radius = std::max(glm::length(first), glm::length(second));
    const int segments = sweep >= kFullTurn ? fineness.segmentsOfCircle(radius) : fineness.segmentsOfArc(radius, sweep);
    Polyline line;
    for (int i = 0; i <= segments; ++i) {
      const double angle = from + (forwards ? sweep : -sweep) * i / segments;
      line.push_back(centre + std::cos(angle) * first + std::sin(angle) * second);
    }
    return line;
  }
};

bool isConic(const Instance& curve) { return curve.type() == "IFCCIRCLE" || curve.type() == "IFCELLIPSE"; }

Conic conicOf(const Instance& curve, const IfcUnits& units) {
  const glm::dmat4 axes = axesOf(curve[0], units);
  const double first = curve[1].number() * units.metres;
  const double second = curve[2].numberOr(curve[1].number()) * units.metres;
  if (first <= 0 || second <= 0) curve.fail("has no radius");
  return {axes[3], axes[0] * first, axes[1] * second};
}

Polyline arcThrough(const glm::dvec3& start, const glm::dvec3& middle, const glm::dvec3& end, Fineness fineness) {
  const glm::dvec3 a = middle - start;
  const glm::dvec3 b = end - start;
  const glm::dvec3 normal = glm::cross(a, b);
  if (glm::length(normal) <= kSamePointMetres * glm::length(b)) return {start, middle, end};
  const glm::dvec3 centre =
      start + glm::cross(glm::dot(a, a) * b - glm::dot(b, b) * a, normal) / (2 * glm::dot(normal, normal));
  const Conic circle{centre, start - centre, glm::cross(glm::normalize(normal), start - centre)};
  return circle.arc(0, circle.angleOf(end), true, fineness);
}

Polyline indexedPolyline(const Instance& curve, const IfcModel& model) {
  Polyline points;
  for (const Value& point : curve[0].instance()[0].list()) points.push_back(coordinatesOf(point) * model.units.metres);
  Polyline line;
  if (!curve[1].isSet()) extend(line, points);
  for (const Value& segment : curve[1].list()) {
    Polyline corners;
    for (const Value& index : segment.list()) corners.push_back(points[index.ordinalAmong(points.size())]);
    const bool isArc = segment.typeName() == "IFCARCINDEX" && corners.size() == 3;
    extend(line, isArc ? arcThrough(corners[0], corners[1], corners[2], model.fineness) : corners);
  }
  return line;
}

/// An end of a trimmed curve is a point, a parameter or both. A point is preferred, whatever the file prefers:
/// exporters get the unit of an angle wrong far more often than a point.
Value bestTrim(const Value& trims) {
  const std::vector<Value> choices = trims.list();
  if (choices.empty()) trims.fail("a point or a parameter");
  const auto point = std::ranges::find_if(choices, &Value::isReference);
  return point != choices.end() ? *point : choices.front();
}

Polyline cutPolyline(const Polyline& line, double from, double to) {
  const auto last = static_cast<double>(line.size() - 1);
  const double low = std::clamp(std::min(from, to), 0.0, last);
  const double high = std::clamp(std::max(from, to), 0.0, last);
  const auto at = [&](double parameter) {
    const auto segment = static_cast<std::size_t>(std::min(parameter, last - 1));
    return glm::mix(line[segment], line[segment + 1], parameter - static_cast<double>(segment));
  };
  Polyline cut{at(low)};
  for (auto corner = static_cast<std::size_t>(low) + 1; static_cast<double>(corner) < high; ++corner)
    extend(cut, {line[corner]});
  extend(cut, {at(high)});
  if (from > to) std::ranges::reverse(cut);
  return cut;
}

Polyline cornersOf(const Instance& polyline, const IfcUnits& units) {
  Polyline corners;
  for (const Value& point : polyline[0].list()) corners.push_back(pointOf(point, units));
  if (corners.size() < 2) polyline.fail("has fewer than two points");
  return corners;
}

Polyline trimmed(const Instance& basis, const Value& start, const Value& end, bool forwards, const IfcModel& model) {
  const IfcUnits& units = model.units;
  if (isConic(basis)) {
    const Conic conic = conicOf(basis, units);
    const auto angleOf = [&](const Value& trim) {
      return trim.isReference() ? conic.angleOf(pointOf(trim, units)) : trim.number() * units.radians;
    };
    return conic.arc(angleOf(start), angleOf(end), forwards, model.fineness);
  }
  if (basis.type() == "IFCLINE") {
    const Instance vector = basis[1].instance();
    const glm::dvec3 step = directionOf(vector[0], {1, 0, 0}) * vector[1].number() * units.metres;
    const auto placeOf = [&](const Value& trim) {
      return trim.isReference() ? pointOf(trim, units) : pointOf(basis[0], units) + step * trim.number();
    };
    return {placeOf(start), placeOf(end)};
  }
  if (basis.type() != "IFCPOLYLINE" || start.isReference() || end.isReference()) failUnsupported(basis);
  return cutPolyline(cornersOf(basis, units), start.number(), end.number());
}

Polyline nestedPolyline(const Instance& curve, const IfcModel& model, NestingGuard& guard, int depth);

Polyline compositePolyline(const Instance& curve, const IfcModel& model, NestingGuard& guard, int depth) {
  Polyline line;
  for (const Value& member : curve[0].list()) {
    const Instance segment = member.instance();
    if (segment.type() == "IFCCURVESEGMENT") failUnsupported(segment);
    Polyline piece = nestedPolyline(segment[2].instance(), model, guard, depth + 1);
    if (segment[1].isFalse()) std::ranges::reverse(piece);
    // Exporters misstate the sense, but the ends that meet do not lie.
    const auto gapTo = [&](const glm::dvec3& point) { return glm::distance(line.back(), point); };
    if (!line.empty() && !piece.empty() && gapTo(piece.back()) + kSamePointMetres < gapTo(piece.front()))
      std::ranges::reverse(piece);
    extend(line, piece);
  }
  return line;
}

Polyline nestedPolyline(const Instance& curve, const IfcModel& model, NestingGuard& guard, int depth) {
  guard.enter(curve, depth);
  const std::string_view type = curve.type();
  if (isConic(curve)) return conicOf(curve, model.units).arc(0, 0, true, model.fineness);
  if (type == "IFCINDEXEDPOLYCURVE") return indexedPolyline(curve, model);
  if (type == "IFCCOMPOSITECURVE" || type == "IFC2DCOMPOSITECURVE")
    return compositePolyline(curve, model, guard, depth);
  if (type == "IFCTRIMMEDCURVE")
    return trimmed(curve[0].instance(), bestTrim(curve[1]), bestTrim(curve[2]), !curve[3].isFalse(), model);
  if (type != "IFCPOLYLINE") failUnsupported(curve);
  Polyline line;
  extend(line, cornersOf(curve, model.units));
  return line;
}

}  // namespace

void extend(Polyline& line, const Polyline& more) {
  for (const glm::dvec3& point : more) {
    if (line.empty() || glm::distance(line.back(), point) >= kSamePointMetres) line.push_back(point);
  }
}

Polyline polylineOf(const Instance& curve, const IfcModel& model) {
  NestingGuard guard(model);
  return nestedPolyline(curve, model, guard, 0);
}

Polyline polylineBetween(const Instance& curve, const Value& start, const Value& end, const IfcModel& model) {
  const bool hasPlainParameter = isConic(curve) || curve.type() == "IFCLINE" || curve.type() == "IFCPOLYLINE";
  if (hasPlainParameter && start.isSet() && end.isSet()) return trimmed(curve, start, end, true, model);
  // Exporters measure the other curves in several ways, and mean the whole curve when they start from zero.
  if (start.numberOr(0) != 0 && curve.type() != "IFCTRIMMEDCURVE") failUnsupported(curve);
  return polylineOf(curve, model);
}

}  // namespace gangway::packing
