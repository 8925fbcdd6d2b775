#include "libpack/job/work/program.h"

#include <set>

#include "libbase/file_error.h"
#include "libbase/spill/hashes.h"
#include "libpack/import/process/input_file.h"

namespace gangway::packing {
namespace {

namespace fs = std::filesystem;

constexpr const char* kSelf = "/proc/self/exe";

}  // namespace

fs::path programFolder() { return fs::read_symlink(kSelf).parent_path(); }

std::uint64_t hashOfProgram() {
  std::error_code missing;
  std::set<fs::path> files(fs::directory_iterator(programFolder() / "../lib/gangway", missing),
                           fs::directory_iterator());
  files.insert(programFolder() / "gangway-import");
  std::uint64_t hash = hashOfFile(kSelf, {});
  for (const fs::path& file : files) {
    // One that is missing is reported when it is needed.
    if (fs::is_regular_file(file, missing)) hash = hashOnto(hash, hashOfFile(file, {}));
  }
  return hash;
}

}  // namespace gangway::packing
