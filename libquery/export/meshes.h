#pragma once

#include "libquery/export/primitives.h"
#include "libquery/export/shapes/shape_library.h"

namespace gangway::query {

/// A mesh of the document, and where it lies in the store's frame.
struct PlacedMesh {
  std::size_t mesh = 0;
  Pose pose;
};

/// Puts meshes in a document, each shape once, and keeps count of their uses. Its methods throw FileError.
class ExportMeshes {
 public:
  /// A mesh that is too large to hold, and so is written a portion at a time. It is not shared.
  struct Unfinished {
    glm::dvec3 originMetres{0};
    MeshArrays arrays;
  };

  /// `document` and `options` must outlive it.
  ExportMeshes(GlbDocument& document, const ExportOptions& options, const std::filesystem::path& scratch);

  /// Triangles that lie in the world.
  [[nodiscard]] PlacedMesh place(std::span<const LooseTriangle> triangles);
  /// Triangles in a frame of their own, which `placeCopy` can then place.
  [[nodiscard]] ShapeLibrary::Copy addShape(std::span<const LooseTriangle> triangles);
  /// `pose` is rigid. A shape that has only one colour is given `recolour` of it.
  [[nodiscard]] PlacedMesh placeCopy(const ShapeLibrary::Copy& shape, Pose pose,
                                     const std::function<Colour(Colour)>& recolour);
  void addPortion(Unfinished& mesh, std::span<const LooseTriangle> triangles);
  [[nodiscard]] PlacedMesh finish(const Unfinished& mesh);

  [[nodiscard]] std::uint64_t meshes() const { return meshes_; }
  [[nodiscard]] std::uint64_t writtenTriangles() const { return writtenTriangles_; }
  [[nodiscard]] std::uint64_t placedTriangles() const { return placedTriangles_; }
  /// The most that any vertex has moved.
  [[nodiscard]] double movedMetres() const { return movedMetres_; }

 private:
  struct Written {
    MeshArrays arrays;
    glm::dvec3 reachMetres;
    std::optional<Colour> onlyColour;
  };

  /// `colour` replaces the only one that the shape has.
  [[nodiscard]] PlacedMesh use(const ShapeLibrary::Copy& copy, std::optional<Colour> colour);

  GlbDocument& document_;
  const ExportOptions& options_;
  ShapeLibrary library_;
  /// One for each shape of the library.
  std::vector<Written> shapes_;
  /// A mesh names its materials, so a shape has one for each colour that it comes in. They share its arrays.
  std::map<std::pair<std::size_t, std::optional<Colour>>, std::size_t> coloured_;
  std::uint64_t meshes_ = 0;
  std::uint64_t writtenTriangles_ = 0;
  std::uint64_t placedTriangles_ = 0;
  double movedMetres_ = 0;
};

}  // namespace gangway::query
