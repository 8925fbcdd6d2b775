#pragma once

#include "libpack/hlod/deviation.h"
#include "libpack/hlod/level.h"

namespace gangway::packing {

struct Leaning {
  std::vector<glm::vec3> positions;
  /// How much of the patch's play it takes.
  float usedSteps = 0;
};

/// Collapse cuts through a curved surface, and so through whatever lies just behind it. This moves the points of
/// `after`, a collapse of `before`, until it is on the side that the patch leans to. Cut points stay.
[[nodiscard]] Leaning lean(const LevelPatch& patch, const Triangulation& before, std::span<const PointTriple> after);

/// Gives each patch that is covered its cover's colour, once the gap between them is within a few errors. It then
/// cannot show through, however either moves. Returns the sources on whose presence that relies, and widens `bounds`
/// to reach them.
std::vector<SourceId> paintCovered(Level& level, GridBox& bounds);

/// For a patch that is welded from pieces.
[[nodiscard]] Layering layeringOf(std::span<const LevelPatch* const> pieces);

}  // namespace gangway::packing
