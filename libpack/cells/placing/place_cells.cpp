#include "libpack/cells/placing/place_cells.h"

#include <limits>

#include "formats/documents/camera_file.h"
#include "libpack/cells/casting/node_library.h"
#include "libpack/cells/placing/floors.h"
#include "libpack/cells/placing/split_cells.h"

namespace gangway::packing {
namespace {

/// From farther than this many of its longest sides, and this many metres more, a model is a speck.
constexpr double kFarthestSides = 10;
constexpr double kFarthestMetres = 100;

/// Eyes that are so far away get no cells. A file that has no others is a mistake.
std::vector<EyeSpot> nearModel(std::vector<EyeSpot> spots, const Box& model, const std::filesystem::path& file) {
  if (spots.empty()) return spots;
  const Box near = model.grown(kFarthestSides * model.longestSide() + kFarthestMetres);
  std::erase_if(spots, [&](const EyeSpot& spot) { return !near.overlaps(spot.box()); });
  if (!spots.empty()) return spots;
  throw FileError(file, "all of its viewpoints are far from the model",
                  "give them in metres, near the bounds that `gangway info` prints");
}

}  // namespace

std::vector<Box> placeCells(NodeLibrary& library, const CellPlacing& placing, std::uint64_t memoryBytes,
                            const BuildProgress& progress) {
  constexpr double kEndless = std::numeric_limits<float>::max();
  const Box within = placing.within.value_or(Box{glm::dvec3(-kEndless), glm::dvec3(kEndless)});
  const Box& model = library.store().manifest().bounds;
  std::vector<EyeSpot> spots;
  const auto add = [&](const std::vector<EyeSpot>& more) {
    for (const EyeSpot& spot : more) {
      if (within.overlaps(spot.box())) spots.push_back(spot);
    }
  };
  for (const std::filesystem::path& file : placing.paths)
    add(nearModel(spotsAlong(readCameras(file), placing.pathWidthMetres), model, file));
  for (const std::filesystem::path& file : placing.emphasis) {
    try {
      add(nearModel(spotsAmong(readWeightedPoints(file), placing.within), model, file));
    } catch (const MalformedData& fault) {
      throw FileError(file, fault.what(), "give three or more that are not in a line from above, with a weight over 0");
    }
  }
  const bool given = !placing.paths.empty() || !placing.emphasis.empty();
  if (placing.floors || !given) {
    // A list is copied as it grows, and again here.
    add(spotsAboveFloors(library, within, placing.headroomMetres, memoryBytes / (4 * sizeof(EyeSpot)), progress));
  }
  if (spots.empty()) {
    throw FileError(library.store().path(),
                    given            ? "none of the given viewpoints lies inside --within"
                    : placing.within ? "it has no floor with room to walk whose eyes, 1.6 m up, lie inside --within"
                                     : "it has no floor with room to walk",
                    given ? "widen that box" : "check its units and --headroom, or say where people go with --path");
  }
  return splitIntoCells(std::move(spots), placing.count, placing.sizeMetres);
}

}  // namespace gangway::packing
