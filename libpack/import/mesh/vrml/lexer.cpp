#include "libpack/import/mesh/vrml/lexer.h"

#include <fmt/core.h>

#include <charconv>

#include "libpack/import/mesh/common/text_numbers.h"

namespace gangway::packing::vrml {
namespace {

constexpr std::string_view kBrackets = "[]{}";

bool endsWord(char c) {
  return isSpace(c) || c == ',' || c == '[' || c == ']' || c == '{' || c == '}' || c == '"' || c == '#';
}

}  // namespace

std::string Lexer::header() {
  text_.extend();
  const std::string_view text = trimmed(text_.window());
  return std::string(text.substr(0, text.find('\n')));
}

bool Lexer::skipBlanks() {
  for (bool inComment = false; !text_.window().empty() || text_.extend(); text_.consume(1)) {
    const char c = text_.window().front();
    if (c == '\n') ++line_;
    inComment = c == '#' || (inComment && c != '\n');
    if (!inComment && !isSpace(c) && c != ',') return true;
  }
  return false;
}

char Lexer::peek() {
  if (!skipBlanks()) throw BadContent("the file ends inside a node", kCopyAgain);
  return text_.window().front();
}

bool Lexer::atNumber() {
  const char c = peek();
  if (isDigit(c) || c == '-' || c == '+' || c == '.') return true;
  if (lowerCase(c) != 'n' && lowerCase(c) != 'i') return false;
  constexpr std::size_t kLength = 3;
  if (text_.window().size() <= kLength) text_.extend();
  const std::string_view text = text_.window();
  return text.size() > kLength && endsWord(text[kLength]) &&
         (isKeyword(text.substr(0, kLength), "nan") || isKeyword(text.substr(0, kLength), "inf"));
}

bool Lexer::accept(char bracket) {
  if (peek() != bracket) return false;
  text_.consume(1);
  return true;
}

void Lexer::expect(char bracket) {
  if (!accept(bracket)) failExpecting(fmt::format("'{}'", bracket));
}

void Lexer::failExpecting(std::string_view what) {
  const std::string_view line = text_.window().substr(0, text_.window().find('\n'));
  throw BadContent(fmt::format("{} is where {} should be", quotedText(line), what));
}

std::string_view Lexer::take(Word kind) {
  if (endsWord(peek())) failExpecting("a word");
  std::size_t length = 1;
  for (; length < text_.window().size() || text_.extend(); ++length) {
    const std::string_view text = text_.window();
    // Microsoft's NaN has a `#` after its point.
    const bool keepsHash = kind != Word::kPlain || text[length - 1] == '.';
    if (!endsWord(text[length]) || (text[length] == '#' && keepsHash)) continue;
    const bool mayBeHalf = mayEndCharacter(text, length) && kBrackets.find(text[length]) != std::string_view::npos;
    if (!mayBeHalf || (kind != Word::kNewName && !startsBracketedName(text.substr(0, length + 1)))) break;
  }
  const std::string_view word = text_.window().substr(0, length);
  text_.consume(length);
  return word;
}

std::string_view Lexer::takeNewName() {
  const std::string_view name = take(Word::kNewName);
  if (name.find_first_of(kBrackets) != std::string_view::npos) bracketedNames_.emplace(name);
  return name;
}

bool Lexer::startsBracketedName(std::string_view text) const {
  const auto name = bracketedNames_.lower_bound(text);
  return name != bracketedNames_.end() && name->starts_with(text);
}

double Lexer::takeNumber() {
  std::string_view word = takeWord();
  if (word.size() > 2 && word[0] == '0' && lowerCase(word[1]) == 'x') {
    std::uint32_t bits = 0;
    const char* end = word.data() + word.size();
    if (std::from_chars(&word[2], end, bits, 16).ptr == end) return bits;
  }
  NumberParser parser;
  return packing::takeNumber(parser, word);
}

bool Lexer::atTightComma() {
  if (text_.window().size() < 2) text_.extend();
  const std::string_view text = text_.window();
  return text.size() >= 2 && text[0] == ',' && isDigit(text[1]);
}

char Lexer::takeCharacter() {
  if (text_.window().empty() && !text_.extend()) throw BadContent("the file ends inside a string", kCopyAgain);
  const char c = text_.window().front();
  text_.consume(1);
  if (c == '\n') ++line_;
  return c;
}

std::string Lexer::takeString() {
  expect('"');
  std::string text;
  for (char c = takeCharacter(); c != '"'; c = takeCharacter()) {
    if (c == '\\') {
      c = takeCharacter();
      if (c == '"' && mayEndCharacter(text, text.size()) && text_.decoder().usedCodePage() &&
          endsString(text_.window()))
        return text + '\\';
      // Windows paths are often written without escapes.
      if (c != '"' && c != '\\') text += '\\';
    }
    text += c;
  }
  return text;
}

}  // namespace gangway::packing::vrml
