#include "libbase/text/decoding/text_decoder.h"

#include <algorithm>
#include <array>
#include <utility>

namespace gangway::inline base {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view kUtf8Mark = "\xEF\xBB\xBF";
constexpr std::string_view kLineEnds = "\r\n";
constexpr std::size_t kPieceBytes = 1 << 18;
/// Enough for a mark or an XML declaration.
constexpr std::size_t kOpeningBytes = 256;
/// A longer line is judged in pieces.
constexpr std::size_t kMostHeldBytes = 1 << 16;

struct Opening {
  std::string_view mark;
  std::string_view wideEncoding;
};

Opening openingOf(std::string_view bytes) {
  constexpr std::array kMarked{Opening{kUtf8Mark, ""}, Opening{"\xFF\xFE\0\0"sv, "UTF-32LE"},
                               Opening{"\0\0\xFE\xFF"sv, "UTF-32BE"}, Opening{"\xFF\xFE", "UTF-16LE"},
                               Opening{"\xFE\xFF", "UTF-16BE"}};
  for (const Opening& opening : kMarked) {
    if (bytes.starts_with(opening.mark)) return opening;
  }
  // These formats all begin with ASCII, so UTF-16 shows even without a mark.
  const auto hasZerosAt = [&](std::size_t half) {
    return bytes.size() >= 4 && bytes[half] == 0 && bytes[half + 2] == 0 && bytes[1 - half] != 0 &&
           bytes[3 - half] != 0;
  };
  return {"", hasZerosAt(1) ? "UTF-16LE" : hasZerosAt(0) ? "UTF-16BE" : ""};
}

bool continuesUtf8(char byte) { return (static_cast<unsigned char>(byte) & 0xC0) == 0x80; }

/// Where the last character begins, if it is UTF-8.
std::size_t startOfLastCharacter(std::string_view bytes) {
  constexpr std::size_t kLongestBytes = 4;
  std::size_t start = bytes.size() - 1;
  while (start > 0 && bytes.size() - start < kLongestBytes && continuesUtf8(bytes[start])) --start;
  return start;
}

/// How much of `bytes` can be decoded without what follows.
std::size_t lengthToDecode(std::string_view bytes) {
  const std::size_t least = bytes.size() - std::min(bytes.size(), kMostHeldBytes);
  const std::string_view tail = bytes.substr(least);
  if (const std::size_t end = tail.find_last_of(kLineEnds); end != std::string_view::npos) return least + end + 1;
  if (least == 0) return 0;
  // No code page has these inside a character.
  if (const std::size_t end = tail.find_last_of(" ,\"'"); end != std::string_view::npos) return least + end + 1;
  return startOfLastCharacter(bytes);
}

bool readsAsUtf8(const TextDecoder::Read& read) {
  std::string bytes;
  while (true) {
    const std::size_t kept = bytes.size();
    bytes.resize(kept + kPieceBytes);
    bytes.resize(kept + read(std::span(bytes).subspan(kept)));
    if (bytes.size() == kept) return isUtf8(bytes);
    const std::size_t whole = startOfLastCharacter(bytes);
    if (!isUtf8(std::string_view(bytes).substr(0, whole))) return false;
    bytes.erase(0, whole);
  }
}

}  // namespace

void TextDecoder::decode(std::string& text, std::size_t from, bool isLast) {
  text.insert(from, std::exchange(held_, {}));
  if (!started_) {
    const std::string_view bytes = std::string_view(text).substr(from);
    if (!isLast && bytes.size() < kOpeningBytes) {
      held_ = bytes;
      return text.resize(from);
    }
    started_ = true;
    const Opening opening = openingOf(bytes);
    wideEncoding_ = opening.wideEncoding;
    if (!opening.mark.empty()) reopen_ = nullptr;
    decoder_ = decoder_.declared(encodingDeclaredByXml(bytes));
    text.erase(from, opening.mark.size());
  }
  wideEncoding_.empty() ? decodeLines(text, from, isLast) : decodeWide(text, from, isLast);
}

