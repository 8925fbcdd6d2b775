#pragma once

#include <TopoDS_Face.hxx>
#include <optional>

#include "libpack/import/cad/geometry/fineness.h"

namespace gangway::packing {

/// OpenCASCADE gives every file's lengths in millimetres.
constexpr double kMetresPerXcafUnit = 0.001;

/// Triangulates all of a shape's faces together, so that neighbours share their edges' vertices.
void triangulateFaces(const TopoDS_Shape& shape, Fineness fineness);

/// A face of a shape that `triangulateFaces` was given: in metres, wound outwards, with its surface's normals.
/// A face that failed is repaired and tried again. Gives no triangles for a face too thin to see, and nothing at all
/// for one that is lost.
[[nodiscard]] std::optional<Mesh> meshOfFace(const TopoDS_Face& face, Fineness fineness);

}  // namespace gangway::packing
