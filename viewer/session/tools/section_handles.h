#pragma once

#include <span>
#include <vector>

#include "formats/documents/saved_view.h"
#include "libquery/looks/review.h"

namespace gangway::viewer::inline session {

/// Something to drag: a face of the section box, or a plane.
struct SectionHandle {
  /// The box's faces are 0 to 5, the lower and then the upper of each axis. Planes follow, from kFirstPlaneHandle.
  int id = 0;
  glm::dvec3 anchor{0};
  /// Of unit length, toward what is cut away.
  glm::dvec3 normal{0, 0, 1};
};

constexpr int kFirstPlaneHandle = 6;

/// A plane's handle lies where the plane is nearest to `focus`.
[[nodiscard]] std::vector<SectionHandle> handlesOf(const Sections& sections, const glm::dvec3& focus);

/// Moves a handle's face along its normal. A face of the box stops short of the one opposite.
[[nodiscard]] Sections pushed(Sections sections, int handle, double metres);

/// How far along its normal a handle goes when the cursor moves by `pixels`, right and up. One that points nearly at
/// the eye follows the cursor's height instead.
[[nodiscard]] double metresDragged(const SectionHandle& handle, const Camera& camera, glm::ivec2 sizePixels,
                                   glm::dvec2 pixels);

/// The plane through `point` that cuts away the side that `normal` points to.
[[nodiscard]] glm::dvec4 planeThrough(const glm::dvec3& point, const glm::dvec3& normal);
/// The same plane, with a normal of unit length.
[[nodiscard]] glm::dvec4 unitPlane(const glm::dvec4& plane);

/// What the planes that are square to an axis leave of a box. All of it, if they leave nothing.
[[nodiscard]] Box uncutPartOf(const Box& box, std::span<const glm::dvec4> planes);
/// The bounds of what is neither hidden nor cut away by such a plane. `model` holds the bulk of the store.
[[nodiscard]] Box shownBoundsOf(const query::Review& review, const Box& model);

/// A box with some room around the `selected` parts, or if there are none around what is `shown`.
[[nodiscard]] std::optional<Box> sectionBoxAround(const Box& selected, const Box& shown);

/// A level plane through `point` cuts away what is above. An upright one cuts away the side toward the eye.
[[nodiscard]] glm::dvec4 planeAcross(int axis, const glm::dvec3& point, const Camera& camera);

}  // namespace gangway::viewer::inline session
