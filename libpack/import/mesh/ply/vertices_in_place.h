#pragma once

#include "libpack/import/mesh/common/face_writer.h"
#include "libpack/import/mesh/ply/header.h"

namespace gangway::packing::ply {

/// The usual binary file begins with vertices of one size, so any of them can be read where it lies, and nothing need
/// be spilled. If `file` is such a one, makes the empty `tables` draw on it, and returns the size of its vertices.
/// Otherwise returns 0. The header's first element must be the vertices.
[[nodiscard]] std::uint64_t useVerticesInPlace(const std::filesystem::path& file, const Header& header,
                                               VertexTables& tables);

}  // namespace gangway::packing::ply
