#include "libpack/import/cad/ifc/shapes/sweeps.h"

#include <glm/ext/matrix_transform.hpp>

#include "libpack/import/cad/geometry/meshes.h"
#include "libpack/import/cad/geometry/skin.h"
#include "libpack/import/cad/ifc/shapes/alignment.h"
#include "libpack/import/cad/ifc/shapes/curves.h"
#include "libpack/import/cad/ifc/shapes/placement.h"
#include "libpack/import/cad/ifc/shapes/sections.h"
#include "libpack/import/cad/ifc/shapes/surfaces.h"

namespace gangway::packing {
namespace {

/// The section at each end, or one for both.
using Ends = std::vector<Section>;

Mesh extruded(const Ends& ends, const Instance& solid, const IfcModel& model) {
  const glm::dvec3 along = directionOf(solid[2], {0, 0, 1}) * model.metres(solid[3]);
  if (ends.size() == 1) return extrude(ends.front(), along);
  const Polyline start = ringOf(ends.front(), glm::dmat4(1));
  const Polyline end = ringOf(ends.back(), glm::translate(glm::dmat4(1), along));
  const int steps = Fineness::afforded(stepsOfTwist(ends.front(), start, end, model.fineness), start.size());
  std::vector<Polyline> rings;
  for (int i = 0; i <= steps; ++i) rings.push_back(ringBetween(start, end, static_cast<double>(i) / steps));
  return skinOver(ends.front(), rings);
}

Mesh revolved(const Ends& ends, const Instance& solid, const IfcModel& model) {
  const Instance placement = solid[2].instance();
  const glm::dvec3 origin = pointOf(placement[0], model);
  const glm::dvec3 axis = directionOf(placement[1], {0, 0, 1});
  const double stated = solid.type() == "IFCSURFACEOFREVOLUTION" ? kFullTurn : solid[3].number() * model.units.radians;
  const bool whole = std::abs(stated) > kFullTurn - 1e-4;
  const double radians = whole ? kFullTurn : stated;
  if (radians == 0) return {};
  // Corners on the axis stay exactly where they are, so that they weld.
  const auto spokeOf = [&](const glm::dvec3& corner) {
    const glm::dvec3 spoke = corner - origin - axis * glm::dot(corner - origin, axis);
    return glm::length(spoke) < 1e-8 ? glm::dvec3(0) : spoke;
  };
  const Polyline start = ringOf(ends.front(), glm::dmat4(1));
  const Polyline end = ringOf(ends.back(), glm::dmat4(1));
  double radius = 0;
  for (std::size_t i = 0; i < start.size(); ++i)
    radius = std::max({radius, glm::length(spokeOf(start[i])), glm::length(spokeOf(end[i]))});
  const int segments = Fineness::afforded(
      whole ? model.fineness.segmentsOfCircle(radius) : model.fineness.segmentsOfArc(radius, radians), start.size());
  std::vector<Polyline> rings;
  for (int at = 0; at <= segments; ++at) {
    const double share = static_cast<double>(at) / segments;
    for (glm::dvec3& corner : rings.emplace_back(ends.size() == 1 ? start : ringBetween(start, end, share))) {
      const glm::dvec3 spoke = spokeOf(corner);
      corner += spoke * (std::cos(radians * share) - 1) + glm::cross(axis, spoke) * std::sin(radians * share);
    }
  }
  return welded(skinOver(ends.front(), rings));
}

Guide guideOf(const Instance& solid, const Curve& directrix, const IfcModel& model) {
  if (solid.type() == "IFCSURFACECURVESWEPTAREASOLID") {
    return [surface = surfaceOf(solid[5].instance(), model).surface](const Station& station) {
      return surface.normalAt(surface.placeOf(station.point));
    };
  }
  const glm::dvec3 fixed = directionOf(solid[5], {1, 0, 0});
  const bool leans = solid.type() == "IFCDIRECTRIXDERIVEDREFERENCESWEPTAREASOLID" && directrix.cant;
  return [=, &directrix](const Station& station) {
    const double cant = leans ? directrix.cant(station.parameter) : 0;
    return glm::dmat3(glm::rotate(glm::dmat4(1), cant, station.before)) * fixed;
  };
}

/// Fewer stations where so many would make an absurd surface, as a wrong unit does. Corners stay.
std::vector<Station> affordedStations(const Curve& directrix, const Section& section, Fineness fineness) {
  std::vector<Station> stations = directrix.stations(fineness, section.radius());
  const int segments = static_cast<int>(stations.size());
  const double excess = static_cast<double>(segments) / Fineness::afforded(segments, section.corners());
  if (!(excess > 1) || directrix.spans().size() > 1) return stations;
  return directrix.stations({fineness.deflectionMetres * excess * excess, fineness.angleRadians}, section.radius());
}

Mesh guided(const Section& section, const Instance& solid, const IfcModel& model) {
  const Curve directrix = directrixOf(solid, solid[2].instance(), solid[3], solid[4], model);
  return sweepAlong(section, affordedStations(directrix, section, model.fineness), guideOf(solid, directrix, model));
}

Mesh sweptDisk(const Instance& solid, const IfcModel& model) {
  const double radius = model.metres(solid[1]);
  const double bore = model.metresOr(solid[2], 0);
  if (radius <= 0 || bore >= radius) return {};
  Curve directrix = directrixOf(solid, solid[0].instance(), solid[3], solid[4], model);
  const auto isStraight = [](const Span& span) { return span.form == Span::Form::kStraight; };
  if (Polyline corners = solid[5].isSet() ? directrix.polyline(model.fineness) : Polyline();
      corners.size() > 2 && std::ranges::all_of(directrix.spans(), isStraight)) {
    const bool closed = directrix.isClosed();
    if (closed) corners.pop_back();
    directrix = Curve::filleted(corners, std::vector(corners.size(), model.metres(solid[5])), closed);
  }
  const std::vector<Station> path = directrix.stations(model.fineness, radius);
  const int segments = Fineness::afforded(model.fineness.segmentsOfCircle(radius), path.size() * (bore > 0 ? 2 : 1));
  std::vector<Outline> circles(bore > 0 ? 2 : 1);
  for (int i = 0; i < segments; ++i) {
    const glm::dvec2 outwards(std::cos(kFullTurn * i / segments), std::sin(kFullTurn * i / segments));
    circles.front().push_back(outwards * radius);
    if (bore > 0) circles.back().push_back(outwards * bore);
  }
  return sweepAlong(sectionWithin(std::move(circles)), path, {});
}

/// Sections at places along a curve. Between two, the shape changes evenly while it follows the curve.
class Loft {
 public:
  Loft(const Instance& solid, const IfcModel& model)
      : solid_(solid),
        model_(model),
        curve_(alignmentOf(solid, 0, model)),
        isSpine_(solid.type() == "IFCSECTIONEDSPINE") {
    const CurveSearch search(isSpine_ ? curve_ : Curve());
    for (const Value& position : solid[solid.type() == "IFCSECTIONEDSURFACE" ? 1 : 2].list()) {
      if (isSpine_) {
        placements_.push_back(axesOf(position, model));
        parameters_.push_back(search.parameterOf(placements_.back()[3]));
      } else {
        addLinear(position.instance());
      }
    }
    if (parameters_.size() < 2) solid.fail("has fewer than two sections");
    if (isSpine_ && curve_.isClosed()) {
      if (parameters_.front() > parameters_[1]) parameters_.front() = curve_.first();
      if (parameters_.back() <= parameters_[parameters_.size() - 2]) parameters_.back() = curve_.last();
    }
    if (!std::ranges::is_sorted(parameters_)) solid.fail("has sections out of order");
  }

