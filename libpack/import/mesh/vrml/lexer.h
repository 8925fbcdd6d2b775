#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "libpack/import/text/text_buffer.h"

namespace gangway::packing::vrml {

/// Cuts VRML into words, numbers, strings and brackets. Commas and comments count as spaces. Throws BadContent.
class Lexer {
 public:
  explicit Lexer(const std::filesystem::path& file) : text_(file) {}

  /// The first line that is not blank. Call it before anything else.
  [[nodiscard]] std::string header();

  [[nodiscard]] bool atEnd() { return !skipBlanks(); }
  /// The first character of the next token.
  [[nodiscard]] char peek();
  [[nodiscard]] bool atNumber();
  /// Takes the next token if it is this bracket.
  bool accept(char bracket);
  void expect(char bracket);

  /// Valid until the next call.
  std::string_view takeWord() { return take(false); }
  /// A word after DEF or USE, in which exporters put `#` without meaning a comment.
  std::string_view takeName() { return take(true); }
  [[nodiscard]] double takeNumber();
  /// Whether a comma, and then a digit, directly follow the token that was taken last.
  [[nodiscard]] bool atTightComma();
  /// In UTF-8, without its quotes and escapes.
  std::string takeString();

  [[nodiscard]] std::uint64_t line() const { return line_; }

 private:
  bool skipBlanks();
  std::string_view take(bool isName);
  char takeCharacter();
  [[noreturn]] void failExpecting(std::string_view what);

  TextBuffer text_;
  std::uint64_t line_ = 1;
};

}  // namespace gangway::packing::vrml
