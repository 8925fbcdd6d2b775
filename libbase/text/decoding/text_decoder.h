#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "libbase/text/decoding/decoder.h"

namespace gangway::inline base {

/// Turns a text file into UTF-8 as it is read, in bounded memory.
///
/// A byte order mark or an XML declaration decides, and UTF-16 also shows without a mark. Other text goes through a
/// Decoder line by line. Marks are dropped, also where files were joined end to end.
class TextDecoder {
 public:
  /// Fills as much as there is, and returns how much that was.
  using Read = std::function<std::size_t(std::span<char>)>;

  /// `reopen` starts another reading of the same bytes, for `Decoder::forFile`. Without it, each line is judged alone.
  explicit TextDecoder(Decoder decoder, std::function<Read()> reopen = {})
      : decoder_(std::move(decoder)), reopen_(std::move(reopen)) {}

  /// Replaces the file's next bytes, which are those of `text` from `from` on, with UTF-8. Unless they are the last,
  /// some may be held back for the next call. ASCII is left where it is.
  void decode(std::string& text, std::size_t from, bool isLast);

  /// Whether UTF-16 or UTF-32 has ended in the middle of a character.
  [[nodiscard]] bool endedInsideCharacter() const { return endedInsideCharacter_; }

 private:
  void decodeWide(std::string& text, std::size_t from, bool isLast);
  void decodeLines(std::string& text, std::size_t from, bool isLast);

  Decoder decoder_;
  std::function<Read()> reopen_;
  bool started_ = false;
  /// Empty unless it is UTF-16 or UTF-32.
  std::string_view wideEncoding_;
  std::string held_;
  bool atLineStart_ = true;
  bool endedInsideCharacter_ = false;
};

/// Gives all that `reopen` reads to `take`, piece by piece and as UTF-8, until that returns false.
void forEachPieceOfText(const Decoder& decoder, const std::function<TextDecoder::Read()>& reopen,
                        const std::function<bool(std::string_view)>& take);

/// The whole of a text file as UTF-8. That is a part of `bytes` if it can be, and is otherwise put in `storage`.
[[nodiscard]] std::string_view decodeText(std::string_view bytes, const Decoder& decoder, std::string& storage);
[[nodiscard]] std::string decodeText(std::string_view bytes, const Decoder& decoder = Decoder());
/// The same, but text in a code page keeps its bytes: for a format that counts them.
[[nodiscard]] std::string_view decodeIfUnicode(std::string_view bytes, std::string& storage);

/// The encoding that an XML declaration at the start of `bytes` names. Empty if there is none.
[[nodiscard]] std::string_view encodingDeclaredByXml(std::string_view bytes);

}  // namespace gangway::inline base
