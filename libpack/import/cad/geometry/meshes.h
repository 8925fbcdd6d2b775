#pragma once

#include "libpack/import/sink.h"

namespace gangway::packing {

/// Moves the mesh, and keeps its outside outside if the placement mirrors.
void transformMesh(Mesh& mesh, const glm::dmat4& placement);

/// Adds `more`, with its colours. A vertex that had no normal gets a zero one.
void appendMesh(Mesh& mesh, const Mesh& more);

void reverseWinding(Mesh& mesh);

/// Positive for a closed mesh that is wound anticlockwise when seen from outside.
[[nodiscard]] double signedVolume(const Mesh& mesh);

[[nodiscard]] Box boundsOf(const Mesh& mesh);

/// The same triangles with one vertex for each position, and no normals. Those that collapse are dropped.
[[nodiscard]] Mesh welded(const Mesh& mesh);

/// Whether every edge of a welded mesh is crossed as often one way as the other.
[[nodiscard]] bool isClosed(const Mesh& mesh);

}  // namespace gangway::packing
