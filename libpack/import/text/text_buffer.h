#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>

#include "libbase/file.h"
#include "libbase/text/decoding/text_decoder.h"

namespace gangway::packing {

/// A window that slides over a text file of any size.
///
/// The text is UTF-8. Every line end (LF, CRLF or CR) becomes one LF, which may have a space after it.
class TextBuffer {
 public:
  /// Reads all of the file, or `sizeBytes` of it from `offsetBytes`.
  TextBuffer(const std::filesystem::path& file, const Decoder& decoder, std::uint64_t offsetBytes = 0,
             std::uint64_t sizeBytes = UINT64_MAX);

  [[nodiscard]] const std::filesystem::path& path() const { return file_.path(); }
  [[nodiscard]] const Decoder& decoder() const { return decoder_; }
  /// What has been read and not consumed. Valid until `extend`.
  [[nodiscard]] std::string_view window() const { return {text_.data() + consumed_, text_.size() - consumed_}; }
  void consume(std::size_t bytes) { consumed_ += bytes; }
  /// Lengthens the window. False at the end of the file. Throws FileError once the window would pass 64 MiB,
  /// and for a long run of zero bytes.
  bool extend();

 private:
  void unifyLineEnds(std::size_t from);

  File file_;
  std::uint64_t nextByte_;
  std::uint64_t endByte_;
  Decoder decoder_;
  TextDecoder stream_;
  std::string text_;
  std::size_t consumed_ = 0;
  bool endedWithReturn_ = false;
};

}  // namespace gangway::packing
