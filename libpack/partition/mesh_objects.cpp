#include "libpack/partition/mesh_objects.h"

#include "libpack/mesh/surfaces.h"

namespace gangway::packing {

SnapLoss addObjectsOf(std::vector<PlacedMesh> meshes, const MeshOwner& owner, const BuildOptions& options,
                      EncodedObjects& into) {
  const Grid grid(options.toleranceMetres);
  WeldedMeshes welded = weld(meshes, grid);
  meshes.clear();
  std::vector<Patch> patches;
  for (Patch* whole : {&welded.opaque, &welded.transparent}) {
    if (whole->triangles.empty()) continue;
    whole->part = owner.part;
    whole->source = owner.source;
    for (Patch& patch : surfacesOf(std::move(*whole), owner.partial)) patches.push_back(std::move(patch));
  }
  for (const Object& object : partition(std::move(patches), options.clusterTriangles, grid)) into.add(object);
  return welded.loss;
}

}  // namespace gangway::packing
