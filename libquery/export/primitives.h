#pragma once

#include "libbase/gltf/glb_document.h"
#include "libquery/export/export_options.h"
#include "libquery/export/shapes/shape.h"

namespace gangway::query {

/// From the store's frame, with Z up, to glTF's, with Y up.
template <class T>
[[nodiscard]] glm::vec<3, T> toGltfFrame(const glm::vec<3, T>& point) {
  return {point.x, point.z, 0 - point.y};
}

/// A mesh whose arrays are in a document.
struct MeshArrays {
  std::vector<GlbPrimitive> primitives;
  /// What its positions count in, which a node's scale must make up for.
  double unitMetres = 1;
  std::uint64_t triangles = 0;
};

/// Adds the triangles of `shape`, which has been settled on `stepMetres`, to a mesh. Only a shape that is the `whole`
/// mesh can change its unit. Throws FileError.
void addPrimitives(GlbDocument& document, const Shape& shape, double stepMetres, const ExportOptions& options,
                   bool whole, MeshArrays& mesh);

}  // namespace gangway::query
