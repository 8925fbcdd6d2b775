#pragma once

#include <map>
#include <string>

#include "libpack/import/mesh/gltf/accessor.h"

namespace gangway::packing::gltf {

struct DracoGeometry {
  /// Three for each triangle.
  Elements indices;
  std::map<std::string, Elements, std::less<>> attributes;
};

/// Decodes one primitive into `scratch`, from which it is then read like any other. Throws BadContent.
[[nodiscard]] DracoGeometry decodeDraco(Document& document, const Primitive& primitive,
                                        const DracoCompression& compression, const FileRange& encoded,
                                        ScratchFile& scratch);

}  // namespace gangway::packing::gltf
