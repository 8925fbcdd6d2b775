#pragma once

#include "libpack/import/mesh/common/file_range.h"
#include "libpack/import/read_context.h"

namespace gangway::packing::stl {

// Neither reader keeps the facets' normals: they would make curved surfaces look faceted.

/// Whether the count in the file's header is exactly that of a binary STL of its size.
[[nodiscard]] bool hasBinarySize(const FileRange& file);
void readBinary(const ReadContext& context, const FileRange& file);
void readAscii(const ReadContext& context);

}  // namespace gangway::packing::stl
