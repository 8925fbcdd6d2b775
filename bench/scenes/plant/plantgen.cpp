// plantgen writes a process plant as a CAD system exports one: a file for each discipline, parts grouped by their
// function and not by their place, and sizes from a bolt to a whole pipe rack.
//
//   plantgen FOLDER UNITS FLOORS instanced|flat
//
// The sources go into FOLDER/model, beside walk.json and views.json. It prints its counts as a line of JSON.

#include <fmt/core.h>

#include <cmath>

#include "bench/common/program.h"
#include "bench/scenes/glb_writer.h"
#include "bench/scenes/plant/cameras.h"
#include "bench/scenes/plant/grid.h"
#include "bench/scenes/plant/unit.h"

namespace gangway::bench {
namespace {

constexpr float kRoadMetres = 12;

/// Units fill a square, and stand behind the first as the walk's last frames see it.
glm::vec3 originOf(int index, int units) {
  const int columns = static_cast<int>(std::ceil(std::sqrt(units)));
  const int row = index / columns;
  return {-static_cast<float>(index % columns) * (kUnitLength + kRoadMetres),
          -static_cast<float>(row) * (kUnitWidth + kRoadMetres), 0};
}

void run(const Arguments& arguments) {
  if (arguments.size() != 4 || (arguments[3] != "instanced" && arguments[3] != "flat")) {
    throw std::invalid_argument("give FOLDER UNITS FLOORS instanced|flat");
  }
  const std::filesystem::path folder = arguments[0];
  const int units = countOf(arguments[1]);
  const int floors = countOf(arguments[2]);
  const Layout layout = arguments[3] == "flat" ? Layout::kFlat : Layout::kInstanced;
  std::filesystem::create_directories(folder / "model");

  std::size_t partCount = 0, triangleCount = 0;
  for (int index = 0; index < units; ++index) {
    for (const auto& [name, discipline] : buildUnit(index + 1, floors)) {
      writeGlb(folder / "model" / fmt::format("unit{}-{}.glb", index + 1, name), discipline, originOf(index, units),
               layout);
      for (const auto& [system, parts] : discipline) {
        partCount += parts.size();
        for (const Part& part : parts) triangleCount += part.shape->indices.size() / 3;
      }
    }
  }
  writePlantCameras(folder, floors);
  fmt::print("{{\"parts\": {}, \"triangles\": {}}}\n", partCount, triangleCount);
}

}  // namespace
}  // namespace gangway::bench

int main(int count, char** words) { return gangway::bench::runProgram(count, words, gangway::bench::run); }
