#include "tests/support/temporary_folder.h"

#include <atomic>
#include <cstdlib>

#include "libbase/file.h"

namespace gangway {

namespace {

namespace fs = std::filesystem;

/// Copies the small files of a folder to where scripts/fuzz, if it is running the tests, collects its seeds.
void keepAsSeeds(const fs::path& folder) {
  constexpr std::uintmax_t kMostBytes = 64 << 10;
  static std::atomic<int> copies = 0;
  const char* kept = std::getenv("GANGWAY_KEEP_TEST_FILES");
  std::error_code ignored;
  if (kept == nullptr || fs::is_empty(folder, ignored)) return;
  const fs::path copy = kept / fs::path(folder.filename().string() + std::to_string(++copies));
  for (const fs::directory_entry& entry : fs::recursive_directory_iterator(folder, ignored)) {
    if (entry.file_size(ignored) > kMostBytes) continue;
    const fs::path file = copy / entry.path().lexically_relative(folder);
    fs::create_directories(file.parent_path(), ignored);
    fs::copy_file(entry.path(), file, ignored);
  }
}

}  // namespace

TemporaryFolder::TemporaryFolder() = default;

TemporaryFolder::~TemporaryFolder() { keepAsSeeds(path()); }

std::filesystem::path TemporaryFolder::write(const std::filesystem::path& name, std::string_view contents) {
  std::filesystem::path file = path() / name;
  if (fs::exists(file)) keepAsSeeds(path());
  std::filesystem::create_directories(file.parent_path());
  File::create(file).write(0, std::as_bytes(std::span(contents)));
  return file;
}

std::string contentsOf(const std::filesystem::path& file) {
  const File input = File::openToRead(file);
  std::string contents(input.sizeBytes(), '\0');
  input.read(0, std::as_writable_bytes(std::span(contents)));
  return contents;
}

}  // namespace gangway
