#include "viewer/desktop/workspace/new_file.h"

#include <fmt/core.h>

#include <cerrno>
#include <cstdio>

#include "libbase/file_error.h"

namespace gangway::viewer::desktop {
namespace {

/// Creates an empty file, unless the name is taken.
bool reserve(const std::filesystem::path& file) {
  if (std::FILE* stream = std::fopen(file.c_str(), "wx")) {
    std::fclose(stream);
    return true;
  }
  if (errno == EEXIST) return false;
  throw FileError(file, "cannot create it: " + std::generic_category().message(errno),
                  "give --out a folder that you can write to");
}

}  // namespace

std::filesystem::path writeNewFile(const std::filesystem::path& folder, std::string_view stem,
                                   std::string_view extension,
                                   const std::function<void(const std::filesystem::path&)>& write) {
  // If the folder cannot be made, creating the file fails and says why.
  std::error_code ignored;
  std::filesystem::create_directories(folder, ignored);
  for (int number = 1;; ++number) {
    std::filesystem::path file = folder / fmt::format("{}-{:04}.{}", stem, number, extension);
    if (!reserve(file)) continue;
    try {
      write(file);
    } catch (...) {
      std::filesystem::remove(file, ignored);
      throw;
    }
    return file;
  }
}

}  // namespace gangway::viewer::desktop
