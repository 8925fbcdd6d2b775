#include "libpack/import/cad/ifc/shapes/alignment.h"

#include <glm/ext/matrix_transform.hpp>
#include <memory>

#include "libpack/import/cad/ifc/shapes/curves.h"
#include "libpack/import/cad/ifc/shapes/placement.h"
#include "libpack/import/cad/ifc/shapes/transitions.h"

namespace gangway::packing {
namespace {

/// Takes a span of the base curve, a share of it and the base's parameter there, and gives the new point.
using Displacement = std::function<glm::dvec3(const Span&, double, double)>;

/// Follows `base` over the range of `breaks`, with the same parameter. From each break to the next, its points are
/// moved by the displacement of that place.
Curve displaced(const Curve& base, const std::vector<double>& breaks, const std::vector<Displacement>& displacements,
                int fewestSteps = 1) {
  Curve curve(std::max(breaks.front(), base.first()));
  curve.metresPerParameter = base.metresPerParameter;
  curve.cant = base.cant;
  for (std::size_t i = 0; i + 1 < breaks.size(); ++i) {
    if (breaks[i + 1] <= curve.last()) continue;
    const Curve stretch = base.between(curve.last(), breaks[i + 1]);
    for (const Span& span : stretch.spans()) {
      const auto at = [span, start = curve.last(), move = displacements[i]](double share) {
        return move(span, share, start + span.extent * share);
      };
      curve.append({.at = at,
                    .extent = span.extent,
                    .fewestSteps = std::max(fewestSteps, span.fewestSteps),
                    .ancestors = span.ancestors + 1});
    }
  }
  return curve;
}

/// The same curve, with a parameter that counts the file's unit of length.
Curve measured(const Curve& curve, const IfcUnits& units) {
  if (curve.metresPerParameter == units.metres) return curve;
  Curve result;
  result.metresPerParameter = units.metres;
  for (Span span : curve.spans()) {
    Curve alone;
    alone.append(span);
    span.extent = alone.lengthMetres() / units.metres;
    result.append(std::move(span));
  }
  return result;
}

/// `profile` has distance along X and height along Y, and its parameter is its own length.
double heightAt(const Curve& profile, double metres) {
  double parameter = 0;
  glm::dvec3 point = profile.at(0);
  double speed = profile.metresPerParameter;
  constexpr int kSecantSteps = 8;
  for (int i = 0; i < kSecantSteps && std::abs(metres - point.x) > 1e-9 && speed > 0; ++i) {
    const double step = (metres - point.x) / speed;
    const glm::dvec3 next = profile.at(parameter += step);
    speed = (next.x - point.x) / step;
    point = next;
  }
  return point.y;
}

Curve gradientCurveOf(const Instance& stated, const IfcModel& model) {
  const double metres = model.units.metres;
  std::vector<double> breaks;
  std::vector<Displacement> lifts;
  double end = 0;
  for (const Value& segment : stated[0].list()) {
    const auto profile = std::make_shared<const Curve>(curveOfSegment(segment.instance(), model));
    if (profile->spans().empty()) {
      end = std::max(end, axesOf(segment.instance()[1], model)[3].x / metres);
      continue;
    }
    breaks.push_back(profile->at(0).x / metres);
    end = profile->at(profile->last()).x / metres;
    lifts.emplace_back([profile, metres](const Span& span, double share, double distance) {
      return glm::dvec3(glm::dvec2(span.pointAt(share)), heightAt(*profile, distance * metres));
    });
  }
  breaks.push_back(end);
  return displaced(measured(alignmentOf(stated, 2, model), model.units), breaks, lifts);
}

/// How a railway lies from one place to the next.
struct CantStretch {
  double start = 0;
  double end = 0;
  /// The lift in metres, and the lean in radians.
  glm::dvec2 atStart{0};
  glm::dvec2 atEnd{0};
  std::function<double(double)> easing;

