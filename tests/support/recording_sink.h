#pragma once

#include <vector>

#include "libpack/import/sink.h"

namespace gangway {

/// Keeps all that a reader gives it, with every mesh moved to its place, for tests to look at.
class RecordingSink : public Sink {
 public:
  struct Recorded {
    Entry entry;
    std::vector<Mesh> meshes;
    std::size_t triangles = 0;
    Box bounds;
  };

  EntryId addEntry(Entry entry) override;
  void addMesh(EntryId part, Mesh mesh, const glm::dmat4& placement) override;
  ShapeId addShape(Mesh mesh) override;
  void placeShape(EntryId part, ShapeId shape, const glm::dmat4& placement, std::optional<Colour> colour) override;

  /// The entries that have triangles.
  [[nodiscard]] std::vector<Recorded> parts() const;

  std::vector<Recorded> entries;
  std::vector<Mesh> shapes;
};

}  // namespace gangway
