#pragma once

#include <filesystem>
#include <vector>

#include "libbase/text/decoding/decoder.h"

namespace gangway::packing {

/// The STEP files that `file` refers to directly and that exist, each once. A file that cannot be read refers to none.
[[nodiscard]] std::vector<std::filesystem::path> stepReferences(const std::filesystem::path& file,
                                                                const Decoder& decoder);

}  // namespace gangway::packing
