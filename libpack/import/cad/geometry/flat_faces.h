#pragma once

#include <optional>

#include "libbase/polygon/loop.h"
#include "libpack/import/sink.h"

namespace gangway::packing {

/// Triangulates a welded surface of flat polygons afresh, after joining neighbours that lie in one plane. The result
/// has no vertex in the middle of a face or of a straight edge, and does not depend on how the faces were divided or
/// numbered. Nothing if a face cannot be covered.
[[nodiscard]] std::optional<Mesh> meshOfJoinedFaces(const std::vector<glm::dvec3>& positions,
                                                    const std::vector<Loop>& faces);

}  // namespace gangway::packing
