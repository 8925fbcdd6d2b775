#pragma once

#include "libpack/build_options.h"
#include "libpack/mesh/weld.h"
#include "libpack/partition/spool.h"

namespace gangway::packing {

/// Whose some meshes are.
struct MeshOwner {
  PartId part = 0;
  SourceId source = 0;
  /// The same surface may go on in other meshes, so its open edges count as cuts.
  bool partial = false;
};

/// Welds, repairs and partitions `meshes`, and adds the objects to `into`. The meshes are freed as soon as may be.
SnapLoss addObjectsOf(std::vector<PlacedMesh> meshes, const MeshOwner& owner, const BuildOptions& options,
                      EncodedObjects& into);

}  // namespace gangway::packing
