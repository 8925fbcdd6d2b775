#pragma once

#include "gangway/gangway.h"
#include "libbase/colour.h"
#include "libbase/file_error.h"
#include "libbase/geometry/camera.h"

namespace gangway::v1 {

// Between the public types and our own. In this namespace, a bare name is the public one.

[[nodiscard]] inline Point publicOf(const glm::dvec3& point) { return {point.x, point.y, point.z}; }
[[nodiscard]] inline glm::dvec3 ownOf(const Point& point) { return {point[0], point[1], point[2]}; }

[[nodiscard]] inline Colour publicOf(gangway::Colour colour) {
  return {colour.red, colour.green, colour.blue, colour.alpha};
}

[[nodiscard]] inline std::optional<Box> publicOf(const gangway::Box& box) {
  if (box.empty()) return std::nullopt;
  return Box{publicOf(box.min), publicOf(box.max)};
}

/// Throws std::invalid_argument unless it is a camera that a camera file could hold.
[[nodiscard, gnu::visibility("hidden")]] gangway::Camera ownOf(const Camera& camera);

/// Calls `work`, and reports its FileError as the public Error.
template <class Work>
auto withPublicErrors(const Work& work) {
  try {
    return work();
  } catch (const FileError& error) {
    throw Error(error.what());
  }
}

}  // namespace gangway::v1
