#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "tests/support/temporary_folder.h"

namespace gangway {

/// Several named pieces as one input. Marks part them, and no length or checksum, so a mutation spoils one piece alone.
struct Bundle {
  std::string main;
  std::vector<std::pair<std::string, std::string>> members;

  /// Any bytes are a bundle. Members with a repeated name, or one that could leave a folder, are dropped.
  [[nodiscard]] static Bundle split(std::string_view input);
  [[nodiscard]] std::string joined() const;

  /// A file and all that lies beside it.
  [[nodiscard]] static Bundle ofFile(const std::filesystem::path& file);
  /// Writes `main` as model.EXTENSION, with the members beside it, and returns its path.
  std::filesystem::path writeFiles(TemporaryFolder& folder, const std::string& extension) const;

  /// The entries of a zip file as members, or else its bytes as `main`.
  [[nodiscard]] static Bundle ofZip(const std::filesystem::path& file);
  /// The reverse, with checksums that are right.
  std::filesystem::path writeZipped(TemporaryFolder& folder, const std::string& extension) const;
};

}  // namespace gangway
