#include "libpack/import/dxf/records.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <fstream>

#include "libpack/import/mesh/common/problems.h"
#include "libpack/import/mesh/common/text_numbers.h"
#include "libpack/import/text/line_reader.h"
#include "libpack/import/text/number_parser.h"
#include "libpack/import/text/words.h"

namespace gangway::packing::dxf {

class TagSource {
 public:
  virtual ~TagSource() = default;
  /// Absent at the end of the file.
  virtual std::optional<Tag> next() = 0;
  [[nodiscard]] virtual std::string place() const = 0;
};

namespace {

constexpr std::string_view kBinaryMagic{"AutoCAD Binary DXF\r\n\x1A\0", 22};

enum class ValueKind { kText, kBytes, kDouble, kInt8, kInt16, kInt32, kInt64 };

/// By the table of group code value types in Autodesk's DXF reference.
ValueKind kindOf(int code) {
  const auto in = [code](int first, int last) { return code >= first && code <= last; };
  if (in(10, 59) || in(110, 149) || in(210, 239) || in(460, 469) || in(1010, 1059)) return ValueKind::kDouble;
  if (in(60, 79) || in(170, 179) || in(270, 289) || in(370, 389) || in(400, 409) || in(1060, 1070))
    return ValueKind::kInt16;
  if (in(90, 99) || in(420, 429) || in(440, 459) || code == 1071) return ValueKind::kInt32;
  if (in(160, 169)) return ValueKind::kInt64;
  if (in(290, 299)) return ValueKind::kInt8;
  return in(310, 319) || code == 1004 ? ValueKind::kBytes : ValueKind::kText;
}

class TextTags : public TagSource {
 public:
  TextTags(const std::filesystem::path& file, const Decoder& decoder) : lines_(file, decoder) {}

  std::optional<Tag> next() override {
    std::string_view line;
    while (line.empty()) {
      if (!lines_.next(line)) return std::nullopt;
    }
    Tag tag{.code = toInteger(takeNumber(numbers_, line))};
    if (!lines_.next(line)) return std::nullopt;
    const ValueKind kind = kindOf(tag.code);
    if (kind == ValueKind::kText) tag.text = line;
    if (kind != ValueKind::kText && kind != ValueKind::kBytes && !line.empty()) tag.number = takeNumber(numbers_, line);
    return tag;
  }

  [[nodiscard]] std::string place() const override { return lines_.place(); }

 private:
  LineReader lines_;
  NumberParser numbers_;
};

class BinaryTags : public TagSource {
 public:
  BinaryTags(const std::filesystem::path& file, Decoder decoder)
      : in_(file, std::ios::binary), decoder_(std::move(decoder)) {
    // The first tag has code 0. Up to R12 a code is one byte, and so the second byte is already text.
    wideCodes_ = in_.seekg(kBinaryMagic.size() + 1).get() == 0;
    in_.seekg(kBinaryMagic.size());
  }

  std::optional<Tag> next() override {
    Tag tag{.code = wideCodes_ ? take<std::uint16_t>() : take<std::uint8_t>()};
    if (!wideCodes_ && tag.code == UINT8_MAX) tag.code = take<std::uint16_t>();
    readValue(tag);
    ++tags_;
    return in_ ? std::optional(tag) : std::nullopt;
  }

  [[nodiscard]] std::string place() const override { return fmt::format("group {}", tags_); }

 private:
  template <class Number>
  Number take() {
    Number number{};
    in_.read(reinterpret_cast<char*>(&number), sizeof number);
    return number;
  }

  void readValue(Tag& tag) {
    switch (kindOf(tag.code)) {
      case ValueKind::kText:
        std::getline(in_, tag.text, '\0');
        tag.text = decoder_.decode(tag.text);
        break;
      case ValueKind::kBytes:
        in_.ignore(take<std::uint8_t>());
        break;
      case ValueKind::kDouble:
        tag.number = take<double>();
        break;
      case ValueKind::kInt8:
        tag.number = take<std::uint8_t>();
        break;
      case ValueKind::kInt16:
        tag.number = take<std::int16_t>();
        break;
      case ValueKind::kInt32:
        tag.number = take<std::int32_t>();
        break;
      case ValueKind::kInt64:
        tag.number = static_cast<double>(take<std::int64_t>());
        break;
    }
  }