void TextDecoder::decodeWide(std::string& text, std::size_t from, bool isLast) {
  const std::string bytes = text.substr(from);
  text.resize(from);
  held_ = bytes.substr(bytes.size() - appendDecoded(wideEncoding_, bytes, text, false).leftBytes);
  endedInsideCharacter_ = isLast && !held_.empty();
}

void TextDecoder::decodeLines(std::string& text, std::size_t from, bool isLast) {
  std::string_view bytes = std::string_view(text).substr(from);
  if (asciiBytesAtStartOf(bytes) == bytes.size()) {
    if (!bytes.empty()) atLineStart_ = kLineEnds.find(bytes.back()) != std::string_view::npos;
    return;
  }
  if (const std::function<Read()> reopen = std::exchange(reopen_, nullptr))
    decoder_ = decoder_.forFile([&] { return readsAsUtf8(reopen()); });
  if (!isLast) held_ = bytes.substr(lengthToDecode(bytes));
  bytes.remove_suffix(held_.size());
  std::string decoded;
  while (!bytes.empty()) {
    // Whole lines of ASCII, and the start of the line that is not, need nothing done.
    const std::string_view plain = bytes.substr(0, asciiBytesAtStartOf(bytes));
    if (!plain.empty()) atLineStart_ = kLineEnds.find(plain.back()) != std::string_view::npos;
    decoded += plain;
    bytes.remove_prefix(plain.size());
    if (bytes.empty()) break;
    if (atLineStart_ && bytes.starts_with(kUtf8Mark)) bytes.remove_prefix(kUtf8Mark.size());
    const std::string_view rest = bytes.substr(0, bytes.find_first_of(kLineEnds));
    decoded += decoder_.decode(rest);
    bytes.remove_prefix(rest.size());
    atLineStart_ = false;
  }
  text.replace(from, std::string::npos, decoded);
}

void forEachPieceOfText(const Decoder& decoder, const std::function<TextDecoder::Read()>& reopen,
                        const std::function<bool(std::string_view)>& take) {
  TextDecoder stream(decoder, reopen);
  const TextDecoder::Read read = reopen();
  std::string piece;
  for (bool isLast = false; !isLast;) {
    piece.resize(kPieceBytes);
    piece.resize(read(piece));
    isLast = piece.empty();
    stream.decode(piece, 0, isLast);
    if (!piece.empty() && !take(piece)) return;
  }
}

std::string_view decodeText(std::string_view bytes, const Decoder& decoder, std::string& storage) {
  const Opening opening = openingOf(bytes);
  if (opening.wideEncoding.empty() && isUtf8(bytes)) return bytes.substr(opening.mark.size());
  const auto reopen = [bytes] {
    return [rest = bytes](std::span<char> piece) mutable {
      const std::size_t count = rest.copy(piece.data(), piece.size());
      rest.remove_prefix(count);
      return count;
    };
  };
  storage.clear();
  // With room for some letters to grow, so that a large file is not moved.
  storage.reserve(bytes.size() + bytes.size() / 16);
  forEachPieceOfText(decoder, reopen, [&](std::string_view piece) {
    storage += piece;
    return true;
  });
  return storage;
}

std::string decodeText(std::string_view bytes, const Decoder& decoder) {
  std::string storage;
  return std::string(decodeText(bytes, decoder, storage));
}

std::string_view decodeIfUnicode(std::string_view bytes, std::string& storage) {
  const Opening opening = openingOf(bytes);
  return opening.wideEncoding.empty() ? bytes.substr(opening.mark.size()) : decodeText(bytes, Decoder(), storage);
}

std::string_view encodingDeclaredByXml(std::string_view bytes) {
  if (!bytes.starts_with("<?xml")) return {};
  const std::string_view declaration = bytes.substr(0, bytes.substr(0, kOpeningBytes).find("?>") + 1);
  const std::size_t quote = declaration.find_first_of("\"'", declaration.find("encoding"));
  if (quote == std::string_view::npos) return {};
  const std::string_view rest = declaration.substr(quote + 1);
  return rest.substr(0, rest.find(declaration[quote]));
}

}  // namespace gangway::inline base
