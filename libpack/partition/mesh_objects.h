#pragma once

#include "libpack/build_options.h"
#include "libpack/mesh/weld.h"
#include "libpack/partition/spool.h"

namespace gangway::packing {

/// Whose some meshes are.
struct MeshOwner {
  PartId part = 0;
  SourceId source = 0;
  /// They are only some of the part's, so a surface may go on in others.
  bool partial = false;
};

/// Repairs and partitions what has been welded, and adds the objects to `into`.
void addObjectsOf(std::vector<Patch> wholes, const BuildOptions& options, EncodedObjects& into);

/// Welds `meshes` first, and frees them as soon as may be. If the owner is partial, the surfaces that are not closed go
/// to `open` instead, as they were welded.
SnapLoss addObjectsOf(std::vector<PlacedMesh> meshes, const MeshOwner& owner, const BuildOptions& options,
                      EncodedObjects& into, std::vector<Patch>& open);

}  // namespace gangway::packing