  [[nodiscard]] Mesh through(const std::vector<Section>& sections) const {
    if (sections.size() != parameters_.size()) solid_.fail("has not one position for each section");
    std::vector<Station> path;
    std::vector<std::size_t> stationOf;
    for (std::size_t i = 1; i < sections.size(); ++i) {
      stationOf.push_back(std::max<std::size_t>(path.size(), 1) - 1);
      extendPath(path, sections, i);
    }
    if (path.size() < 2) return {};
    stationOf.push_back(path.size() - 1);
    const Guide toTheLeft = [&](const Station& station) {
      return glm::dvec3(frameAlong(station.point, station.before, curve_.cant ? curve_.cant(station.parameter) : 0)[1]);
    };
    const std::vector<glm::dmat4> frames = framesAlong(path, isSpine_ ? Guide() : toTheLeft);
    const auto ringAt = [&](std::size_t i) {
      return ringOf(sections[i], isSpine_ ? glm::inverse(frames[stationOf[i]]) * placements_[i] : placements_[i]);
    };
    std::vector<Polyline> rings{ringAt(0)};
    for (std::size_t i = 1; i < sections.size(); ++i) {
      const Polyline from = ringAt(i - 1);
      const Polyline to = ringAt(i);
      for (std::size_t at = stationOf[i - 1] + 1; at < stationOf[i]; ++at)
        rings.push_back(
            ringBetween(from, to, (path[at].parameter - parameters_[i - 1]) / (parameters_[i] - parameters_[i - 1])));
      if (stationOf[i] > stationOf[i - 1]) rings.push_back(to);
    }
    // A spine's sections are placed outright, so they are mitred already.
    for (std::size_t i = 0; isSpine_ && i < sections.size(); ++i) path[stationOf[i]].after = path[stationOf[i]].before;
    return skinAlong(sections.front(), path, frames, std::move(rings));
  }

