#include "libpack/import/mesh/obj/vertices.h"

#include <fmt/core.h>

#include <charconv>

#include "libpack/import/mesh/common/text_numbers.h"
#include "libpack/import/mesh/obj/statements.h"

namespace gangway::packing::obj {
namespace {

constexpr std::uint64_t kNoRow = Corner::kNoNormal;

/// Removes an integer from the front of `text`. 0, which is no index, if there is none or it could overflow.
inline std::int64_t takeIndex(std::string_view& text) {
  constexpr std::size_t kMaxDigits = 18;
  const bool negative = text.starts_with('-');
  if (negative || text.starts_with('+')) text.remove_prefix(1);
  std::uint64_t index = 0;
  if (takeManyDigits(text, index) > kMaxDigits) return 0;
  return static_cast<std::int64_t>(negative ? -index : index);
}

inline std::int64_t takeIndexAfterSlash(std::string_view& text) {
  if (!text.starts_with('/')) return 0;
  text.remove_prefix(1);
  return takeIndex(text);
}

}  // namespace

Vertices::Vertices(const ReadContext& context)
    : context_(context),
      tables_(context.scratch),
      texturePoints_(context.scratch / "texture-points", kAttributeBudgetBytes),
      colours_(context.scratch / "colours", kAttributeBudgetBytes) {}

bool Vertices::add(std::string_view keyword, std::string_view arguments) { return add(keyword, arguments, counts_); }

/// After `readAhead` the file is gone through twice, and each statement is stored by whichever pass meets it first.
bool Vertices::add(std::string_view keyword, std::string_view arguments, Counts& counts) {
  if (isKeyword(keyword, "v")) {
    if (counts.positions++ == tables_.positions.size()) addPosition(arguments);
  } else if (isKeyword(keyword, "vn")) {
    if (counts.normals++ == tables_.normals.size()) tables_.normals.append(takeVector(numbers_, arguments));
  } else if (isKeyword(keyword, "vt")) {
    if (counts.texturePoints++ < texturePoints_.size()) return true;
    const double across = takeNumber(numbers_, arguments);
    texturePoints_.append(glm::vec2(across, isFinished(arguments) ? 0 : takeNumber(numbers_, arguments)));
  } else if (keyword == "#MRGB") {
    addPolypaint(arguments, counts.paintedPositions);
  } else {
    return false;
  }
  return true;
}

void Vertices::addPosition(std::string_view arguments) {
  tables_.positions.append(takeVector(numbers_, arguments));
  glm::dvec4 more(-1);
  int count = 0;
  for (; count < 4 && !isFinished(arguments); ++count) more[count] = takeNumber(numbers_, arguments);
  // A single further number is a weight, which only curves use.
  if (count == 2) throw BadContent("a vertex has 5 numbers, which is neither a position nor a position and a colour");
  if (count >= 3) addColour(tables_.positions.size() - 1, colourScale_.colourOf(more));
}

void Vertices::addColour(std::uint64_t position, Colour colour) {
  while (colours_.size() < position) colours_.append(std::nullopt);
  if (colours_.size() == position) colours_.append(colour);
}

/// ZBrush writes vertex colours in comments, as eight hexadecimal digits each: mask, red, green and blue.
void Vertices::addPolypaint(std::string_view digits, std::uint64_t& position) {
  constexpr std::size_t kDigits = 8;
  for (; digits.size() >= kDigits; digits.remove_prefix(kDigits)) {
    std::uint32_t bits = 0;
    if (std::from_chars(digits.data(), digits.data() + kDigits, bits, 16).ptr != digits.data() + kDigits) return;
    addColour(position++, {static_cast<std::uint8_t>(bits >> 16), static_cast<std::uint8_t>(bits >> 8),
                           static_cast<std::uint8_t>(bits)});
  }
}

/// A few exporters write faces before the vertices that they use.
void Vertices::readAhead() {
  hasReadAhead_ = true;
  Statements statements(context_.file, context_.decoder);
  Counts counts;
  try {
    for (std::string_view keyword, arguments; statements.next(keyword, arguments);) add(keyword, arguments, counts);
  } catch (const BadContent& problem) {
    problem.throwAt(context_.file, statements.lines().place());
  }
}

template <class Row>
inline std::uint64_t Vertices::rowOf(std::int64_t index, std::uint64_t countSoFar, const SpillTable<Row>& table) {
  if (index == 0) return kNoRow;
  const std::uint64_t row = index > 0 ? index - 1 : countSoFar + index;
  if (row < table.size()) return row;
  if (index > 0 && !hasReadAhead_) readAhead();
  return row < table.size() ? row : kNoRow;
}

[[gnu::flatten]] void Vertices::takeCorner(std::string_view& arguments, bool textured, Corner& corner) {
  std::string_view rest = arguments;
  const std::int64_t position = takeIndex(rest);
  const std::int64_t texturePoint = takeIndexAfterSlash(rest);
  const std::int64_t normal = takeIndexAfterSlash(rest);
  if (position == 0 || !(rest.empty() || isSpace(rest.front()) || rest.front() == '#')) {
    throw BadContent(quotedText(takeWord(arguments)) + " is not the number of a vertex, counted from 1");
  }
  arguments = rest;

  corner.position = rowOf(position, counts_.positions, tables_.positions);
  if (corner.position == kNoRow) {
    throw BadContent(fmt::format("a face uses vertex {}, and there are {}", position,
                                 position > 0 ? tables_.positions.size() : counts_.positions));
  }
  if (corner.position < colours_.size()) corner.colour = colours_.at(corner.position);
  corner.normal = rowOf(normal, counts_.normals, tables_.normals);
  if (normal != 0 && corner.normal == kNoRow && !hasWarned_) {
    hasWarned_ = true;
    warnOnce(context_.log, "some faces use normals that it does not have, so theirs are derived");
  }
  if (!textured) return;
  const std::uint64_t pointRow = rowOf(texturePoint, counts_.texturePoints, texturePoints_);
  if (pointRow != kNoRow) corner.texturePoint = texturePoints_.at(pointRow);
}

}  // namespace gangway::packing::obj
