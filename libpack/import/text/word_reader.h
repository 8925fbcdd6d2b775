#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "libpack/import/text/text_buffer.h"
#include "libpack/import/text/words.h"

namespace gangway::packing {

/// Goes through a text file word by word, for formats in which a line end is just a space.
class WordReader {
 public:
  WordReader(const std::filesystem::path& file, const Decoder& decoder) : text_(file, decoder) {}

  /// Moves to the next word. False at the end of the file.
  bool findWord() {
    skipSpaces(rest_);
    return !rest_.empty() || refill();
  }

  /// Some of the text from here on, which never ends inside a word. Callers remove from its front what they take.
  [[nodiscard]] std::string_view& rest() { return rest_; }
  /// The text from here to the end of the line, or its first 4096 bytes. It stays in `rest`.
  [[nodiscard]] std::string_view peekLine();
  /// Moves to the start of the next line.
  void skipLine();

  /// "line 12", for messages. Lines are not counted on the way, so this reads the file again.
  [[nodiscard]] std::string place() const;
  /// Whether the file has ended in the middle of a word.
  [[nodiscard]] bool endsInsideWord() const { return endsInsideWord_; }

 private:
  bool refill();
  /// Lengthens `rest_`. False at the end of the file.
  bool extend();

  TextBuffer text_;
  std::string_view rest_ = text_.window();
  /// How much text came before the buffer's window.
  std::uint64_t passedBytes_ = 0;
  bool endsInsideWord_ = false;
};

}  // namespace gangway::packing
