// refcast judges depth images against the source model, which it ray-casts at full detail.
//
//   refcast MODEL_FOLDER CAMERAS.json IMAGE_FOLDER ERROR_PIXELS [IMAGE_FOLDER ERROR_PIXELS]...
//
// Each image folder holds a depth-NNNN.pfm for each camera. Within ERROR_PIXELS + 1 pixels around it, a pixel is
//   missing  if the model has a surface there, and the image has nothing as near;
//   extra    if the image has a surface there, and the model has nothing as near;
//   a leak   if the image sees farther than the model allows anywhere there, through a crack or a lost part.
// It prints a line of JSON for each camera and folder, with the three as percentages of the pixels that the model
// covers. Transparent parts are left out.

#include <fmt/core.h>
#include <tbb/parallel_for.h>

#include <array>
#include <cmath>

#include "bench/common/camera_path.h"
#include "bench/common/program.h"
#include "bench/common/ray_scene.h"
#include "bench/judges/depth_image.h"

namespace gangway::bench {
namespace {

/// Several rays for each pixel see the surfaces and the gaps that are thinner than one. It is odd, so one is central.
constexpr int kRaysAcrossPixel = 3;

/// What each pixel's rays met.
struct Reference {
  DepthImage centre, nearest, farthest;
};

struct Verdict {
  double missingPercent = 0, extraPercent = 0, leakPercent = 0;
};

RTCScene loadScene(const std::filesystem::path& folder) {
  RTCScene scene = newRayScene();
  // No ray may slip between two triangles, and there are too few pictures to repay a good tree.
  rtcSetSceneFlags(scene, RTC_SCENE_FLAG_ROBUST);
  rtcSetSceneBuildQuality(scene, RTC_BUILD_QUALITY_LOW);
  attachTriangles(scene, SourceModel(folder).opaqueMeshes());
  rtcCommitScene(scene);
  return scene;
}

/// In lengths of `direction`.
float distanceToSurface(RTCScene scene, glm::vec3 from, glm::vec3 direction) {
  RTCRayHit query{.ray = {.org_x = from.x,
                          .org_y = from.y,
                          .org_z = from.z,
                          .dir_x = direction.x,
                          .dir_y = direction.y,
                          .dir_z = direction.z,
                          .tfar = kFar,
                          .mask = ~0U},
                  .hit = {.geomID = RTC_INVALID_GEOMETRY_ID}};
  embree::intersect(scene, query);
  return query.ray.tfar;
}

Reference cast(RTCScene scene, const Camera& camera, float pixelMetres, int width, int height) {
  Reference reference{{width, height}, {width, height}, {width, height}};
  const auto fromMiddle = [](int pixel, int ray, int side) {
    return static_cast<float>(pixel) + (static_cast<float>(ray) + 0.5F) / kRaysAcrossPixel -
           static_cast<float>(side) / 2;
  };
  tbb::parallel_for(0, height, [&](int y) {
    for (int x = 0; x < width; ++x) {
      std::array<float, kRaysAcrossPixel * kRaysAcrossPixel> depths{};
      for (int ray = 0; ray < std::ssize(depths); ++ray) {
        const glm::vec3 aside = camera.right * fromMiddle(x, ray % kRaysAcrossPixel, width) +
                                camera.up * fromMiddle(y, ray / kRaysAcrossPixel, height);
        depths[ray] = distanceToSurface(scene, camera.eye, camera.forward + aside * pixelMetres);
      }
      reference.centre.at(x, y) = depths[depths.size() / 2];
      reference.nearest.at(x, y) = std::ranges::min(depths);
      reference.farthest.at(x, y) = std::ranges::max(depths);
    }
  });
  return reference;
}

Verdict judge(const DepthImage& image, const Reference& model, float errorPixels, float pixelMetres) {
  const int radius = static_cast<int>(std::ceil(errorPixels)) + 1;
  // A surface may lie as far off in depth as the window is wide.
  const float slack = 1 + static_cast<float>(2 * radius) * pixelMetres;
  std::size_t covered = 0, missing = 0, extra = 0, leak = 0;
  for (int y = 0; y < image.height; ++y) {
    for (int x = 0; x < image.width; ++x) {
      const float truth = model.centre.at(x, y);
      const float shown = image.at(x, y);
      covered += truth != kFar;
      missing += image.allAround(x, y, radius, [&](float depth) { return depth > truth * slack; });
      extra += model.nearest.allAround(x, y, radius, [&](float depth) { return depth > shown * slack; });
      leak += model.farthest.allAround(x, y, radius, [&](float depth) { return shown > depth * slack; });
    }
  }
  const auto percent = [&](std::size_t pixels) {
    return 100 * static_cast<double>(pixels) / static_cast<double>(std::max<std::size_t>(covered, 1));
  };
  return {percent(missing), percent(extra), percent(leak)};
}

void run(const Arguments& arguments) {
  if (arguments.size() < 4 || arguments.size() % 2 != 0) {
    throw std::invalid_argument("give MODEL_FOLDER CAMERAS.json, and one or more of IMAGE_FOLDER ERROR_PIXELS");
  }
  const CameraPath path = readCameraPath(arguments[1]);
  RTCScene scene = loadScene(arguments[0]);
  for (std::size_t frame = 0; frame < path.cameras.size(); ++frame) {
    Reference reference;
    for (std::size_t word = 2; word < arguments.size(); word += 2) {
      const DepthImage image = readDepthImage(fmt::format("{}/depth-{:04}.pfm", arguments[word], frame));
      const float pixelMetres = path.pixelMetres(image.height);
      if (image.width != reference.centre.width || image.height != reference.centre.height) {
        reference = cast(scene, path.cameras[frame], pixelMetres, image.width, image.height);
      }
      const Verdict verdict = judge(image, reference, std::stof(arguments[word + 1]), pixelMetres);
      fmt::print(R"({{"frame": {}, "folder": {}, "missing": {:.3f}, "extra": {:.3f}, "leak": {:.3f}}})"
                 "\n",
                 frame, word / 2 - 1, verdict.missingPercent, verdict.extraPercent, verdict.leakPercent);
    }
  }
}

}  // namespace
}  // namespace gangway::bench

int main(int count, char** words) { return gangway::bench::runProgram(count, words, gangway::bench::run); }
