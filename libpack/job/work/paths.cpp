#include "libpack/job/work/paths.h"

#include "libbase/bytes.h"

namespace gangway::packing {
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

}  // namespace gangway::packing
