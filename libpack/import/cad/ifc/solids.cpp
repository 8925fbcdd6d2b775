#include "libpack/import/cad/ifc/solids.h"

#include <fmt/core.h>

#include <algorithm>
#include <glm/ext/matrix_transform.hpp>

#include "libpack/import/cad/geometry/booleans.h"
#include "libpack/import/cad/geometry/meshes.h"
#include "libpack/import/cad/geometry/primitives.h"
#include "libpack/import/cad/ifc/curves.h"
#include "libpack/import/cad/ifc/faces.h"
#include "libpack/import/cad/ifc/nesting.h"
#include "libpack/import/cad/ifc/placement.h"
#include "libpack/import/cad/ifc/section_sweeps.h"
#include "libpack/import/cad/ifc/sections.h"

namespace gangway::packing {
namespace {

constexpr glm::dvec3 kUp(0, 0, 1);

bool isBoolean(const Instance& item) {
  return item.type() == "IFCBOOLEANRESULT" || item.type() == "IFCBOOLEANCLIPPINGRESULT";
}

bool isGuidedSweep(const Instance& item) {
  return item.type() == "IFCFIXEDREFERENCESWEPTAREASOLID" || item.type() == "IFCSURFACECURVESWEPTAREASOLID";
}

bool isHalfSpace(const Instance& item) { return item.type().find("HALFSPACE") != std::string_view::npos; }

Mesh placed(Mesh mesh, const glm::dmat4& placement, const Instance& item) {
  if (mesh.indices.empty()) item.fail("cannot be built");
  transformMesh(mesh, placement);
  return mesh;
}

class SolidMaker {
 public:
  SolidMaker(const IfcModel& model, std::string& fault) : model_(model), fault_(fault), guard_(model) {}

  Solids make(const Instance& item, int depth) {
    guard_.enter(item, depth);
    if (std::optional<Solids> faces = meshesOfFaces(item, model_, fault_)) {
      if (std::erase_if(*faces, [](const Mesh& mesh) { return mesh.indices.empty(); }); faces->empty())
        item.fail("has no faces");
      return std::move(*faces);
    }
    const std::string_view type = item.type();
    if (isBoolean(item)) return combine(item, depth);
    if (type == "IFCCSGSOLID") return make(item[0].instance(), depth + 1);
    if (type == "IFCEXTRUDEDAREASOLID" || type == "IFCREVOLVEDAREASOLID" || isGuidedSweep(item)) return sweepArea(item);
    if (type == "IFCSWEPTDISKSOLID" || (type == "IFCSWEPTDISKSOLIDPOLYGONAL" && !item[5].isSet()))
      return {sweepDisk(item, model_)};
    return {primitive(item)};
  }

 private:
  [[nodiscard]] double metres(const Value& length) const { return length.number() * model_.units.metres; }

  [[nodiscard]] Mesh sweepSection(const Section& section, const Instance& item) const {
    if (isGuidedSweep(item)) return guidedSweep(section, item, model_);
    if (item.type() == "IFCEXTRUDEDAREASOLID")
      return model_.ifcpp.extrude(section, directionOf(item[2], kUp) * metres(item[3]));
    return revolve(section, item, model_);
  }

  [[nodiscard]] Solids sweepArea(const Instance& item) const {
    Solids solids;
    for (const Section& section : sectionsOf(item[0].instance(), model_)) {
      solids.push_back(placed(sweepSection(section, item), axesOf(item[1], model_.units), item));
    }
    return solids;
  }

  /// IFC++ puts blocks and pyramids in the wrong place, so these are the meshes that RVM uses.
  [[nodiscard]] Mesh primitive(const Instance& item) const {
    const std::string_view type = item.type();
    const auto size = [&](std::size_t attribute) { return std::abs(metres(item[attribute])); };
    const auto centredAt = [&](const glm::dvec3& centre) {
      return glm::translate(axesOf(item[0], model_.units), centre);
    };
    if (type == "IFCBLOCK" || type == "IFCRECTANGULARPYRAMID") {
      const glm::dvec2 base(size(1), size(2));
      const Pyramid shape{.bottomSize = base, .topSize = type == "IFCBLOCK" ? base : glm::dvec2(0), .height = size(3)};
      return placed(meshOf(shape), centredAt(glm::dvec3(base, shape.height) / 2.0), item);
    }
    if (type == "IFCRIGHTCIRCULARCYLINDER" || type == "IFCRIGHTCIRCULARCONE") {
      const Snout shape{
          .bottomRadius = size(2), .topRadius = type == "IFCRIGHTCIRCULARCONE" ? 0 : size(2), .height = size(1)};
      return placed(meshOf(shape, model_.fineness), centredAt(kUp * shape.height / 2.0), item);
    }
    if (type != "IFCSPHERE") failUnsupported(item);
    return placed(sphere(size(1), model_.fineness), centredAt(glm::dvec3(0)), item);
  }

