#include "libpack/job/paths.h"

#include <algorithm>

#include "formats/bytes.h"
#include "formats/file_error.h"
#include "formats/outputs.h"
#include "libpack/import/process/source_format.h"

namespace gangway {
namespace fs = std::filesystem;

fs::path realPathOf(const fs::path& path) {
  std::error_code error;
  fs::path real = fs::weakly_canonical(fs::absolute(path), error);
  return error ? fs::absolute(path) : real;
}

fs::path fullPathOf(const fs::path& path) {
  const fs::path full = fs::absolute(path);
  return full.has_filename() ? realPathOf(full.parent_path()) / full.filename() : fullPathOf(full.parent_path());
}

std::uint64_t hashOfPaths(std::span<const fs::path> paths) {
  std::uint64_t hash = 0;
  std::error_code unknown;
  for (const fs::path& path : paths) hash += hashOf((fs::weakly_canonical(fs::absolute(path), unknown) / "").native());
  return hash;
}

/// Every source in a folder is found by its extension, so the named files and the extension cover them all.
void refuseToOverwriteSource(const fs::path& output, std::span<const fs::path> sources) {
  const auto isOutput = [&](const fs::path& source) { return isSameFile(source, output); };
  const std::string extension = extensionOf(output);
  const bool looksLikeSource = formatByName(output) || adviceForUnreadFormat(output) || extension == ".zip" ||
                               extension == ".mtl" || extension == ".att" || extension == ".toml";
  std::error_code missing;
  if (fs::is_directory(output, missing)) return;
  if (std::ranges::any_of(sources, isOutput) || (looksLikeSource && fs::exists(output, missing))) {
    throw FileError(output, "writing it would overwrite a source", "name another file");
  }
}

}  // namespace gangway
