#include "librender/methods/reference/placement.h"

#include <algorithm>
#include <cmath>
#include <glm/trigonometric.hpp>

namespace gangway::render::inline methods::reference {
namespace {

constexpr double kMostDegrees = 150;
/// Of the wide view against the sharp one: the tangent of its field, and its sides.
constexpr double kWideField = 2.5;
constexpr double kWideSides = 0.25;
/// Labels are a little finer than the display needs, so that it can draw the very nodes that they name.
constexpr double kLabelErrorShare = 0.85;
/// A step of this length changes the picture about as much as a turn of a radian.
constexpr double kUsualDepthMetres = 10;

Camera turnedRight(Camera camera, double degrees) {
  const glm::dmat3 axes = axesOf(camera);
  const double radians = glm::radians(degrees);
  camera.target = camera.eye + glm::distance(camera.eye, camera.target) *
                                   (axes[2] * std::cos(radians) + axes[0] * std::sin(radians));
  camera.up = axes[1];
  return camera;
}

double tangentOf(double fovDegrees) { return std::tan(glm::radians(fovDegrees) / 2); }

Camera widened(Camera camera, double fovDegrees) {
  fovDegrees = std::max(std::min(fovDegrees, kMostDegrees), camera.fovDegrees);
  camera.orthoHeightMetres *= tangentOf(fovDegrees) / tangentOf(camera.fovDegrees);
  camera.fovDegrees = fovDegrees;
  return camera;
}

glm::ivec2 scaled(glm::ivec2 sizePixels, double scale) {
  const double most = std::sqrt(static_cast<double>(kMaxReferencePixels) / sizePixels.x / sizePixels.y);
  return glm::clamp(glm::ivec2(glm::dvec2(sizePixels) * std::min(scale, most)), 1, kMaxSidePixels);
}

}  // namespace

std::vector<Camera> placeCameras(const ReferenceOptions& options, const paging::MotionPredictor& motion,
                                 std::size_t count, int framesAhead) {
  const Camera now = motion.predict(0);
  std::vector<Camera> cameras;
  for (int i = 0; i < static_cast<int>(count); ++i) {
    if (options.placement == ReferencePlacement::kFan) {
      // A parallel projection has no edge of the world to turn towards.
      const double steps = now.orthographic() ? 0 : i - (static_cast<double>(count) - 1) / 2;
      cameras.push_back(turnedRight(now, steps * options.fanDegrees));
    } else if (options.placement == ReferencePlacement::kBasic || i == 1) {
      cameras.push_back(now);
    } else {
      const int steps = i % 2 == 0 ? i / 2 : -(i / 2);
      cameras.push_back(turnedRight(motion.predict(framesAhead), steps * options.fanDegrees / 2));
    }
  }
  return cameras;
}

View referenceView(const ReferenceOptions& options, const View& view, const Camera& camera, ReferenceKind kind) {
  View reference{widened(camera, camera.fovDegrees + options.extraDegrees), scaled(view.sizePixels, options.scale),
                 view.errorPixels, view.review};
  if (kind == ReferenceKind::kLabels) {
    const auto focal = [](const View& of) { return of.sizePixels.y / heightAtDepth(of.camera, 1); };
    reference.errorPixels *= static_cast<float>(kLabelErrorShare * focal(reference) / focal(view));
  }
  return reference;
}

View wideView(const View& sharp) {
  View wide = sharp;
  wide.camera = widened(sharp.camera, 2 * glm::degrees(std::atan(kWideField * tangentOf(sharp.camera.fovDegrees))));
  wide.sizePixels = scaled(sharp.sizePixels, kWideSides);
  return wide;
}

double mismatch(const Camera& a, const Camera& b) {
  return glm::distance(axesOf(a)[2], axesOf(b)[2]) + glm::distance(a.eye, b.eye) / kUsualDepthMetres;
}

}  // namespace gangway::render::inline methods::reference
