#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace gangway {

/// An empty folder that is removed with all that it holds.
class TemporaryFolder {
 public:
  TemporaryFolder();
  TemporaryFolder(const TemporaryFolder&) = delete;
  TemporaryFolder& operator=(const TemporaryFolder&) = delete;
  ~TemporaryFolder();

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  [[nodiscard]] std::filesystem::path operator/(const std::filesystem::path& name) const { return path_ / name; }
  /// Writes a file, and any folders above it. Returns its full path.
  std::filesystem::path write(const std::filesystem::path& name, std::string_view contents);

 private:
  std::filesystem::path path_;
};

[[nodiscard]] std::string contentsOf(const std::filesystem::path& file);

}  // namespace gangway
