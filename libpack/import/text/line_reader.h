#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "libpack/import/text/text_buffer.h"
#include "libpack/import/text/words.h"

namespace gangway::packing {

/// Goes through a text file line by line. TextBuffer says which line ends it takes.
class LineReader {
 public:
  /// Reads all of the file, or its first `sizeBytes`.
  LineReader(const std::filesystem::path& file, const Decoder& decoder, std::uint64_t sizeBytes = UINT64_MAX)
      : text_(file, decoder, 0, sizeBytes) {}

  /// Gives the next line, without spaces at either end. It is valid until the next call. False at the end of the file.
  bool next(std::string_view& line) {
    std::size_t end = text_.window().find('\n');
    while (end == std::string_view::npos && text_.extend()) end = text_.window().find('\n');
    const std::string_view window = text_.window();
    line = trimmed(window.substr(0, end));
    lacksLineEnd_ = lacksLineEnd_ || (end == std::string_view::npos && !line.empty());
    if (end == std::string_view::npos && line.empty()) return false;
    text_.consume(end == std::string_view::npos ? window.size() : end + 1);
    ++lineNumber_;
    return true;
  }

  /// Of the line that was given last, from 1.
  [[nodiscard]] std::uint64_t lineNumber() const { return lineNumber_; }
  /// "line 12", for messages.
  [[nodiscard]] std::string place() const { return "line " + std::to_string(lineNumber_); }
  /// Whether the file has ended in the middle of a line.
  [[nodiscard]] bool lacksLineEnd() const { return lacksLineEnd_; }

 private:
  TextBuffer text_;
  std::uint64_t lineNumber_ = 0;
  bool lacksLineEnd_ = false;
};

}  // namespace gangway::packing
