#pragma once

#include "libpack/import/cad/geometry/fineness.h"
#include "libpack/import/cad/rvm/chunks.h"

namespace gangway::packing {

struct PrimitiveMesh {
  Mesh mesh;
  /// Why some or all of the primitive is missing from the mesh. Empty if none is.
  std::string fault;
};

/// The primitive in its own frame, with its lengths multiplied by `metresPerUnit`. A line gives no triangles.
[[nodiscard]] PrimitiveMesh meshRvmPrimitive(RvmPrimitive::Kind kind, RvmWords parameters, double metresPerUnit,
                                             Fineness fineness);

}  // namespace gangway::packing
