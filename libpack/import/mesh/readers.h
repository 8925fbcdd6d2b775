#pragma once

#include "libpack/import/read_context.h"

namespace gangway::packing {

// docs/mesh-formats.md says what each reader keeps. ReadContext gives their contract.

/// glTF 2, as JSON or as GLB.
void readGltf(const ReadContext& context);
/// Wavefront OBJ, with its MTL files.
void readObj(const ReadContext& context);
/// STL, ASCII or binary.
void readStl(const ReadContext& context);
/// PLY, ASCII or binary.
void readPly(const ReadContext& context);
/// 3MF, with its materials and production extensions.
void readThreeMf(const ReadContext& context);
/// VRML 2 (VRML97).
void readVrml(const ReadContext& context);

}  // namespace gangway::packing
