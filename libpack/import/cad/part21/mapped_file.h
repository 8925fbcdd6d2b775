#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "libbase/text/decoding/decoder.h"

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
  /// As UTF-8, which is valid until the next call.
  [[nodiscard]] std::string_view decode(const Decoder& decoder);
  /// Takes what has been read out of the resident memory. The bytes stay valid, and are paged in again as they are
  /// used.
  void release() const;

 private:
  std::string_view bytes_;
  /// Empty unless the bytes are in another encoding.
  std::string decoded_;
};

}  // namespace gangway::packing
