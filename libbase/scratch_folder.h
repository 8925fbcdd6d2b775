#pragma once

#include <filesystem>
#include <string>

namespace gangway::inline base {

/// A new, empty folder that only this user may enter. It is removed with all that it holds.
class ScratchFolder {
 public:
  /// In $TMPDIR, or else in /tmp. Throws MachineError.
  ScratchFolder();
  /// Its path is `start` and six more characters. Throws a MachineError that ends with `remedy`.
  ScratchFolder(const std::filesystem::path& start, const std::string& remedy);
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder();

  /// It is absolute.
  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  [[nodiscard]] std::filesystem::path operator/(const std::filesystem::path& name) const { return path_ / name; }

 private:
  std::filesystem::path path_;
};

}  // namespace gangway::inline base
