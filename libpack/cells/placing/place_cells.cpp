#include "libpack/cells/placing/place_cells.h"

#include <limits>

#include "libpack/cells/casting/node_library.h"
#include "libpack/cells/placing/floors.h"
#include "libpack/cells/placing/split_cells.h"

namespace gangway {

std::vector<Box> placeCells(NodeLibrary& library, const CellPlacing& placing, std::uint64_t memoryBytes,
                            const BuildProgress& progress) {
  constexpr double kEndless = std::numeric_limits<float>::max();
  const Box within = placing.within.value_or(Box{glm::dvec3(-kEndless), glm::dvec3(kEndless)});
  std::vector<EyeSpot> spots;
  const auto add = [&](const std::vector<EyeSpot>& more) {
    for (const EyeSpot& spot : more) {
      if (within.contains(spot.centreMetres)) spots.push_back(spot);
    }
  };
  for (const std::filesystem::path& file : placing.paths) add(spotsAlong(readCameras(file), placing.pathWidthMetres));
  for (const std::filesystem::path& file : placing.emphasis) {
    try {
      add(spotsAmong(readWeightedPoints(file)));
    } catch (const MalformedData& fault) {
      throw FileError(file, fault.what(),
                      "give three that are level and not in a line, or four that are not in a plane");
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

}  // namespace gangway
