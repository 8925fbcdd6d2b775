#include "formats/store/outputs.h"

#include <algorithm>
#include <fstream>

#include "formats/store/manifest.h"
#include "libbase/file_error.h"

namespace gangway::inline formats {
namespace fs = std::filesystem;

bool isSameFile(const fs::path& a, const fs::path& b) {
  std::error_code missing;
  if (fs::equivalent(a, b, missing)) return true;
  const fs::path real = fs::weakly_canonical(fs::absolute(a), missing);
  return !real.empty() && real == fs::weakly_canonical(fs::absolute(b), missing);
}

bool beginsLikeStore(const fs::path& file) {
  std::error_code missing;
  if (!fs::is_regular_file(file, missing)) return false;
  StoreHeader header{.magic = {}, .version = 0};
  std::ifstream stream(file, std::ios::binary);
  const auto sizeBytes =
      static_cast<std::size_t>(stream.read(reinterpret_cast<char*>(&header), sizeof header).gcount());
  const std::size_t letters = std::min(sizeBytes, header.magic.size());
  if (letters > 0 && std::equal(header.magic.begin(), header.magic.begin() + letters, StoreHeader::kMagic.begin())) {
    // A text may begin with the same word, and has no zeros in it.
    return sizeBytes < offsetof(StoreHeader, manifest) ||
           std::ranges::count(std::as_bytes(std::span(&header, 1)).first(sizeBytes), std::byte{0}) > 0;
  }
  header.magic = StoreHeader::kMagic;
  return header.checksum == header.hash();
}

void refuseToReplace(const fs::path& output, std::span<const fs::path> inputs) {
  const auto isOutput = [&](const fs::path& input) { return !input.empty() && isSameFile(input, output); };
  if (!output.empty() && std::ranges::any_of(inputs, isOutput))
    throw FileError(output, "writing it would overwrite a file that this command reads", "name another file");
}

void refuseToReplaceStoreOrViews(const fs::path& output) {
  if (beginsLikeStore(output)) throw FileError(output, "writing it would overwrite a store", "name another file");
  std::error_code missing;
  if (output.native().ends_with(".views.json") && fs::exists(output, missing) &&
      beginsLikeStore(fs::path(output).replace_extension().replace_extension())) {
    throw FileError(output, "writing it would overwrite a store's saved views", "name another file");
  }
}

}  // namespace gangway::inline formats
