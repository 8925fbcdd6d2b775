#include "bench/scenes/plant/cameras.h"

#include <cmath>
#include <nlohmann/json.hpp>

#include "bench/scenes/mesh.h"
#include "bench/scenes/output_file.h"
#include "bench/scenes/plant/grid.h"

namespace gangway::bench {
namespace {

using glm::vec3;
using nlohmann::json;

constexpr int kFovDegrees = 60;
constexpr int kIndoorFrames = 180, kOutdoorFrames = 60;
constexpr float kEyeMetres = 1.7F;

json camera(vec3 eye, vec3 target) {
  return {{"eye", {eye.x, eye.y, eye.z}}, {"target", {target.x, target.y, target.z}}};
}

/// The walk follows the aisle, looking from side to side, turns round, and backs out into the air ever faster.
json walkCamera(int frame, float eyeZ) {
  constexpr float kStartX = 2;
  constexpr vec3 kRetreat{35, 30, 18};
  constexpr float kGlanceRadians = 1.1F, kGlances = 3, kShareBeforeTurning = 0.45F, kOutdoorTurnRadians = 0.6F;
  constexpr float kIndoorDip = 0.05F, kOutdoorDip = 0.25F;

  const float inside = std::min(static_cast<float>(frame) / kIndoorFrames, 1.0F);
  const float outside = std::max(static_cast<float>(frame - kIndoorFrames) / kOutdoorFrames, 0.0F);
  const vec3 eye = vec3{kStartX + (kUnitLength - kStartX) * inside, kAisleY, eyeZ} + outside * outside * kRetreat;
  const float glance = kGlanceRadians * std::sin(inside * kGlances * kPi);
  const float heading = glm::mix(glance, -kPi, glm::smoothstep(kShareBeforeTurning, 1.0F, inside)) +
                        kOutdoorTurnRadians * outside * outside;
  return camera(eye, eye + vec3{std::cos(heading), std::sin(heading), -kIndoorDip - kOutdoorDip * outside * outside});
}

void writeCameras(const std::filesystem::path& file, const json& frames) {
  writeFile(file, [&](std::ostream& out) { out << json{{"fov", kFovDegrees}, {"frames", frames}} << '\n'; });
}

}  // namespace

void writePlantCameras(const std::filesystem::path& folder, int floors) {
  const int middleFloor = floors / 2;
  const float eyeZ = static_cast<float>(middleFloor) * kStoreyMetres + kEyeMetres;
  json walk = json::array();
  for (int frame = 0; frame < kIndoorFrames + kOutdoorFrames; ++frame) walk.push_back(walkCamera(frame, eyeZ));
  writeCameras(folder / "walk.json", walk);

  const vec3 middle{kUnitLength / 2, kUnitWidth / 2, static_cast<float>(floors) * kStoreyMetres / 2};
  const json downTheWell = camera({27, kAisleY + 2.5F, eyeZ}, {27.5F, kAisleY + 7, eyeZ - 6});
  const json cladSides = camera({-45, -50, 30}, middle);
  const json openSidesFromAfar = camera({160, 140, 70}, middle);
  writeCameras(folder / "views.json",
               {walk[0], walk[30], walk[95], walk[140], walk.back(), downTheWell, cladSides, openSidesFromAfar});
}

}  // namespace gangway::bench
