#include "tests/end_to_end/cells/hall.h"

#include <fmt/core.h>
#include <stdexcept>

#include "formats/documents/camera_file.h"
#include "tests/support/scenes.h"

namespace gangway {

Hall::Hall(const glm::dvec3& corner) {
  SceneSource building{"building.obj"};
  building.parts.push_back({"floor", boxMesh({{-10, -10, -0.2}, {100, 10, 0}})});
  building.parts.push_back({"end", boxMesh({{100, -30, 0}, {100.2, 30, 25}}, {220, 30, 30})});
  building.parts.push_back({"window", boxMesh({{0, -2.52, 0}, {8, -2.5, 3}}, {120, 180, 230, 80})});
  SceneSource piping{"piping.obj"};
  for (int row = 0; row < 90; ++row) {
    for (const double y : {-6.0, -3.0, 3.0, 6.0}) {
      const glm::dvec3 foot(row, y + 0.1 * (row % 5), 0);
      const Colour colour{30, static_cast<std::uint8_t>(60 + 40 * (row % 4)), 200};
      piping.parts.push_back({"post", pipeMesh(foot, foot + glm::dvec3(0, 0, 3 + row % 3), 0.12, 16, 1, colour)});
      piping.parts.push_back({"ball", ballMesh(foot + glm::dvec3(0, 0, 2), 0.3, 24, {40, 160, 60})});
    }
  }
  Scene scene{building, piping};
  for (SceneSource& source : scene) {
    for (ScenePart& part : source.parts) {
      for (glm::dvec3& position : part.mesh.positions) position += corner;
    }
  }
  packScene(scene, store, {.clusterTriangles = 256});
  for (int i = 0; i < 32; ++i) {
    const glm::dvec3 eye = corner + glm::dvec3(0.3 * i, 0, 1.7);
    const double radians = 0.5 * std::sin(0.4 * i);
    cameras.push_back({eye, eye + glm::dvec3(std::cos(radians), std::sin(radians), -0.05)});
  }
  writeCameras(path, cameras);
}

Outcome Hall::addCells(const std::vector<std::string>& more) const {
  std::vector<std::string> words{"cells",        store,           "--path", path, fmt::format("--budget={}", kBudget),
                                 "--rays=40000", "--texture=256", "--json"};
  words.insert(words.end(), more.begin(), more.end());
  return runGangway(words);
}

const Hall& hallWithCells() {
  static const Hall kHall({500000, 6700000, 40});
  static const Outcome kOutcome = kHall.addCells();
  if (kOutcome.status != 0) throw std::runtime_error(kOutcome.err);
  return kHall;
}

}  // namespace gangway
