#include "libbase/scratch_folder.h"

#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <system_error>

#include "libbase/file_error.h"

namespace gangway::inline base {
namespace {

/// The standard library's would throw for a folder that is missing, in words that name no remedy.
std::filesystem::path folderForScratch() {
  const char* named = std::getenv("TMPDIR");
  return named != nullptr && named[0] != '\0' ? named : "/tmp";
}

}  // namespace

ScratchFolder::ScratchFolder()
    : ScratchFolder(folderForScratch() / "gangway-", "name a folder that you may write to in $TMPDIR") {}

ScratchFolder::ScratchFolder(const std::filesystem::path& start, const std::string& remedy) {
  std::string name = std::filesystem::absolute(start).string() + "XXXXXX";
  if (::mkdtemp(name.data()) == nullptr) {
    const std::string cause = std::generic_category().message(errno);
    throw MachineError(start.parent_path(), "cannot keep work files there (" + cause + ")", remedy);
  }
  path_ = name;
}

ScratchFolder::~ScratchFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

}  // namespace gangway::inline base
