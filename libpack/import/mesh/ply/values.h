#pragma once

#include <fmt/core.h>

#include <array>
#include <bit>
#include <cmath>

#include "libpack/import/mesh/common/byte_stream.h"
#include "libpack/import/mesh/common/text_numbers.h"
#include "libpack/import/mesh/ply/header.h"
#include "libpack/import/text/word_reader.h"

namespace gangway::packing::ply {

// The two ways to take the numbers of a PLY file's body, one after another. They are given as a template argument, so
// that there is no virtual call for each number. Both throw BadContent at the end of the file.

/// Throws BadContent unless the number is a whole one, as an index or a count must be.
[[nodiscard]] inline std::int64_t wholeFrom(double number) {
  constexpr double kLargestExact = 0x1p53;
  if (std::abs(number) < kLargestExact && number == std::floor(number)) return static_cast<std::int64_t>(number);
  throw BadContent(fmt::format("{} is where a whole number should be", number));
}

/// They hold no names, so any code page will do.
class AsciiValues {
 public:
  AsciiValues(const std::filesystem::path& file, const Header& header) : words_(file, Decoder()) {
    for (std::uint64_t line = 0; line < header.lines; ++line) words_.skipLine();
  }

  double take(Type /*type*/) {
    double number = 0;
    return words_.findWord() && numbers_.take(words_.rest(), number) ? number : takeAnything();
  }

  std::int64_t takeWhole(Type /*type*/) {
    constexpr std::size_t kMaxDigits = 15;
    words_.findWord();
    std::string_view rest = words_.rest();
    std::uint64_t whole = 0;
    if (takeManyDigits(rest, whole) > kMaxDigits || rest.empty() || !isSpace(rest.front()))
      return wholeFrom(takeAnything());
    words_.rest() = rest;
    return static_cast<std::int64_t>(whole);
  }

  /// What comes before "face 12" in a message.
  [[nodiscard]] std::string place() const { return words_.place() + ", "; }

  /// Call it after the last element.
  void checkEnd(ReadLog& log) {
    warnOfDecimalCommas(log, numbers_);
    if (words_.endsInsideWord()) warnOfOpenLastLine(log);
    if (!skipComments()) return;
    throw BadContent(
        fmt::format("{}: {} is more than its header counts", words_.place(), quotedText(trimmed(words_.peekLine()))));
  }

 private:
  [[gnu::noinline]] double takeAnything() {
    if (!skipComments()) throw BadContent("the file ends here", kCopyAgain);
    return takeNumber(numbers_, words_.rest());
  }

  /// False at the end of the file.
  bool skipComments() {
    for (; words_.findWord(); words_.skipLine()) {
      const std::string_view rest = words_.rest();
      if (rest.front() != '#' && rest.front() != '{' && !isKeyword(rest.substr(0, 7), "comment")) return true;
    }
    return false;
  }

  WordReader words_;
  NumberParser numbers_;
};

class BinaryValues {
 public:
  BinaryValues(const std::filesystem::path& file, const Header& header)
      : bytes_(after(FileRange::whole(file), header.sizeBytes)), bigEndian_(header.encoding == Encoding::kBigEndian) {}

  // The usual types are tried first, here and below.
  double take(Type type) { return type == Type::kFloat ? takeAs<float>() : takeAnything(type); }

  std::int64_t takeWhole(Type type) {
    if (type == Type::kInt32) return takeAs<std::int32_t>();
    if (type == Type::kUint32) return takeAs<std::uint32_t>();
    if (type == Type::kUint8) return takeAs<std::uint8_t>();
    return wholeFrom(takeAnything(type));
  }

  [[nodiscard]] static std::string place() { return ""; }

  void checkEnd(ReadLog& log) const {
    // Three bytes and their count.
    constexpr std::uint64_t kLeastFaceBytes = 4;
    if (bytes_.remainingBytes() < kLeastFaceBytes || !bytes_.rest().isMoreThanPadding()) return;
    log.flaws.push_back({"its end", fmt::format("it has {} bytes more than its header counts, which are not read",
                                                bytes_.remainingBytes())});
  }

 private:
  static FileRange after(const FileRange& file, std::uint64_t offsetBytes) {
    return file.slice(offsetBytes, file.sizeBytes - offsetBytes);
  }

  double takeAnything(Type type) {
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
        return static_cast<double>(takeAs<std::int64_t>());
      case Type::kUint64:
        return static_cast<double>(takeAs<std::uint64_t>());
      case Type::kFloat:
        return takeAs<float>();
      case Type::kDouble:
        break;
    }
    return takeAs<double>();
  }

  template <class Number>
  Number takeAs() {
    if (!bigEndian_) return bytes_.take<Number>();
    auto bytes = bytes_.take<std::array<std::byte, sizeof(Number)>>();
    std::ranges::reverse(bytes);
    return std::bit_cast<Number>(bytes);
  }

  ByteStream bytes_;
  bool bigEndian_;
};

}  // namespace gangway::packing::ply