  std::ifstream in_;
  Decoder decoder_;
  bool wideCodes_ = true;
  std::uint64_t tags_ = 0;
};

bool startsAsBinary(const std::filesystem::path& file) {
  std::string head(kBinaryMagic.size(), ' ');
  std::ifstream(file, std::ios::binary).read(head.data(), std::ssize(head));
  return head == kBinaryMagic;
}

/// As in "ANSI_1251". From 2007 (AC1021) on the header still names one, but the text is UTF-8, which stays as it is.
std::string codePageInHeader(TagSource& tags) {
  try {
    for (std::optional<Tag> tag; (tag = tags.next()) && (tag->code != 0 || isKeyword(tag->text, "section"));) {
      if (isKeyword(tag->text, "$dwgcodepage") && (tag = tags.next())) return tag->text;
    }
  } catch (const BadContent&) {
    // The fault is reported, with its place, when the file is read.
  }
  return {};
}

std::unique_ptr<TagSource> tagsOf(const std::filesystem::path& file, bool isBinary, const Decoder& decoder) {
  if (!isBinary) return std::make_unique<TextTags>(file, decoder);
  return std::make_unique<BinaryTags>(file, decoder.forFile([&] {
    const Decoder trial;
    for (BinaryTags tags(file, trial); !trial.usedCodePage() && tags.next();) {
    }
    return !trial.usedCodePage();
  }));
}

/// The character that four hexadecimal digits give as two bytes. Empty if there is none.
std::string characterOf(std::string_view digits, std::string_view encoding) {
  std::uint16_t code = 0;
  const char* end = digits.data() + digits.size();
  if (digits.size() != 4 || std::from_chars(digits.data(), end, code, 16).ptr != end) return {};
  std::string character;
  const std::string bytes{static_cast<char>(code >> 8), static_cast<char>(code)};
  return appendDecoded(encoding, bytes, character).isSound ? character : "";
}

/// Before 2007, a letter outside the drawing's code page is written as in `\U+20AC`, or by its number in an Asian code
/// page, as in `\M+1955C`.
std::string withoutEscapes(std::string text) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 6> kEscapes{{{"\\U+", "UTF-16BE"},
                                                                                   {"\\M+1", "CP932"},
                                                                                   {"\\M+2", "CP950"},
                                                                                   {"\\M+3", "CP949"},
                                                                                   {"\\M+4", "CP1361"},
                                                                                   {"\\M+5", "CP936"}}};
  constexpr std::size_t kDigits = 4;
  for (std::size_t at = 0; (at = text.find('\\', at)) != std::string::npos; ++at) {
    const std::string_view rest = std::string_view(text).substr(at);
    const auto* escape = std::ranges::find_if(kEscapes, [&](const auto& kind) { return rest.starts_with(kind.first); });
    if (escape == kEscapes.end()) continue;
    const std::string character = characterOf(rest.substr(escape->first.size(), kDigits), escape->second);
    if (!character.empty()) text.replace(at, escape->first.size() + kDigits, character);
  }
  return text;
}

}  // namespace

int toInteger(double number) {
  if (!(std::abs(number) <= INT32_MAX)) throw BadContent(fmt::format("{} is out of range", number));
  return static_cast<int>(number);
}

std::optional<double> Record::find(int code) const {
  const auto tag = std::ranges::find(tags, code, &Tag::code);
  return tag == tags.end() ? std::nullopt : std::optional(tag->number);
}

int Record::integer(int code, int otherwise) const { return toInteger(number(code, otherwise)); }

glm::dvec3 Record::point(int code, const glm::dvec3& otherwise) const {
  return {number(code, otherwise.x), number(code + 10, otherwise.y), number(code + 20, otherwise.z)};
}

std::string Record::text(int code) const {
  const auto tag = std::ranges::find(tags, code, &Tag::code);
  return tag == tags.end() ? "" : withoutEscapes(tag->text);
}

RecordReader::RecordReader(const std::filesystem::path& file, const Decoder& decoder)
    : binary_(startsAsBinary(file)),
      source_(tagsOf(file, binary_, decoder.declared(codePageInHeader(*tagsOf(file, binary_, Decoder()))))) {}

RecordReader::~RecordReader() = default;

Record RecordReader::next() {
  Record record{.type = nextType_.value_or("")};
  if (record.type == "eof") return record;
  while (std::optional<Tag> tag = source_->next()) {
    if (tag->code == 0) {
      nextType_ = lowerCase(tag->text);
      return record;
    }
    record.tags.push_back(std::move(*tag));
  }
  // Simple writers leave out the EOF record.
  if (record.type != "endsec") throw BadContent("it ends in the middle of a section", kCopyAgain);
  nextType_ = "eof";
  return record;
}

std::string RecordReader::place() const { return source_->place(); }

}  // namespace gangway::packing::dxf
