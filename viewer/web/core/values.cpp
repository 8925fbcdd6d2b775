#include "viewer/web/core/values.h"

#include <fmt/core.h>

#include <glm/vector_relational.hpp>

#include "libbase/bytes.h"

namespace gangway::inline base {

void to_json(nlohmann::json& out, const Box& box) {
  if (!box.empty()) out = {{"min", box.min}, {"max", box.max}};
}

void from_json(const nlohmann::json& in, Box& box) {
  box = in.is_null() ? Box{} : Box{in.at("min").get<glm::dvec3>(), in.at("max").get<glm::dvec3>()};
}

void to_json(nlohmann::json& out, const Camera& camera) {
  out = {{"eye", camera.eye},
         {"target", camera.target},
         {"up", camera.up},
         {"fov", camera.fovDegrees},
         {"ortho", camera.orthoHeightMetres}};
}

void from_json(const nlohmann::json& in, Camera& camera) {
  camera = {in.at("eye").get<glm::dvec3>(), in.at("target").get<glm::dvec3>(), in.value("up", Camera().up),
            in.value("fov", Camera().fovDegrees), in.value("ortho", 0.0)};
  const glm::dvec3 farthest = glm::max(glm::abs(camera.eye), glm::abs(camera.target));
  require(glm::all(glm::lessThanEqual(farthest, glm::dvec3(kMaxCoordinate))), "The camera is too far away.");
  require(std::isnormal(glm::distance(camera.eye, camera.target)), "The camera's eye is at its target.");
  require(std::isnormal(glm::length(camera.up)), "The camera has no way up.");
  require(camera.fovDegrees >= 0.01 && camera.fovDegrees <= 179, "The camera's field is not from 0.01 to 179 degrees.");
  require(camera.orthoHeightMetres == 0 ||
              (camera.orthoHeightMetres >= kLeastOrthoHeightMetres && camera.orthoHeightMetres <= kMaxCoordinate),
          "The camera's picture has no height that can be drawn.");
}

void to_json(nlohmann::json& out, const Colour& colour) {
  out = fmt::format("#{:02x}{:02x}{:02x}", colour.red, colour.green, colour.blue);
}

}  // namespace gangway::inline base
