#pragma once

#include <optional>
#include <span>
#include <string>

#include "formats/store/manifest.h"
#include "formats/store/map_facts.h"
#include "libpack/job/supervise/read_sources.h"

namespace gangway::packing {

// IFC sources that state different map conversions are put in the frame of one of them, the anchor. So the model keeps
// small coordinates, and those that share the anchor's conversion do not move.

/// The fact that names the anchor, in each source that was moved to line up with it.
constexpr const char* kAnchorFact = "Map anchor";

struct MapAnchor {
  std::string source;
  MapConversion conversion;
};

struct StatedMap {
  MapConversion conversion;
  /// As kMapIsBlankFact says.
  bool isBlank = false;
};
/// By the source's name. Those that a project file places are not in it.
using StatedMaps = std::map<std::string, StatedMap>;

/// Whether it may be IFC, and no project file places it.
[[nodiscard]] bool mayLineUp(const Source& source);

/// Reads the conversions, each in a child process, and no geometry.
[[nodiscard]] StatedMaps readStatedMaps(std::span<const Source> sources, const ReadSettings& settings,
                                        const BuildProgress& progress);

/// The frame that a store's IFC sources are in. Absent if they have no conversion, or are on the map.
[[nodiscard]] std::optional<MapAnchor> anchorOf(const Manifest& manifest);

/// The source called `named` if that is not empty, or else the anchor of `earlier`, so that a model never jumps under
/// its saved views, or else the first source with the commonest conversion. `sources` are all that there are, and
/// `maps` theirs. Throws std::runtime_error if `named` cannot be the anchor.
[[nodiscard]] std::optional<MapAnchor> chooseAnchor(std::span<const Source> sources, const StatedMaps& maps,
                                                    const std::string& named, const Manifest* earlier);

/// Adjusts those of `sources` whose conversion is not the anchor's.
void lineUp(std::span<Source> sources, const StatedMaps& maps, const MapAnchor& anchor);

}  // namespace gangway::packing
