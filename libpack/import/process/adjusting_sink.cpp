#include "libpack/import/process/adjusting_sink.h"

namespace gangway::packing {

EntryId AdjustingSink::addEntry(Entry entry) {
  if (entry.parent == EntryId::kTop) {
    for (const auto& [key, value] : adjustment_.properties) entry.properties[key] = value;
  }
  return next_.addEntry(std::move(entry));
}

void AdjustingSink::addMesh(EntryId part, Mesh mesh, const glm::dmat4& placement) {
  if (adjustment_.colour) {
    mesh.colour = *adjustment_.colour;
    mesh.triangleColours.clear();
  }
  triangles_ += mesh.indices.size() / 3;
  next_.addMesh(part, std::move(mesh), adjustment_.placement * placement);
  onTriangles_(triangles_);
}

ShapeId AdjustingSink::addShape(Mesh mesh) {
  const std::uint64_t triangles = mesh.indices.size() / 3;
  const ShapeId shape = next_.addShape(std::move(mesh));
  shapeTriangles_[shape] = triangles;
  return shape;
}

void AdjustingSink::placeShape(EntryId part, ShapeId shape, const glm::dmat4& placement, std::optional<Colour> colour) {
  next_.placeShape(part, shape, adjustment_.placement * placement, adjustment_.colour ? adjustment_.colour : colour);
  triangles_ += shapeTriangles_.at(shape);
  onTriangles_(triangles_);
}

}  // namespace gangway::packing
