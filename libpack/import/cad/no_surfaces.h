#pragma once

#include "libpack/import/read_context.h"

namespace gangway::packing {

/// Throws FileError for a source that gave no part, with what its log knows of the reason.
[[noreturn]] void failWithNoSurfaces(const ReadContext& context);

}  // namespace gangway::packing
