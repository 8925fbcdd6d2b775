#include <algorithm>
#include <cmath>

#include "formats/documents/camera_file.h"
#include "libgangway/translation.h"

namespace gangway::v1 {
namespace {

constexpr double kMostMetres = 1e15;

bool inReach(const Point& point) {
  return std::ranges::all_of(point, [](double metres) { return std::abs(metres) < kMostMetres; });
}

void demand(bool holds, const char* fault) {
  if (!holds) throw std::invalid_argument(fault);
}

Camera publicOf(const gangway::Camera& camera) {
  return {v1::publicOf(camera.eye), v1::publicOf(camera.target), v1::publicOf(camera.up), camera.fovDegrees,
          camera.orthoHeightMetres};
}

}  // namespace

gangway::Camera ownOf(const Camera& camera) {
  demand(inReach(camera.eye) && inReach(camera.target) && inReach(camera.up),
         "the camera's coordinates must be numbers below 1e15");
  demand(glm::distance(ownOf(camera.eye), ownOf(camera.target)) > 0, "the camera's eye and target must differ");
  demand(glm::length(ownOf(camera.up)) > 0, "the camera's up must not be zero");
  demand(camera.fovDegrees >= 0.01 && camera.fovDegrees <= 179, "the camera's fovDegrees must be from 0.01 to 179");
  const double height = camera.orthoHeightMetres;
  demand(height == 0 || (height >= 1e-6 && height < kMostMetres),
         "the camera's orthoHeightMetres must be 0, or from 1e-6 to 1e15");
  return {ownOf(camera.eye), ownOf(camera.target), ownOf(camera.up), camera.fovDegrees, height};
}

Camera framing(const Box& bounds, double aspect) {
  demand(inReach(bounds.min) && inReach(bounds.max), "the box's coordinates must be numbers below 1e15");
  const gangway::Box box{ownOf(bounds.min), ownOf(bounds.max)};
  demand(glm::min(box.min, box.max) == box.min, "the box's min must not be above its max");
  demand(aspect > 0 && std::isfinite(aspect), "the aspect must be a number above 0");
  return publicOf(gangway::framing(box, aspect));
}

std::vector<Camera> readCameras(const std::filesystem::path& path) {
  std::vector<Camera> cameras;
  for (const gangway::Camera& camera : withPublicErrors([&] { return gangway::readCameras(path); })) {
    cameras.push_back(publicOf(camera));
  }
  return cameras;
}

}  // namespace gangway::v1