  /// As much of a half space as can matter to what lies within `reach`.
  [[nodiscard]] Solids halfSpace(const Instance& item, const Box& reach) const {
    const Instance plane = item[0].instance();
    if (plane.type() != "IFCPLANE") failUnsupported(plane);
    const double radius = glm::length(reach.size());
    const glm::dmat4 axes = axesOf(plane[0], model_.units);
    const glm::dvec3 centre = glm::inverse(axes) * glm::dvec4(reach.centre(), 1);
    // The flag is true if the plane's normal points away from the material.
    const double side = item[1].isFalse() ? 1 : -1;
    const double depth = std::abs(centre.z) + radius;
    const Mesh block = placed(meshOf(Pyramid{glm::dvec2(2 * radius), glm::dvec2(2 * radius), {0, 0}, depth}),
                              glm::translate(axes, {centre.x, centre.y, side * depth / 2}), item);
    if (item.type() != "IFCPOLYGONALBOUNDEDHALFSPACE") return {block};

    const glm::dmat4 prismAxes = axesOf(item[2], model_.units);
    const double height = (glm::inverse(prismAxes) * glm::dvec4(reach.centre(), 1)).z;
    const Mesh prism = placed(model_.ifcpp.extrude({outlineOf(item[3].instance(), model_)}, kUp * 1.5 * radius),
                              glm::translate(prismAxes, kUp * (height - 0.75 * radius)), item);
    const std::optional<Mesh> bounded = applyBoolean(prism, Boolean::kIntersect, {block});
    if (!bounded) item.fail("cannot be built");
    return {*bounded};
  }

  /// A tool that cannot be made costs its cut, and not the solid.
  Solids toolsOf(const std::vector<Instance>& operands, const Solids& solids, int depth) {
    Box reach;
    for (const Mesh& solid : solids) reach.add(boundsOf(solid));
    Solids tools;
    for (const Instance& operand : operands) {
      try {
        std::ranges::move(isHalfSpace(operand) ? halfSpace(operand, reach) : make(operand, depth + 1),
                          std::back_inserter(tools));
      } catch (const BadInstance& error) {
        if (depth > 0) throw;
        fault_ = error.what();
      }
    }
    return tools;
  }

  Solids intersect(const Solids& solids, const Solids& tools, const Instance& item) {
    Solids common;
    for (const Mesh& solid : solids) {
      for (const Mesh& tool : tools) {
        const std::optional<Mesh> piece = applyBoolean(solid, Boolean::kIntersect, {tool});
        if (!piece) item.fail("cannot be built");
        if (!piece->indices.empty()) common.push_back(*piece);
      }
    }
    return common;
  }

  Solids combine(const Instance& item, int depth) {
    // Each cut of a beam wraps the one before. They are unwrapped, and made together.
    const std::string operation = item[0].enumeration();
    std::vector<Instance> operands{item[2].instance()};
    Instance first = item[1].instance();
    while (operation == "DIFFERENCE" && isBoolean(first) && first[0].enumeration() == operation) {
      if (operands.size() > model_.file.records().size()) item.fail("contains itself");
      operands.push_back(first[2].instance());
      first = first[1].instance();
    }
    Solids solids = make(first, depth + 1);
    if (operation == "UNION") {
      // What lies inside a union cannot be seen, so its members can simply overlap.
      std::ranges::move(make(operands.front(), depth + 1), std::back_inserter(solids));
    } else if (!solids.empty()) {
      const Solids tools = toolsOf(operands, solids, depth);
      if (operation == "INTERSECTION") return intersect(solids, tools, item);
      if (!subtractFromEach(solids, tools)) fault_ = fmt::format("the cuts of #{} ({}) fail", item.id(), item.type());
    }
    return solids;
  }

  const IfcModel& model_;
  std::string& fault_;
  NestingGuard guard_;
};

}  // namespace

Solids solidsOf(const Instance& item, const IfcModel& model, std::string& fault) {
  return SolidMaker(model, fault).make(item, 0);
}

bool subtractFromEach(Solids& solids, const Solids& tools) {
  bool allCut = true;
  for (Mesh& solid : solids) {
    if (std::optional<Mesh> cut = applyBoolean(solid, Boolean::kSubtract, tools)) {
      solid = std::move(*cut);
    } else {
      allCut = false;
    }
  }
  std::erase_if(solids, [](const Mesh& solid) { return solid.indices.empty(); });
  return allCut;
}

}  // namespace gangway::packing
