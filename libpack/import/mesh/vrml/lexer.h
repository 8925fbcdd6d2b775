#pragma once

#include <cstdint>
#include <set>
#include <string>
#include <string_view>

#include "libpack/import/text/text_buffer.h"

namespace gangway::packing::vrml {

/// Cuts VRML into words, numbers, strings and brackets. Commas and comments count as spaces. Throws BadContent.
class Lexer {
 public:
  Lexer(const std::filesystem::path& file, const Decoder& decoder) : text_(file, decoder) {}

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
  std::string_view takeWord() { return take(Word::kPlain); }
  /// A word after DEF or USE, in which exporters put `#` without meaning a comment.
  std::string_view takeName() { return take(Word::kName); }
  /// The same for a name that is being defined, which only a space can follow.
  std::string_view takeNewName();
  [[nodiscard]] double takeNumber();
  /// Whether a comma, and then a digit, directly follow the token that was taken last.
  [[nodiscard]] bool atTightComma();
  /// Without its quotes and escapes.
  std::string takeString();

  [[nodiscard]] std::uint64_t line() const { return line_; }

 private:
  enum class Word { kPlain, kName, kNewName };

  bool skipBlanks();
  std::string_view take(Word kind);
  [[nodiscard]] bool startsBracketedName(std::string_view text) const;
  char takeCharacter();
  [[noreturn]] void failExpecting(std::string_view what);

  TextBuffer text_;
  std::uint64_t line_ = 1;
  /// Those in which half of a character has been read as a bracket.
  std::set<std::string, std::less<>> bracketedNames_;
};

}  // namespace gangway::packing::vrml
