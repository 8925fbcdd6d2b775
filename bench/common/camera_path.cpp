#include "bench/common/camera_path.h"

#include <cmath>
#include <fstream>
#include <glm/geometric.hpp>
#include <glm/trigonometric.hpp>
#include <nlohmann/json.hpp>
#include <stdexcept>

namespace gangway::bench {
namespace {

using nlohmann::json;

constexpr float kDefaultFovDegrees = 60;

glm::vec3 pointOf(const json& list) {
  return {list.at(0).get<float>(), list.at(1).get<float>(), list.at(2).get<float>()};
}

Camera cameraOf(const json& frame) {
  const glm::vec3 eye = pointOf(frame.at("eye"));
  const glm::vec3 forward = glm::normalize(pointOf(frame.at("target")) - eye);
  const glm::vec3 right = glm::normalize(glm::cross(forward, pointOf(frame.value("up", json{0, 0, 1}))));
  return {eye, forward, right, glm::cross(right, forward)};
}

}  // namespace

float CameraPath::pixelMetres(int heightPixels) const {
  return 2 * std::tan(glm::radians(fovDegrees) / 2) / static_cast<float>(heightPixels);
}

CameraPath readCameraPath(const std::filesystem::path& file) try {
  const json document = json::parse(std::ifstream(file));
  CameraPath path{document.value("fov", kDefaultFovDegrees)};
  for (const json& frame : document.at("frames")) {
    if (document.contains("ortho") || frame.contains("ortho") || frame.contains("fov")) {
      throw std::runtime_error("only one `fov` for the whole file is understood, and no `ortho`");
    }
    path.cameras.push_back(cameraOf(frame));
  }
  if (path.cameras.empty()) throw std::runtime_error("it has no cameras");
  return path;
} catch (const std::exception& error) {
  throw std::runtime_error(file.string() + ": " + error.what());
}

}  // namespace gangway::bench
