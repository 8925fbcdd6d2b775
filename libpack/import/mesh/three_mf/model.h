#pragma once

#include <array>
#include <map>
#include <string>
#include <vector>

#include "libpack/import/mesh/three_mf/palette.h"

namespace gangway::packing::three_mf {

/// A build item, or a component of an object.
struct Reference {
  /// The model file that defines the object. Empty for the one that holds the reference.
  std::string entry;
  std::uint32_t object = 0;
  glm::dmat4 transform{1};
  std::string uuid;
  Properties properties;
};

struct Object {
  std::uint32_t id = 0;
  std::string name;
  Properties properties;
  /// Rows of `Geometry::triangles`.
  std::uint64_t firstTriangle = 0;
  std::uint64_t triangleCount = 0;
  std::uint64_t beamCount = 0;
  std::vector<Reference> components;
  /// SolidWorks colours a part on the object that holds its bodies, so this passes down to triangles that have none.
  std::optional<Colour> colour;
};

/// One model file of a package, without its geometry.
struct Model {
  double metresPerUnit = 0.001;
  Properties metadata;
  std::map<std::uint32_t, Object> objects;
  std::vector<Reference> build;
};

struct Triangle {
  /// Rows of the vertex table, and of the palette.
  std::array<std::uint64_t, 3> vertices{};
  std::array<std::uint64_t, 3> swatches{};
};

/// The meshes of all of a package's model files. They wait here because the build, which places them, comes last.
struct Geometry {
  explicit Geometry(const std::filesystem::path& scratch)
      : vertices(scratch), triangles(scratch / "triangles", kAttributeBudgetBytes), palette(scratch) {}

  VertexTables vertices;
  SpillTable<Triangle> triangles;
  Palette palette;
};

/// Throws FileError.
[[nodiscard]] Model readModel(const ReadContext& context, const Package& package, const std::string& entry,
                              Geometry& geometry);

}  // namespace gangway::packing::three_mf
