#include "libpack/import/cad/ifc/element_builder.h"

#include <fmt/core.h>

#include <glm/matrix.hpp>

#include "libpack/import/cad/geometry/meshes.h"
#include "libpack/import/cad/ifc/colours.h"
#include "libpack/import/cad/ifc/placement.h"

namespace gangway::packing {
namespace {

Mesh asOneMesh(Solids solids) {
  if (solids.size() == 1) return std::move(solids.front());
  Mesh mesh;
  for (const Mesh& solid : solids) appendMesh(mesh, solid);
  return mesh;
}

}  // namespace

ElementGeometry ElementBuilder::build(const Instance& product, const std::vector<BodyItem>& body) {
  ElementGeometry geometry;
  glm::dmat4 placement(1);
  try {
    placement = placementOfProduct(product, model_.units);
  } catch (const BadInstance& error) {
    return {.fault = error.what()};
  }
  const Solids openings = openingsOf(product, placement, geometry.fault);
  const Colour unstyled = colourOfProduct(product, model_.relations);
  for (const BodyItem& item : body) {
    try {
      addItem(item, openings, {.placement = placement, .colour = item.colour.value_or(unstyled)}, geometry);
    } catch (const BadInstance& error) {
      geometry.fault = error.what();
    }
  }
  return geometry;
}

/// In the product's own frame. The layers of a wall are products too, and are cut by the wall's openings.
Solids ElementBuilder::openingsOf(const Instance& product, const glm::dmat4& placement, std::string& fault) const {
  Solids tools;
  try {
    InstanceId owner = product.id();
    for (int depth = 0; depth < kDeepestIfcNesting; ++depth) {
      for (const Value& link : model_.relations.openings.of(owner)) {
        const Instance opening = link.instance();
        const glm::dmat4 toProduct = glm::inverse(placement) * placementOfProduct(opening, model_.units);
        for (const BodyItem& item : bodyOf(opening, BodyUse::kCut, model_)) {
          for (Mesh& tool : solidsOf(item.item, model_, fault)) {
            transformMesh(tool, toProduct * item.placement);
            tools.push_back(std::move(tool));
          }
        }
      }
      const std::span<const Value> wholes = model_.relations.wholes.of(owner);
      if (wholes.empty()) break;
      owner = wholes.front().id();
    }
  } catch (const BadInstance& error) {
    fault = fmt::format("an opening cannot be cut: {}", error.what());
  }
  return tools;
}

const ElementBuilder::SharedItem& ElementBuilder::sharedItem(const Instance& item) {
  if (const auto known = shared_.find(item.id()); known != shared_.end()) return known->second;
  SharedItem made;
  Mesh mesh = asOneMesh(solidsOf(item, model_, made.fault));
  made.hasOwnColours = !mesh.triangleColours.empty();
  if (!mesh.indices.empty()) made.shape = sink_.addShape(std::move(mesh));
  return shared_[item.id()] = std::move(made);
}

/// `piece` comes with the product's placement and the item's colour.
void ElementBuilder::addItem(const BodyItem& item, const Solids& openings, ElementGeometry::Piece piece,
                             ElementGeometry& geometry) {
  if (item.isShared && openings.empty()) {
    const SharedItem& shared = sharedItem(item.item);
    if (!shared.fault.empty()) geometry.fault = shared.fault;
    if (shared.shape) {
      geometry.pieces.push_back(
          {*shared.shape, piece.placement * item.placement, shared.hasOwnColours ? std::nullopt : piece.colour});
    }
    return;
  }
  Solids solids = solidsOf(item.item, model_, geometry.fault);
  for (Mesh& solid : solids) transformMesh(solid, item.placement);
  if (!openings.empty() && !subtractFromEach(solids, openings)) {
    geometry.fault = fmt::format("its openings cannot be cut from #{} ({})", item.item.id(), item.item.type());
  }
  if (solids.empty()) return;
  Mesh mesh = asOneMesh(std::move(solids));
  if (!mesh.triangleColours.empty()) piece.colour.reset();
  piece.form = std::move(mesh);
  geometry.pieces.push_back(std::move(piece));
}

}  // namespace gangway::packing
