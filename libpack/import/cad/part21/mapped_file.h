#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

namespace gangway::packing {

/// A whole file, mapped for reading.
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
  /// Takes what has been read out of the resident memory. The bytes stay valid, and are paged in again as they are
  /// used.
  void release() const;

 private:
  std::string_view bytes_;
  mutable std::optional<std::string> transcoded_;
};

}  // namespace gangway::packing
