#pragma once

#include "librender/cull/cpu/node_in_view.h"

namespace gangway {

/// Appends the `visible` triangles of a meshlet to `mesh`, lit, and with the very corners that were rasterised.
void emitMeshlet(const NodeInView& node, const Meshlet& meshlet, const TriangleMask& visible, const Lens& lens,
                 const Shading& shading, ScreenMesh& mesh);

}  // namespace gangway
