#pragma once

#include <vector>

#include "libpack/import/sink.h"

namespace gangway {

/// Keeps all that a reader gives it, with every mesh moved to its place, for tests to look at.
class RecordingSink : public packing::Sink {
 public:
  struct Recorded {
    packing::Entry entry;
    std::vector<packing::Mesh> meshes;
    std::size_t triangles = 0;
    Box bounds;
  };

  packing::EntryId addEntry(packing::Entry entry) override;
  void addMesh(packing::EntryId part, packing::Mesh mesh, const glm::dmat4& placement) override;
  packing::ShapeId addShape(packing::Mesh mesh) override;
  void placeShape(packing::EntryId part, packing::ShapeId shape, const glm::dmat4& placement,
                  std::optional<Colour> colour) override;

  /// The entries that have triangles.
  [[nodiscard]] std::vector<Recorded> parts() const;

  std::vector<Recorded> entries;
  std::vector<packing::Mesh> shapes;
};

}  // namespace gangway
