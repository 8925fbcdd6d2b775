#pragma once

#include <filesystem>
#include <glm/vec3.hpp>
#include <vector>

namespace gangway::bench {

/// The three directions are of unit length, and at right angles.
struct Camera {
  glm::vec3 eye, forward, right, up;
};

struct CameraPath {
  float fovDegrees = 0;
  std::vector<Camera> cameras;

  /// The side of a pixel at one metre along the view axis.
  [[nodiscard]] float pixelMetres(int heightPixels) const;
};

/// Reads a camera file of gangway's whose cameras are all in perspective, with one field of view.
CameraPath readCameraPath(const std::filesystem::path& file);

}  // namespace gangway::bench
