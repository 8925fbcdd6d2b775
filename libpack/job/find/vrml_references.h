#pragma once

#include <filesystem>
#include <vector>

#include "libbase/text/decoding/decoder.h"

namespace gangway::packing {

/// The files that the Inline nodes of `file` name and that its reader can take in, each once. `file` may be gzipped.
/// A file that cannot be read refers to none.
[[nodiscard]] std::vector<std::filesystem::path> vrmlReferences(const std::filesystem::path& file,
                                                                const Decoder& decoder);

}  // namespace gangway::packing
