#include "libpack/import/cad/ifc/sections.h"

#include <fmt/core.h>

#include <algorithm>

#include "libpack/import/cad/ifc/curves.h"
#include "libpack/import/cad/ifc/nesting.h"
#include "libpack/import/cad/ifc/placement.h"

namespace gangway::packing {
namespace {

using Outline = std::vector<glm::dvec2>;

Outline withoutRepeats(Outline outline) {
  const auto coincide = [](glm::dvec2 a, glm::dvec2 b) { return glm::distance(a, b) < kSamePointMetres; };
  outline.erase(std::unique(outline.begin(), outline.end(), coincide), outline.end());
  while (outline.size() > 1 && coincide(outline.front(), outline.back())) outline.pop_back();
  return outline;
}

std::vector<Section> moved(std::vector<Section> sections, const glm::dmat4& placement) {
  for (Section& section : sections) {
    for (Outline& outline : section) {
      for (glm::dvec2& point : outline) point = placement * glm::dvec4(point, 0, 1);
    }
  }
  return sections;
}

Section standardSection(const Instance& profile, const IfcModel& model) {
  StandardProfile standard{std::string(profile.type()), {}, model.units.metres, model.units.radians};
  // IFC++ reads the dimensions that the schema requires without looking whether they are there.
  const std::size_t required =
      profile.type() == "IFCTSHAPEPROFILEDEF" ? 4 : (profile.type() == "IFCCIRCLEHOLLOWPROFILEDEF" ? 2 : 1);
  for (std::size_t i = 3; i < std::max(profile.attributes().size(), 3 + required); ++i) {
    const bool isRead = profile[i].isSet() || i < 3 + required;
    standard.dimensions.push_back(isRead ? fmt::format("{}", profile[i].number()) : "$");
  }
  Section section = model.ifcpp.section(standard, model.fineness);
  if (section.empty()) failUnsupported(profile);
  for (Outline& outline : section) outline = withoutRepeats(std::move(outline));
  return section;
}

std::vector<Section> nestedSections(const Instance& profile, const IfcModel& model, NestingGuard& guard, int depth) {
  guard.enter(profile, depth);
  const std::string_view type = profile.type();
  if (type == "IFCARBITRARYCLOSEDPROFILEDEF" || type == "IFCARBITRARYPROFILEDEFWITHVOIDS") {
    Section section{outlineOf(profile[2].instance(), model)};
    for (const Value& hole : profile[3].list()) section.push_back(outlineOf(hole.instance(), model));
    return {section};
  }
  if (type == "IFCCOMPOSITEPROFILEDEF") {
    std::vector<Section> sections;
    for (const Value& member : profile[2].list()) {
      std::ranges::move(nestedSections(member.instance(), model, guard, depth + 1), std::back_inserter(sections));
    }
    return sections;
  }
  if (type == "IFCDERIVEDPROFILEDEF" || type == "IFCMIRROREDPROFILEDEF") {
    glm::dmat4 change = transformationOf(profile[3], model.units);
    if (type == "IFCMIRROREDPROFILEDEF") change[0][0] = -1;
    return moved(nestedSections(profile[2].instance(), model, guard, depth + 1), change);
  }
  if (type == "IFCARBITRARYOPENPROFILEDEF" || type == "IFCCENTERLINEPROFILEDEF") failUnsupported(profile);
  return moved({standardSection(profile, model)}, axesOf(profile[2], model.units));
}

}  // namespace

std::vector<Section> sectionsOf(const Instance& profile, const IfcModel& model) {
  NestingGuard guard(model);
  return nestedSections(profile, model, guard, 0);
}

Outline outlineOf(const Instance& curve, const IfcModel& model) {
  const Polyline points = polylineOf(curve, model);
  Outline outline = withoutRepeats({points.begin(), points.end()});
  if (outline.size() < 3) curve.fail("encloses no area");
  return outline;
}

}  // namespace gangway::packing
