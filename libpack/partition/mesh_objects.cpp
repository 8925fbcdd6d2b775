#include "libpack/partition/mesh_objects.h"

#include "libpack/mesh/surfaces.h"
#include "libpack/mesh/topology.h"

namespace gangway::packing {

void addObjectsOf(std::vector<Patch> wholes, const BuildOptions& options, EncodedObjects& into) {
  std::vector<Patch> patches;
  for (Patch& whole : wholes) {
    if (!whole.triangles.empty()) std::ranges::move(surfacesOf(std::move(whole)), std::back_inserter(patches));
  }
  for (const Object& object : partition(std::move(patches), options.clusterTriangles, Grid(options.toleranceMetres)))
    into.add(object);
}

SnapLoss addObjectsOf(std::vector<PlacedMesh> meshes, const MeshOwner& owner, const BuildOptions& options,
                      EncodedObjects& into, std::vector<Patch>& open) {
  WeldedMeshes welded = weld(meshes, Grid(options.toleranceMetres));
  meshes.clear();
  std::vector<Patch> wholes;
  for (Patch* whole : {&welded.opaque, &welded.transparent}) {
    whole->part = owner.part;
    whole->source = owner.source;
    if (owner.partial) {
      Patch unfinished = takePiecesWith(*whole, findRimPoints(*whole, findTwins(*whole)), SIZE_MAX);
      if (!unfinished.triangles.empty()) open.push_back(std::move(unfinished));
    }
    wholes.push_back(std::move(*whole));
  }
  addObjectsOf(std::move(wholes), options, into);
  return welded.loss;
}

}  // namespace gangway::packing
