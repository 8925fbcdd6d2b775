#pragma once

#include <cstddef>
#include <vector>

#include "libpack/import/sink.h"

namespace gangway {

/// Holds a reader to the contract of Sink, and passes on what it is given.
class CheckingSink : public packing::Sink {
 public:
  /// Past `mostItems` triangles and entries it throws MalformedData, as a few lines may rightly describe millions.
  explicit CheckingSink(std::size_t mostItems, packing::Sink* next = nullptr) : itemsLeft_(mostItems), next_(next) {}

  packing::EntryId addEntry(packing::Entry entry) override;
  void addMesh(packing::EntryId part, packing::Mesh mesh, const glm::dmat4& placement) override;
  packing::ShapeId addShape(packing::Mesh mesh) override;
  void placeShape(packing::EntryId part, packing::ShapeId shape, const glm::dmat4& placement,
                  std::optional<Colour> colour) override;

 private:
  void spend(std::size_t items);
  void check(const packing::Mesh& mesh);

  std::size_t itemsLeft_;
  packing::Sink* next_;
  /// Its own ids count from 0. These are those of `next_`.
  std::vector<packing::EntryId> entries_;
  std::vector<packing::ShapeId> shapes_;
  std::vector<std::size_t> shapeTriangles_;
};

}  // namespace gangway
