#pragma once

#include "formats/sources/known_formats.h"
#include "libpack/import/read_context.h"

namespace gangway::packing {

/// Reads FBX, COLLADA, 3DS or OFF. Assimp holds the whole scene in memory, in single precision.
void readWithAssimp(Format format, const ReadContext& context);

}  // namespace gangway::packing
