#include "libquery/export/meshes.h"

namespace gangway::query {

ExportMeshes::ExportMeshes(GlbDocument& document, const ExportOptions& options, const std::filesystem::path& scratch)
    : document_(document),
      options_(options),
      library_(options.toleranceMetres, scratch, [this](const Shape& shape, double stepMetres) {
        const Box bounds = shape.bounds();
        shapes_.push_back({.reachMetres = glm::max(-bounds.min, bounds.max), .onlyColour = shape.onlyColour()});
        addPrimitives(document_, shape, stepMetres, options_, true, shapes_.back().arrays);
        writtenTriangles_ += shape.triangles.size();
      }) {}

PlacedMesh ExportMeshes::place(std::span<const LooseTriangle> triangles) {
  const Shape shape = weldShape(triangles);
  return use(library_.findOrAdd(shape), shape.onlyColour());
}

ShapeLibrary::Copy ExportMeshes::addShape(std::span<const LooseTriangle> triangles) {
  return library_.add(weldShape(triangles));
}

PlacedMesh ExportMeshes::placeCopy(const ShapeLibrary::Copy& shape, Pose pose,
                                   const std::function<Colour(Colour)>& recolour) {
  const Written& written = shapes_[shape.shape];
  pose.translationMetres += pose.linear() * shape.pose.translationMetres;
  const double leftMetres = std::max(options_.toleranceMetres - shape.errorMetres, options_.toleranceMetres / 1000);
  const double errorMetres = shape.errorMetres + shorten(pose, written.reachMetres, leftMetres);
  return use({{pose, errorMetres}, shape.shape},
             written.onlyColour ? std::optional(recolour(*written.onlyColour)) : std::nullopt);
}

void ExportMeshes::addPortion(Unfinished& mesh, std::span<const LooseTriangle> triangles) {
  Shape shape = weldShape(triangles);
  const double stepMetres = Grid(options_.toleranceMetres).stepMetres();
  movedMetres_ = std::max(movedMetres_, settle(shape, mesh.originMetres, stepMetres));
  addPrimitives(document_, shape, stepMetres, options_, false, mesh.arrays);
  writtenTriangles_ += shape.triangles.size();
}

PlacedMesh ExportMeshes::finish(const Unfinished& mesh) {
  ++meshes_;
  placedTriangles_ += mesh.arrays.triangles;
  return {document_.addMesh(mesh.arrays.primitives), {mesh.originMetres}};
}

PlacedMesh ExportMeshes::use(const ShapeLibrary::Copy& copy, std::optional<Colour> colour) {
  const MeshArrays& arrays = shapes_[copy.shape].arrays;
  const auto [mesh, isNew] = coloured_.try_emplace({copy.shape, colour});
  if (isNew) {
    std::vector<GlbPrimitive> primitives = arrays.primitives;
    for (GlbPrimitive& primitive : primitives) primitive.material.colour = colour.value_or(primitive.material.colour);
    mesh->second = document_.addMesh(primitives);
    ++meshes_;
  }
  placedTriangles_ += arrays.triangles;
  movedMetres_ = std::max(movedMetres_, copy.errorMetres);
  PlacedMesh placed{mesh->second, copy.pose};
  placed.pose.scale *= arrays.unitMetres;
  return placed;
}

}  // namespace gangway::query
