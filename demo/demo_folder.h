#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

namespace gangway::demo {

/// The folder that the demo writes into. It keeps a record there of what the demo wrote, so that a later run can
/// replace those files, and no others.
class DemoFolder {
 public:
  /// `names` are all the files that may be written, relative to `folder`. Throws FileError if any name
  /// is taken by something that the demo did not write, or that has been changed since.
  DemoFolder(std::filesystem::path folder, const std::vector<std::string>& names);

  [[nodiscard]] std::filesystem::path operator/(const std::string& name) const { return folder_ / name; }
  /// Makes the folder that a file is to lie in, and returns the file's path. Throws FileError.
  [[nodiscard]] std::filesystem::path prepare(const std::string& name) const;
  /// Records a file that has just been written. Throws FileError.
  void adopt(const std::string& name);

 private:
  void readRecord();

  std::filesystem::path folder_;
  std::map<std::string, std::string> fingerprints_;
};

}  // namespace gangway::demo
