#pragma once

#include <cstddef>
#include <vector>

#include "libpack/import/sink.h"

namespace gangway {

/// Holds a reader to the contract of Sink, and passes on what it is given.
class CheckingSink : public Sink {
 public:
  /// Past `mostItems` triangles and entries it throws MalformedData, as a few lines may rightly describe millions.
  explicit CheckingSink(std::size_t mostItems, Sink* next = nullptr) : itemsLeft_(mostItems), next_(next) {}

  EntryId addEntry(Entry entry) override;
  void addMesh(EntryId part, Mesh mesh, const glm::dmat4& placement) override;
  ShapeId addShape(Mesh mesh) override;
  void placeShape(EntryId part, ShapeId shape, const glm::dmat4& placement, std::optional<Colour> colour) override;

 private:
  void spend(std::size_t items);
  void check(const Mesh& mesh);

  std::size_t itemsLeft_;
  Sink* next_;
  /// Its own ids count from 0. These are those of `next_`.
  std::vector<EntryId> entries_;
  std::vector<ShapeId> shapes_;
  std::vector<std::size_t> shapeTriangles_;
};

}  // namespace gangway
