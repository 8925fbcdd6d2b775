#pragma once

#include "libpage/page.h"
#include "librender/frame/lens.h"

namespace gangway::render::inline frame {

/// Takes a node's geometry to positions from a lens's anchor.
struct Pose {
  /// It is added first, which is exact, so a vertex that two nodes share lands on the very same spot.
  glm::vec3 offset{0};
  /// The geometry is of a shared shape, and is then turned and shifted.
  bool placed = false;
  glm::mat3 turn{1};
  glm::vec3 shift{0};

  [[nodiscard]] glm::vec3 place(const glm::vec3& position) const {
    const glm::vec3 at = position + offset;
    return placed ? turn[0] * at.x + turn[1] * at.y + turn[2] * at.z + shift : at;
  }
  /// The reverse, to within rounding.
  [[nodiscard]] glm::vec3 unplace(const glm::vec3& fromAnchor) const {
    return (placed ? (fromAnchor - shift) * turn : fromAnchor) - offset;
  }
  [[nodiscard]] FloatBox place(const FloatBox& box) const {
    if (!placed) return {box.min + offset, box.max + offset};
    const glm::vec3 middle = place(box.centre());
    const glm::vec3 half = box.size() / 2.0F;
    glm::vec3 reach = glm::abs(turn[0]) * half.x + glm::abs(turn[1]) * half.y + glm::abs(turn[2]) * half.z;
    // Covers the rounding of each vertex.
    reach += 3e-7F * (glm::length(box.centre() + offset) + glm::length(half) + glm::abs(middle));
    return {middle - reach, middle + reach};
  }
  [[nodiscard]] glm::vec3 turned(const glm::vec3& direction) const { return placed ? turn * direction : direction; }
  [[nodiscard]] PackedNormal turned(PackedNormal normal) const {
    return placed ? packNormal(turn * directionOf(normal)) : normal;
  }
};

[[nodiscard]] inline Pose poseOf(const paging::PagedNode& node, const Lens& lens) {
  const paging::Page& page = *node.page;
  if (!page.placement) return {lens.fromAnchor(node.geometry.origin)};
  return {node.geometry.origin, true, page.rotation, lens.fromAnchor(page.placement->translation)};
}

}  // namespace gangway::render::inline frame
