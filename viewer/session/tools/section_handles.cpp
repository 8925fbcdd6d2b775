#include "viewer/session/tools/section_handles.h"

#include <algorithm>

namespace gangway::viewer::inline session {
namespace {

constexpr double kThinnestBoxMetres = 1e-3;
/// The share of a handle's length that must show in the picture for the cursor to follow it.
constexpr double kLeastForeshortening = 0.25;

}  // namespace

glm::dvec4 planeThrough(const glm::dvec3& point, const glm::dvec3& normal) {
  return unitPlane({normal, glm::dot(normal, point)});
}

glm::dvec4 unitPlane(const glm::dvec4& plane) { return plane / glm::length(glm::dvec3(plane)); }

std::vector<SectionHandle> handlesOf(const Sections& sections, const glm::dvec3& focus) {
  std::vector<SectionHandle> handles;
  for (int id = 0; sections.box && id < kFirstPlaneHandle; ++id) {
    SectionHandle handle{id, sections.box->centre(), glm::dvec3(0)};
    const bool upper = id % 2 == 1;
    handle.anchor[id / 2] = (upper ? sections.box->max : sections.box->min)[id / 2];
    handle.normal[id / 2] = upper ? 1 : -1;
    handles.push_back(handle);
  }
  int id = kFirstPlaneHandle;
  for (const glm::dvec4& given : sections.planes) {
    const glm::dvec4 plane = unitPlane(given);
    const glm::dvec3 normal(plane);
    handles.push_back({id++, focus + normal * (plane.w - glm::dot(normal, focus)), normal});
  }
  return handles;
}

Sections pushed(Sections sections, int handle, double metres) {
  if (handle >= kFirstPlaneHandle) {
    glm::dvec4& plane = sections.planes.at(handle - kFirstPlaneHandle);
    plane = unitPlane(plane) + glm::dvec4(0, 0, 0, metres);
  } else if (sections.box) {
    double& lower = sections.box->min[handle / 2];
    double& upper = sections.box->max[handle / 2];
    if (handle % 2 == 1) {
      upper = std::max(upper + metres, lower + kThinnestBoxMetres);
    } else {
      lower = std::min(lower - metres, upper - kThinnestBoxMetres);
    }
  }
  return sections;
}

double metresDragged(const SectionHandle& handle, const Camera& camera, glm::ivec2 sizePixels, glm::dvec2 pixels) {
  const glm::dvec3 place = placeInPicture(camera, sizePixels, handle.anchor);
  if (place.z <= 0) return 0;
  const double metresPerPixel = heightAtDepth(camera, place.z) / sizePixels.y;
  const glm::dvec2 along = placeInPicture(camera, sizePixels, handle.anchor + handle.normal * metresPerPixel) - place;
  if (glm::length(along) < kLeastForeshortening) return pixels.y * metresPerPixel;
  return glm::dot(pixels, along) / glm::dot(along, along) * metresPerPixel;
}

Box uncutPartOf(const Box& box, std::span<const glm::dvec4> planes) {
  Box kept = box;
  for (const glm::dvec4& plane : planes) {
    for (int axis = 0; axis < 3; ++axis) {
      if (plane[axis] == 1) kept.max[axis] = std::min(kept.max[axis], plane.w);
      if (plane[axis] == -1) kept.min[axis] = std::max(kept.min[axis], -plane.w);
    }
  }
  return glm::min(kept.min, kept.max) == kept.min ? kept : box;
}

Box shownBoundsOf(const query::Review& review, const Box& model) {
  return uncutPartOf(review.shownBounds().empty() ? model : review.shownBounds(), review.sections());
}

std::optional<Box> sectionBoxAround(const Box& selected, const Box& shown) {
  constexpr double kLeastMetres = 1e-3;
  if (selected.empty() && shown.empty()) return std::nullopt;
  if (selected.empty()) return shown.grown(std::max(shown.longestSide() / 100, kLeastMetres));
  // A long, thin selection gets less room than its length suggests.
  const glm::dvec3 size = selected.size();
  const double middleSide = std::max(std::min(size.x, size.y), std::min(std::max(size.x, size.y), size.z));
  const double longestSide = selected.longestSide();
  return selected.grown(std::max(std::clamp(middleSide, longestSide / 20, longestSide / 2), kLeastMetres));
}

glm::dvec4 planeAcross(int axis, const glm::dvec3& point, const Camera& camera) {
  glm::dvec3 normal(0);
  normal[axis] = axis == 2 || axesOf(camera)[2][axis] <= 0 ? 1 : -1;
  return planeThrough(point, normal);
}

}  // namespace gangway::viewer::inline session
