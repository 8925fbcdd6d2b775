#pragma once

#include "libpack/partition/mesh_objects.h"

namespace gangway::packing {

/// Whether `copies` of a shape are better stored as placements than each by itself. A placement is a node of its own,
/// which costs about as much as thirty triangles to store and a hundred to draw, and keeps the shape's finer levels
/// from merging with its neighbours.
[[nodiscard]] bool sharingPays(std::uint64_t triangles, std::uint64_t copies);

/// A shape with a hierarchy of its own, in its own frame.
struct SharedShape {
  /// Every level but the coarsest, in order of key.
  std::vector<Chunk> chunks;
  /// What `addPlacement` needs. Empty if the shape cannot be shared.
  Bytes pattern;
};

/// `first` is one copy, as placed. With `onlyColour`, each placement has a colour of its own. If it is `partial`, a
/// stretch of a longer mesh, it is shared only if its surfaces are closed.
[[nodiscard]] SharedShape makeSharedShape(std::vector<PlacedMesh> first, std::optional<Colour> onlyColour, bool partial,
                                          const BuildOptions& options);

/// If `meshes` are a copy of the shape, adds its coarsest level in their place, linked to the finer ones.
/// They have the same key of BodySignature as the first copy.
[[nodiscard]] bool addPlacement(const Bytes& pattern, std::span<const PlacedMesh> meshes, const MeshOwner& owner,
                                std::optional<Colour> onlyColour, const BuildOptions& options, EncodedObjects& into);

}  // namespace gangway::packing
