#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "libbase/scratch_folder.h"

namespace gangway {

/// A test's folder, whose files may be kept as seeds for fuzzing.
class TemporaryFolder : public ScratchFolder {
 public:
  TemporaryFolder();
  ~TemporaryFolder();

  /// Writes a file, and any folders above it. Returns its full path.
  std::filesystem::path write(const std::filesystem::path& name, std::string_view contents);
};

[[nodiscard]] std::string contentsOf(const std::filesystem::path& file);

}  // namespace gangway
