#pragma once

#include <mutex>
#include <optional>

#include "formats/store/node.h"
#include "libbase/geometry/triangle_set.h"

namespace gangway::query {

/// A node's triangles, with points scattered over them. The points depend on the triangles alone.
struct SampledSurface {
  SampledSurface(const Geometry& geometry, std::size_t count);

  /// In metres. Triangles are from the origin, and the opaque ones come first.
  glm::dvec3 origin;
  std::vector<Corners> triangles;
  std::size_t opaqueTriangles = 0;
  /// For each. A strand's triangles lie along its axis, and it reaches this far from that.
  std::vector<float> halfWidths;
  float widestMetres = 0;
  /// Absent if there are no triangles.
  std::optional<TriangleSet> set;
  std::vector<glm::dvec3> samples;
  /// The half-width of the triangle that each lies on.
  std::vector<float> sampleHalfWidths;

  [[nodiscard]] double distanceTo(const glm::dvec3& point, double enoughMetres) const;
  /// True if rays from `point` meet an opaque triangle in every direction tried.
  [[nodiscard]] bool encloses(const glm::dvec3& point) const;
};

/// Checks one HLOD's error against the leaves below it, as they come. Any thread may add a leaf.
class ErrorAudit {
 public:
  /// `parent` is the audit of the node above, or null, and must outlive this.
  ErrorAudit(const Node& node, ErrorAudit* parent);

  /// Measures a leaf against this node and all above it. Returns the number of points measured.
  std::uint64_t addLeaf(const Node& leaf, const Grid& grid);
  /// Once all leaves are in: what is wrong with the bound, if anything.
  [[nodiscard]] std::optional<std::string> fault() const;

 private:
  std::uint64_t compare(const SampledSurface& leaf, const Box& leafBounds, std::vector<glm::dvec3>& exposed);

  ErrorAudit* parent_;
  SampledSurface surface_;
  double errorMetres_;

  bool hollowed_;

  std::mutex mutex_;
  /// For each of its samples, the distance to the nearest leaf so far.
  std::vector<double> toLeavesMetres_;
  /// The farthest that a leaf's sample has been from it, and where.
  double fromLeavesMetres_ = 0;
  glm::dvec3 farthest_{0};
};

}  // namespace gangway::query
