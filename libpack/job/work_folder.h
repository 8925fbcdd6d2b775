#pragma once

#include <filesystem>

namespace gangway {

/// A private folder for one job's temporary files, which is removed with all that it holds.
class WorkFolder {
 public:
  /// Makes it inside `parent`, and removes any there that a killed job left behind. Throws FileError.
  explicit WorkFolder(const std::filesystem::path& parent);
  WorkFolder(const WorkFolder&) = delete;
  WorkFolder& operator=(const WorkFolder&) = delete;
  ~WorkFolder();

  /// Absolute.
  [[nodiscard]] const std::filesystem::path& path() const { return path_; }

 private:
  std::filesystem::path path_;
  int lock_ = -1;
};

}  // namespace gangway
