#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

namespace gangway {

/// A whole file, mapped for reading. The system pages it in and out, so it costs little memory.
class MappedFile {
 public:
  /// Throws FileError if the file cannot be opened.
  explicit MappedFile(const std::filesystem::path& file);
  MappedFile(const MappedFile&) = delete;
  MappedFile& operator=(const MappedFile&) = delete;
  ~MappedFile();

  [[nodiscard]] std::string_view bytes() const { return bytes_; }
  /// The bytes without a byte order mark. UTF-16 is turned into UTF-8, and other encodings are left as they are.
  [[nodiscard]] std::string_view text() const;

 private:
  std::string_view bytes_;
  mutable std::optional<std::string> transcoded_;
};

/// The entry of `folder` called `name`, or else the first that differs from it only in letter case. Empty if none.
[[nodiscard]] std::filesystem::path findInAnyCase(const std::filesystem::path& folder, const std::string& name);

}  // namespace gangway
