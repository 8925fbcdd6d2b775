#pragma once

#include "libpack/import/process/source_format.h"
#include "libpack/import/read_context.h"

namespace gangway::packing {

/// Calls the reader of `format`.
void readFormat(Format format, const ReadContext& context);

}  // namespace gangway::packing
