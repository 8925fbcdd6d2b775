#include "libpack/import/text/scan_text.h"

#include <memory>

#include "libbase/archive/inflater.h"
#include "libbase/text/decoding/text_decoder.h"

namespace gangway::packing {

void scanText(const std::filesystem::path& file, const Decoder& decoder, std::uint64_t mostBytes,
              const std::function<bool(std::string_view)>& take) {
  const auto reopen = [&]() -> TextDecoder::Read {
    return [input = std::make_shared<Inflater>(file), leftBytes = mostBytes](std::span<char> bytes) mutable {
      const std::size_t count = leftBytes > 0 ? input->read(bytes) : 0;
      leftBytes -= std::min<std::uint64_t>(leftBytes, count);
      return count;
    };
  };
  try {
    forEachPieceOfText(decoder, reopen, take);
  } catch (const ArchiveError&) {
    // What came before the fault has been given.
  }
}

}  // namespace gangway::packing