  [[nodiscard]] glm::dvec2 at(double distance) const {
    return glm::mix(atStart, atEnd, easing(std::clamp((distance - start) / (end - start), 0.0, 1.0)));
  }
};

std::vector<CantStretch> cantOf(const Instance& stated, const IfcModel& model) {
  const auto stateOf = [](const glm::dmat4& axes) { return glm::dvec2(axes[3].y, std::atan2(-axes[2].y, axes[2].z)); };
  std::vector<CantStretch> stretches;
  const std::vector<Value> segments = stated[0].list();
  for (std::size_t i = 0; i < segments.size(); ++i) {
    const Instance segment = segments[i].instance();
    const double length = segment[3].number();
    if (length == 0) continue;
    const glm::dmat4 axes = axesOf(segment[1], model);
    const Value next = i + 1 < segments.size() ? segments[i + 1].instance()[1] : stated[3];
    const double start = axes[3].x / model.units.metres;
    stretches.push_back({start, start + std::abs(length), stateOf(axes),
                         stateOf(next.isSet() ? axesOf(next, model) : axes),
                         easingOf(segment[4].instance(), model.metres(segment[2]), model.metres(segment[3]), model)});
  }
  if (stretches.empty() || !std::ranges::is_sorted(stretches, {}, &CantStretch::start))
    stated.fail("has no segments in order");
  return stretches;
}

Curve cantedCurveOf(const Instance& stated, const IfcModel& model) {
  const auto stretches = std::make_shared<const std::vector<CantStretch>>(cantOf(stated, model));
  std::vector<double> breaks;
  std::vector<Displacement> lifts;
  for (const CantStretch& stretch : *stretches) {
    breaks.push_back(stretch.start);
    lifts.emplace_back([stretch](const Span& span, double share, double distance) {
      return span.pointAt(share) + glm::dvec3(0, 0, stretch.at(distance).x);
    });
  }
  breaks.push_back(stretches->back().end);
  // The lean changes even where the line is straight.
  constexpr int kStepsOfLean = 16;
  Curve curve = displaced(measured(alignmentOf(stated, 2, model), model.units), breaks, lifts, kStepsOfLean);
  curve.cant = [stretches](double distance) {
    return (std::ranges::upper_bound(stretches->begin() + 1, stretches->end(), distance, {}, &CantStretch::start) - 1)
        ->at(distance)
        .y;
  };
  return curve;
}

Curve offsetByDistances(const Instance& stated, const IfcModel& model) {
  const Curve& base = alignmentOf(stated, 0, model);
  std::vector<Distance> knots;
  for (const Value& offset : stated[1].list()) knots.push_back(distanceOf(offset.instance(), base, model));
  if (knots.empty()) stated[1].fail("an offset");
  // The first offset and the last hold out to the ends.
  knots.insert(knots.begin(), {std::min(base.first(), knots.front().parameter), knots.front().offset});
  knots.push_back({std::max(base.last(), knots.back().parameter), knots.back().offset});
  std::vector<double> breaks{knots.front().parameter};
  std::vector<Displacement> shifts;
  for (std::size_t i = 1; i < knots.size(); ++i) {
    breaks.push_back(knots[i].parameter);
    shifts.emplace_back(
        [from = knots[i - 1], to = knots[i], cant = base.cant](const Span& span, double share, double at) {
          const glm::dvec3 offset =
              glm::mix(from.offset, to.offset, (at - from.parameter) / (to.parameter - from.parameter));
          return glm::dvec3(frameAlong(span.pointAt(share), span.tangentAt(share), cant ? cant(at) : 0) *
                            glm::dvec4(offset, 1));
        });
  }
  return displaced(base, breaks, shifts);
}

Curve offsetCurveOf(const Instance& stated, const IfcModel& model) {
  const Curve base = curveOf(stated[0].instance(), model);
  const auto shifted = [metres = model.metres(stated[1]), up = directionOf(stated[3], {0, 0, 1})](
                           const Span& span, double share, double /*parameter*/) {
    return span.pointAt(share) + glm::normalize(glm::cross(up, span.tangentAt(share))) * metres;
  };
  Curve curve = displaced(base, {base.first(), base.last()}, {shifted});
  curve.metresPerParameter = 0;
  return base.isEndless() && !base.isClosed() && !curve.spans().empty()
             ? Curve::endless(curve.spans().front(), base.metresPerParameter)
             : curve;
}

Curve derivedCurveOfAnyKind(const Instance& curve, const IfcModel& model) {
  if (curve.type() == "IFCGRADIENTCURVE") return gradientCurveOf(curve, model);
  if (curve.type() == "IFCSEGMENTEDREFERENCECURVE") return cantedCurveOf(curve, model);
  if (curve.type() == "IFCOFFSETCURVEBYDISTANCES") return offsetByDistances(curve, model);
  if (!curve.type().starts_with("IFCOFFSETCURVE")) failUnsupported(curve);
  return offsetCurveOf(curve, model);
}

}  // namespace

const Curve& alignmentOf(const Instance& owner, std::size_t attribute, const IfcModel& model) {
  const Instance curve = owner[attribute].instance();
  if (const auto known = model.alignments.find(curve.id()); known != model.alignments.end()) return known->second;
  Curve made = curveOf(curve, model);
  return model.alignments[curve.id()] = std::move(made);
}

Curve curveOfSegment(const Instance& segment, const IfcModel& model) {
  if (segment.type() != "IFCCURVESEGMENT") failUnsupported(segment);
  Curve curve;
  curve.metresPerParameter = model.units.metres;
  if (segment[3].number() == 0) return curve;
  const Instance parent = segment[4].instance();
  const double start = model.metres(segment[2]);
  const double length = model.metres(segment[3]);
  Curve stretch;
  if (isTransition(parent)) {
    Span span = spanOfTransition(parent, start, length, model);
    span.extent = std::abs(segment[3].number());
    stretch.append(std::move(span));
    stretch.metresPerParameter = model.units.metres;
  } else if (const Curve whole = curveOf(parent, model); segment[3].typeName() == "IFCPARAMETERVALUE") {
    stretch = whole.between(segment[2].number(), segment[2].number() + segment[3].number());
  } else {
    stretch = whole.between(whole.parameterAfter(start), whole.parameterAfter(start + length));
  }
  if (stretch.spans().empty()) return curve;
  if (stretch.metresPerParameter == 0) stretch = measured(stretch, model.units);
  // The placement says where the stretch starts and which way it sets out, wherever its parent lies.
  const glm::dmat4 move = axesOf(segment[1], model) * glm::inverse(frameAlong(stretch.at(0), stretch.tangentAt(0), 0));
  for (Span span : stretch.spans()) {
    span.at = [move, own = span.at](double argument) { return glm::dvec3(move * glm::dvec4(own(argument), 1)); };
    span.extent *= stretch.metresPerParameter / model.units.metres;
    curve.append(std::move(span));
  }
  return curve;
}

Curve derivedCurveOf(const Instance& curve, const IfcModel& model) {
  Curve derived = derivedCurveOfAnyKind(curve, model);
  // A kerb beside a rail beside a canted track on a gradient has four.
  constexpr int kMostAncestors = 5;
  if (std::ranges::any_of(derived.spans(), [](const Span& span) { return span.ancestors > kMostAncestors; }))
    curve.fail("is derived from too long a chain of curves");
  return derived;
}

glm::dmat4 frameAlong(const glm::dvec3& point, const glm::dvec3& tangent, double cantRadians) {
  const glm::dvec3 level = glm::cross(glm::dvec3(0, 0, 1), tangent);
  const glm::dvec3 left = glm::length(level) > 1e-9 ? glm::normalize(level) : glm::dvec3(0, 1, 0);
  const glm::dmat4 upright(glm::dvec4(tangent, 0), glm::dvec4(left, 0), glm::dvec4(glm::cross(tangent, left), 0),
                           glm::dvec4(point, 1));
  return glm::rotate(upright, cantRadians, {1, 0, 0});
}

Distance distanceOf(const Instance& expression, const Curve& curve, const IfcModel& model) {
  if (!expression.type().ends_with("DISTANCEEXPRESSION")) failUnsupported(expression);
  const Value along = expression[0];
  return {along.typeName() == "IFCPARAMETERVALUE" ? along.number() : curve.parameterAfter(model.metres(along)),
          {model.metresOr(expression[3], 0), model.metresOr(expression[1], 0), model.metresOr(expression[2], 0)}};
}

glm::dmat4 frameOfDistance(const Instance& expression, const IfcModel& model) {
  if (expression.type() != "IFCPOINTBYDISTANCEEXPRESSION") failUnsupported(expression);
  const Curve& curve = alignmentOf(expression, 4, model);
  const auto [parameter, offset] = distanceOf(expression, curve, model);
  return glm::translate(
      frameAlong(curve.at(parameter), curve.tangentAt(parameter), curve.cant ? curve.cant(parameter) : 0), offset);
}

}  // namespace gangway::packing
