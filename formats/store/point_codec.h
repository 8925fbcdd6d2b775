#pragma once

#include <span>
#include <vector>

#include "libbase/bytes.h"
#include "libbase/geometry/grid.h"

namespace gangway::inline formats {

struct DecodedPoints {
  /// Metres from the world's origin, on the grid.
  glm::dvec3 origin{0};
  /// Metres from `origin`. They are exact up to 2^24 grid steps from it.
  std::vector<glm::vec3> offsets;
  /// The same, in the whole units in which they are stored.
  std::vector<glm::ivec3> units;
};

/// Writes a node's points. That loses nothing unless they span more than 2^31 grid steps.
/// Returns them as `DecodedPoints::units` will have them.
std::vector<glm::ivec3> encodePoints(std::span<const GridPoint> points, ByteWriter& out);

/// Throws MalformedData, also if there are more than `mostPoints`.
[[nodiscard]] DecodedPoints decodePoints(ByteReader& in, const Grid& grid, std::size_t mostPoints);

void encodeGridPoint(const GridPoint& point, ByteWriter& out);
[[nodiscard]] GridPoint decodeGridPoint(ByteReader& in);

}  // namespace gangway::inline formats