 private:
  void addLinear(const Instance& position) {
    const bool hasAxes = position.type() == "IFCAXIS2PLACEMENTLINEAR";
    const auto [parameter, offset] = distanceOf(hasAxes ? position[0].instance() : position, curve_, model_);
    // A profile has X to the left and Y upwards, where the curve's frame has those as Y and Z.
    constexpr glm::dmat4 kProfileToCurve(0, 1, 0, 0, 0, 0, 1, 0, 1, 0, 0, 0, 0, 0, 0, 1);
    const glm::dmat4 local = glm::translate(glm::dmat4(1), offset) * (hasAxes ? turnOf(position) : glm::dmat4(1));
    parameters_.push_back(parameter);
    placements_.push_back(glm::transpose(kProfileToCurve) * local * kProfileToCurve);
  }

  /// Adds the stations up to section `i`, from the one before it.
  void extendPath(std::vector<Station>& path, const std::vector<Section>& sections, std::size_t i) const {
    const Polyline start = ringOf(sections[i - 1], glm::dmat4(1));
    const Polyline end = ringOf(
        sections[i],
        glm::translate(glm::dmat4(1), {0, 0, glm::distance(curve_.at(parameters_[i - 1]), curve_.at(parameters_[i]))}));
    const int steps = stepsOfTwist(sections[i], start, end, model_.fineness);
    const double reach = std::max(sections[i - 1].radius(), sections[i].radius());
    const std::size_t before = path.size();
    for (int step = 0; step < steps; ++step) {
      const double from = glm::mix(parameters_[i - 1], parameters_[i], static_cast<double>(step) / steps);
      const double to = glm::mix(parameters_[i - 1], parameters_[i], static_cast<double>(step + 1) / steps);
      std::vector<Station> more = curve_.between(from, to).stations(model_.fineness, reach);
      if (more.empty()) continue;
      for (Station& station : more) station.parameter += std::max(from, curve_.isEndless() ? from : curve_.first());
      if (!path.empty()) path.back().after = more.front().after;
      path.insert(path.end(), more.begin() + (path.empty() ? 0 : 1), more.end());
    }
    // Two sections in one place make a step.
    if (path.size() == before && !path.empty()) path.push_back(Station(path.back()));
  }

  const Instance& solid_;
  const IfcModel& model_;
  const Curve& curve_;
  bool isSpine_;
  std::vector<double> parameters_;
  /// Of a spine, in the solid's frame. Otherwise in the frame that follows the curve.
  std::vector<glm::dmat4> placements_;
};

std::vector<Mesh> meshesOfSweptArea(const Instance& item, const IfcModel& model) {
  const std::string_view type = item.type();
  std::vector<Ends> regions;
  if (type.ends_with("TAPERED")) {
    regions = matchedSectionsOf(item, {item[0], item[4]}, model);
  } else {
    for (Section& section : sectionsOf(item[0].instance(), model, model.fineness)) {
      // A surface has no caps, even where its profile is closed.
      if (!type.starts_with("IFCSURFACEOF") || section.isOpen) {
        regions.push_back({std::move(section)});
        continue;
      }
      for (Outline& outline : section.outlines) {
        outline.push_back(glm::dvec2(outline.front()));
        regions.push_back({Section{{outline}, true}});
      }
    }
  }
  std::vector<Mesh> meshes;
  for (const Ends& ends : regions) {
    if (type.starts_with("IFCEXTRUDED") || type == "IFCSURFACEOFLINEAREXTRUSION") {
      meshes.push_back(extruded(ends, item, model));
    } else {
      meshes.push_back(type.ends_with("SWEPTAREASOLID") ? guided(ends.front(), item, model)
                                                        : revolved(ends, item, model));
    }
    transformMesh(meshes.back(), axesOf(item[1], model));
  }
  return meshes;
}

}  // namespace

std::optional<std::vector<Mesh>> meshesOfSweep(const Instance& item, const IfcModel& model) {
  const std::string_view type = item.type();
  if (type.starts_with("IFCEXTRUDEDAREASOLID") || type.starts_with("IFCREVOLVEDAREASOLID") ||
      type.ends_with("SWEPTAREASOLID") || type.starts_with("IFCSURFACEOF")) {
    return meshesOfSweptArea(item, model);
  }
  if (type.starts_with("IFCSWEPTDISKSOLID")) return std::vector{sweptDisk(item, model)};
  if (!type.starts_with("IFCSECTIONED")) return std::nullopt;
  const Loft loft(item, model);
  std::vector<Mesh> meshes;
  for (const std::vector<Section>& sections :
       matchedSectionsOf(item, item[type == "IFCSECTIONEDSURFACE" ? 2 : 1].list(), model))
    meshes.push_back(loft.through(sections));
  return meshes;
}

}  // namespace gangway::packing
