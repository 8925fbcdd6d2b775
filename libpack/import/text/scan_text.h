#pragma once

#include <filesystem>
#include <functional>
#include <string_view>

#include "libbase/text/decoding/decoder.h"

namespace gangway::packing {

/// Gives a text file, which may be gzipped, to `take` as pieces of UTF-8, until that returns false. It is for a quick
/// look in fixed memory, so it stops without a word at a fault, or after `mostBytes`: the file's reader will report
/// that.
void scanText(const std::filesystem::path& file, const Decoder& decoder, std::uint64_t mostBytes,
              const std::function<bool(std::string_view)>& take);

}  // namespace gangway::packing
