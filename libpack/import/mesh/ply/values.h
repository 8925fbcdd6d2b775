#pragma once

#include <fmt/core.h>

#include <array>
#include <bit>

#include "libpack/import/mesh/common/byte_stream.h"
#include "libpack/import/mesh/common/text_numbers.h"
#include "libpack/import/mesh/ply/header.h"

namespace gangway::ply {

// The two ways to take the numbers of a PLY file's body, one after another. They are given as a template argument, so
// that there is no virtual call for each number. A double holds any count or index that a file could have.

class AsciiValues {
 public:
  AsciiValues(const std::filesystem::path& file, const Header& header) : lines_(file) {
    while (lines_.lineNumber() < header.lines && lines_.next(rest_)) {
    }
    rest_ = {};
  }

  /// Throws BadContent at the end of the file.
  double take(Type /*type*/) {
    if (!findWord()) throw BadContent("the file ends here", kCopyAgain);
    // Most of a file is short whole numbers, which need no more than this.
    constexpr std::size_t kMaxDigits = 15;
    const std::size_t limit = std::min(rest_.size(), kMaxDigits);
    std::int64_t whole = 0;
    std::size_t digits = 0;
    for (; digits < limit && isDigit(rest_[digits]); ++digits) whole = whole * 10 + (rest_[digits] - '0');
    if (digits < rest_.size() && !isSpace(rest_[digits])) return takeNumber(numbers_, rest_);
    rest_.remove_prefix(digits);
    return static_cast<double>(whole);
  }

  /// What comes before "face 12" in a message.
  [[nodiscard]] std::string place() const { return lines_.place() + ", "; }

  /// Call it after the last element.
  void checkEnd(ReadLog& log) {
    warnOfOpenLastLine(log, lines_);
    warnOfDecimalCommas(log, numbers_);
    if (!findWord()) return;
    throw BadContent(fmt::format("{}: {} is more than its header counts", lines_.place(), quotedText(rest_)));
  }

 private:
  bool findWord() {
    skipSpaces(rest_);
    while (rest_.empty() || (rest_.front() > '9' && isComment()) || rest_.front() == '#') {
      if (!lines_.next(rest_)) return false;
    }
    return true;
  }

  [[nodiscard]] bool isComment() const { return rest_.starts_with('{') || isKeyword(rest_.substr(0, 7), "comment"); }

  LineReader lines_;
  std::string_view rest_;
  NumberParser numbers_;
};

class BinaryValues {
 public:
  BinaryValues(const std::filesystem::path& file, const Header& header)
      : bytes_(after(FileRange::whole(file), header.sizeBytes)), bigEndian_(header.encoding == Encoding::kBigEndian) {}

  [[gnu::always_inline]] double take(Type type) {
    switch (type) {
      case Type::kInt8:
        return takeAs<std::int8_t>();
      case Type::kUint8:
        return takeAs<std::uint8_t>();
      case Type::kInt16:
        return takeAs<std::int16_t>();
      case Type::kUint16:
        return takeAs<std::uint16_t>();
      case Type::kInt32:
        return takeAs<std::int32_t>();
      case Type::kUint32:
        return takeAs<std::uint32_t>();
      case Type::kInt64:
        return takeAs<std::int64_t>();
      case Type::kUint64:
        return takeAs<std::uint64_t>();
      case Type::kFloat:
        return takeAs<float>();
      case Type::kDouble:
        break;
    }
    return takeAs<double>();
  }

  [[nodiscard]] static std::string place() { return ""; }

  void checkEnd(ReadLog& log) const {
    constexpr std::uint64_t kLineEndBytes = 2;
    if (bytes_.remainingBytes() <= kLineEndBytes) return;
    warnOnce(log,
             fmt::format("it has {} bytes more than its header counts, which are not read", bytes_.remainingBytes()));
  }

 private:
  static FileRange after(const FileRange& file, std::uint64_t offsetBytes) {
    return file.slice(offsetBytes, file.sizeBytes - offsetBytes);
  }

  template <class Number>
  double takeAs() {
    if (!bigEndian_) return static_cast<double>(bytes_.take<Number>());
    auto bytes = bytes_.take<std::array<std::byte, sizeof(Number)>>();
    std::ranges::reverse(bytes);
    return static_cast<double>(std::bit_cast<Number>(bytes));
  }

  ByteStream bytes_;
  bool bigEndian_;
};

}  // namespace gangway::ply
