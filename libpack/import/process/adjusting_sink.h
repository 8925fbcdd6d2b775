#pragma once

#include <cstdint>
#include <functional>
#include <map>

#include "libpack/import/process/import_job.h"
#include "libpack/import/sink.h"

namespace gangway::packing {

/// Passes all that it is given on to another sink, moved, coloured and labelled as a project file asks.
class AdjustingSink : public Sink {
 public:
  /// `next` must outlive it. `onTriangles` is told the running count of placed triangles.
  AdjustingSink(Sink& next, Adjustment adjustment, std::function<void(std::uint64_t)> onTriangles)
      : next_(next), adjustment_(std::move(adjustment)), onTriangles_(std::move(onTriangles)) {}

  EntryId addEntry(Entry entry) override;
  void addMesh(EntryId part, Mesh mesh, const glm::dmat4& placement) override;
  ShapeId addShape(Mesh mesh) override;
  void placeShape(EntryId part, ShapeId shape, const glm::dmat4& placement, std::optional<Colour> colour) override;

 private:
  Sink& next_;
  Adjustment adjustment_;
  std::function<void(std::uint64_t)> onTriangles_;
  std::map<ShapeId, std::uint64_t> shapeTriangles_;
  std::uint64_t triangles_ = 0;
};

}  // namespace gangway::packing
