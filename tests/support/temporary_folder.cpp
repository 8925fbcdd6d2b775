#include "tests/support/temporary_folder.h"

#include <cstdlib>
#include <stdexcept>

#include "formats/file.h"

namespace gangway {

TemporaryFolder::TemporaryFolder() {
  std::string pattern = std::filesystem::temp_directory_path() / "gangway-test-XXXXXX";
  if (::mkdtemp(pattern.data()) == nullptr) throw std::runtime_error("cannot make " + pattern);
  path_ = pattern;
}

TemporaryFolder::~TemporaryFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

std::filesystem::path TemporaryFolder::write(const std::filesystem::path& name, std::string_view contents) {
  std::filesystem::path file = path_ / name;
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
