#pragma once

#include <memory>
#include <vector>

#include "libpage/page.h"
#include "librender/frame/node_look.h"
#include "librender/frame/pose.h"

namespace gangway::render::inline frame {

/// A back end's own record of where it keeps a node's geometry.
struct KeptGeometry {};

/// A node that is in view and that selection reached.
struct CutEntry {
  paging::PagedNode* node = nullptr;
  /// Null while the geometry is the node's own, in main memory.
  const KeptGeometry* kept = nullptr;
  /// The entries after this one and before `end` are its descendants.
  std::uint32_t end = 0;
  /// The node's bounds, from the lens's anchor.
  FloatBox box;
  ScreenBox screen;
  float errorPixels = 0;
  /// It is too coarse for the view.
  bool coarse = false;
  /// Its own triangles stand for it: it is fine enough, or its children are not in memory.
  bool drawn = false;
  /// It, or what it replaces, was visible in the last frame that was culled.
  bool seenBefore = false;
  /// The eye is outside its solids, and no section opens them.
  bool backFacesHidden = false;
  bool sectioned = false;
  /// These two are set if it is drawn.
  Pose pose;
  std::shared_ptr<const NodeLook> look;

  /// The triangles of a meshlet that hide what is behind them, and those that are blended: glass and ghosts.
  /// Hidden triangles are in neither.
  [[nodiscard]] TriangleMask opaqueTriangles(std::uint32_t meshlet) const { return triangles(meshlet, false); }
  [[nodiscard]] TriangleMask blendedTriangles(std::uint32_t meshlet) const { return triangles(meshlet, true); }
  [[nodiscard]] TriangleMask triangles(std::uint32_t meshlet, bool blended) const {
    if (!look->masks.empty()) return look->masks[meshlet][blended ? 1 : 0];
    const Meshlet& stored = node->geometry.meshlets[meshlet];
    return TriangleMask::before((stored.kind == SurfaceKind::kTransparent) == blended ? stored.triangleCount : 0);
  }
  /// Where a vertex, and a meshlet, are from the lens's anchor.
  [[nodiscard]] glm::vec3 place(const glm::vec3& position) const { return pose.place(position); }
  [[nodiscard]] FloatBox boundsOf(std::uint32_t meshlet) const {
    return pose.place(node->geometry.meshlets[meshlet].bounds);
  }
};

/// True if the plane dot(xyz, p) = w passes through `bounds`.
[[nodiscard]] inline bool crosses(const Box& bounds, const glm::dvec4& plane) {
  const double height = glm::dot(glm::dvec3(plane), bounds.centre()) - plane.w;
  return std::abs(height) <= glm::dot(glm::abs(glm::dvec3(plane)), bounds.size()) / 2;
}

/// True if some of the node's solids reach out of it, into other nodes.
[[nodiscard]] inline bool sharesSolids(const NodeHeader& node) {
  return !node.solidBounds.empty() && !node.bounds.contains(node.solidBounds);
}

/// The levels of detail chosen for one view. It never changes and keeps its pages alive, so any thread may read it.
struct Cut {
  View view;
  Lens lens;
  /// Depth first.
  std::vector<CutEntry> entries;
  /// The indices of the entries that are drawn, nearest first.
  std::vector<std::uint32_t> drawOrder;
  /// Nodes that are not drawn, but may hold a piece of the outline of a cap that is in view.
  std::vector<CutEntry> capRims;
  /// The root's, and then the one below each entry that is not drawn, in order.
  std::vector<std::shared_ptr<const paging::Page>> pages;
  /// If they are known, the bounds of the nodes that hide the most from this eye, the best first.
  std::shared_ptr<const std::vector<GridBox>> bestOccluders;
};

}  // namespace gangway::render::inline frame
