#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "formats/documents/camera_file.h"
#include "libbase/bytes.h"
#include "libbase/file.h"
#include "libbase/geometry/camera.h"
#include "libbase/json/json_file.h"

namespace gangway::inline formats {
namespace {

constexpr const char* kShape = R"(write it as {"fov": 60, "frames": [{"eye": [x,y,z], "target": [x,y,z]}]})";

double fovAt(const nlohmann::json& object, double otherwise) {
  const auto found = object.find("fov");
  if (found == object.end()) return otherwise;
  require(found->is_number() && found->get<double>() >= 0.01 && found->get<double>() <= 179,
          "\"fov\" is not a number of degrees from 0.01 to 179");
  return found->get<double>();
}

double orthoHeightAt(const nlohmann::json& object, double otherwise) {
  const auto found = object.find("ortho");
  if (found == object.end()) return otherwise;
  const double metres = found->is_number() ? found->get<double>() : -1;
  require(metres == 0 || (metres >= kLeastOrthoHeightMetres && metres < kMaxCoordinate),
          "\"ortho\" is neither 0 nor the picture's height in metres, from 0.000001 up");
  return metres;
}

Camera cameraOfFrame(const nlohmann::json& frame, const Camera& defaults) {
  Camera camera{.eye = pointAt(frame, "eye"),
                .target = pointAt(frame, "target"),
                .fovDegrees = fovAt(frame, defaults.fovDegrees),
                .orthoHeightMetres = orthoHeightAt(frame, defaults.orthoHeightMetres)};
  if (frame.contains("up")) camera.up = pointAt(frame, "up");
  require(glm::distance(camera.eye, camera.target) > 0, R"("eye" and "target" are the same point)");
  require(glm::length(camera.up) > 0, "\"up\" is zero");
  return camera;
}

nlohmann::json listOf(const glm::dvec3& point) { return {point.x, point.y, point.z}; }

}  // namespace

std::vector<Camera> readCameras(const std::filesystem::path& file) {
  std::vector<Camera> cameras;
  readNumbersFile(file, kShape, [&](const nlohmann::json& document) {
    const Camera defaults{.fovDegrees = fovAt(document, Camera{}.fovDegrees),
                          .orthoHeightMetres = orthoHeightAt(document, 0)};
    forEachItem(document, "frames", "frame",
                [&](const nlohmann::json& frame) { cameras.push_back(cameraOfFrame(frame, defaults)); });
  });
  return cameras;
}

void writeCameras(const std::filesystem::path& file, std::span<const Camera> cameras) {
  const double fovDegrees = cameras.empty() ? Camera{}.fovDegrees : cameras.front().fovDegrees;
  std::string text = fmt::format(R"({{"fov": {}, "frames": [)", fovDegrees);
  for (const Camera& camera : cameras) {
    nlohmann::json frame{{"eye", listOf(camera.eye)}, {"target", listOf(camera.target)}};
    if (camera.up != Camera{}.up) frame["up"] = listOf(camera.up);
    if (camera.fovDegrees != fovDegrees) frame["fov"] = camera.fovDegrees;
    if (camera.orthographic()) frame["ortho"] = camera.orthoHeightMetres;
    text += (&camera == cameras.data() ? "\n" : ",\n") + frame.dump();
  }
  writeFileAtomically(file, text + "\n]}\n");
}

}  // namespace gangway::inline formats
