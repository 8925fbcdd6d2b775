#include "libpack/import/mesh/ply/header.h"

#include <fmt/core.h>

#include <array>
#include <charconv>

#include "libpack/import/mesh/common/file_range.h"
#include "libpack/import/mesh/common/problems.h"
#include "libpack/import/text/line_reader.h"

namespace gangway::packing::ply {
namespace {

constexpr std::size_t kMaxHeaderBytes = 1 << 20;
constexpr std::string_view kLastWord = "end_header";

/// The header's size if it is in single bytes, as that of a binary file is.
std::optional<std::uint64_t> findHeaderBytes(const FileRange& file) {
  const std::string head = lowerCase(file.head(kMaxHeaderBytes));
  for (std::size_t at = head.find(kLastWord); at != std::string::npos; at = head.find(kLastWord, at + 1)) {
    const std::size_t before = head.find_last_not_of(" \t", at - 1);
    if (at == 0 || before == std::string::npos || (head[before] != '\n' && head[before] != '\r')) continue;
    const std::size_t end = head.find_first_of("\r\n", at);
    if (end == std::string::npos) return head.size();
    // The data may itself begin with LF, so a CR takes one with it only if the line before ended with LF too.
    return end + (head.compare(end, 2, "\r\n") == 0 && head[before] == '\n' ? 2 : 1);
  }
  return std::nullopt;
}

Type typeNamed(std::string_view word) {
  constexpr std::array<std::array<std::string_view, 2>, 10> kNames = {{{"char", "int8"},
                                                                       {"uchar", "uint8"},
                                                                       {"short", "int16"},
                                                                       {"ushort", "uint16"},
                                                                       {"int", "int32"},
                                                                       {"uint", "uint32"},
                                                                       {"int64", "int64"},
                                                                       {"uint64", "uint64"},
                                                                       {"float", "float32"},
                                                                       {"double", "float64"}}};
  for (std::size_t i = 0; i < kNames.size(); ++i) {
    if (isKeyword(word, kNames[i][0]) || isKeyword(word, kNames[i][1])) return static_cast<Type>(i);
  }
  throw BadContent(quotedText(word) + " is not a type of PLY");
}

Encoding encodingNamed(std::string_view word) {
  if (isKeyword(word, "ascii")) return Encoding::kAscii;
  if (isKeyword(word, "binary_little_endian")) return Encoding::kLittleEndian;
  if (isKeyword(word, "binary_big_endian")) return Encoding::kBigEndian;
  throw BadContent(quotedText(word) + " is not a format of PLY");
}

Element elementFrom(std::string_view words) {
  Element element{.name = lowerCase(takeWord(words))};
  std::string_view count = takeWord(words);
  if (count.starts_with('+')) count.remove_prefix(1);
  const auto [stop, error] = std::from_chars(count.data(), count.data() + count.size(), element.count);
  if (error != std::errc() || stop != count.data() + count.size())
    throw BadContent(quotedText(count) + " is not a count");
  return element;
}

Property propertyFrom(std::string_view words) {
  Property property;
  std::string_view type = takeWord(words);
  property.isList = isKeyword(type, "list");
  if (property.isList) {
    property.countType = typeNamed(takeWord(words));
    type = takeWord(words);
  }
  property.type = typeNamed(type);
  property.name = lowerCase(takeWord(words));
  return property;
}

/// Old exporters wrote comments without the keyword. To take a mangled declaration for one would misread all the data.
void checkIsRemark(std::string_view line) {
  constexpr std::size_t kStartBytes = 16;
  const std::string start = lowerCase(line.substr(0, kStartBytes));
  if (start.find("property") == std::string::npos && start.find("element") == std::string::npos) return;
  throw BadContent(quotedText(line) + " is not a declaration of PLY", "write it with plain spaces between its words");
}

Header parse(LineReader& lines) {
  std::string_view line;
  while (lines.next(line) && line.empty()) {
  }
  if (!isKeyword(takeWord(line), "ply"))
    throw BadContent("it does not begin with \"ply\"", "check that it is a PLY file");
  Header header;
  bool hasFormat = false;
  for (std::size_t bytes = 0; lines.next(line) && bytes < kMaxHeaderBytes; bytes += line.size() + 1) {
    std::string_view words = line;
    const std::string keyword = lowerCase(takeWord(words));
    if (keyword == "format") {
      header.encoding = encodingNamed(takeWord(words));
      hasFormat = true;
    } else if (keyword == "element") {
      header.elements.push_back(elementFrom(words));
    } else if (keyword == "property") {
      if (header.elements.empty()) throw BadContent("a property comes before any element");
      header.elements.back().properties.push_back(propertyFrom(words));
    } else if (keyword == "comment" && isKeyword(takeWord(words), "texturefile")) {
      header.textures.emplace_back(unquoted(trimmed(words)));
    } else if (keyword == kLastWord) {
      if (!hasFormat) throw BadContent("its header has no \"format\" line");
      header.lines = lines.lineNumber();
      return header;
    } else if (keyword != "comment" && keyword != "obj_info") {
      checkIsRemark(line);
    }
  }
  throw BadContent("its header has no \"end_header\"", kCopyAgain);
}

}  // namespace

Header readHeader(const std::filesystem::path& file, const Decoder& decoder) {
  const FileRange bytes = FileRange::whole(file);
  if (bytes.sizeBytes == 0) BadContent("it is empty").throwAt(file, "");
  const std::optional<std::uint64_t> sizeBytes = findHeaderBytes(bytes);
  LineReader lines(file, decoder, sizeBytes.value_or(UINT64_MAX));
  try {
    Header header = parse(lines);
    if (header.encoding != Encoding::kAscii && !sizeBytes)
      throw BadContent("it is binary, but was saved again as text");
    header.sizeBytes = sizeBytes.value_or(0);
    return header;
  } catch (const BadContent& problem) {
    problem.throwAt(file, lines.place());
  }
}

}  // namespace gangway::packing::ply
