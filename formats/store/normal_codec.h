#pragma once

#include <span>
#include <vector>

#include "libbase/bytes.h"
#include "libbase/geometry/normal.h"

namespace gangway::inline formats {

// `indices` has the points of each triangle's three corners. `offsets` are the points as they decode, from which
// normals are foretold.

void encodeNormals(std::span<const PackedNormal> normals, std::span<const std::uint32_t> indices,
                   std::span<const glm::ivec3> offsets, ByteWriter& out);

/// One for each corner. Throws MalformedData.
[[nodiscard]] std::vector<PackedNormal> decodeNormals(ByteReader& in, std::span<const std::uint32_t> indices,
                                                      std::span<const glm::ivec3> offsets);

}  // namespace gangway::inline formats
