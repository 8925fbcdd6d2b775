#include "libpack/import/mesh/vrml/graph.h"

#include <fmt/core.h>

#include <cmath>

#include "libpack/import/mesh/common/problems.h"

namespace gangway::packing::vrml {

const Field& Node::operator[](std::string_view field) const {
  static const Field kAbsent;
  const auto found = std::ranges::find(fields, field, &Field::name);
  return found == fields.end() ? kAbsent : *found;
}

const Node& Node::child(std::string_view field) const {
  static const Node kAbsent;
  const std::vector<const Node*>& children = (*this)[field].nodes;
  return children.empty() ? kAbsent : *children.front();
}

glm::dvec4 Graph::item(const Field& field, double index, std::uint64_t width) {
  const std::uint64_t first = field.firstNumber + checkedIndex(index, itemCount(field, width), field) * width;
  glm::dvec4 values{};
  for (std::uint64_t i = 0; i < width; ++i) values[static_cast<int>(i)] = numbers.at(first + i);
  return values;
}

glm::dvec4 Graph::vectorOr(const Field& field, std::uint64_t width, const glm::dvec4& absent) {
  if (field.numberCount == 0) return absent;
  if (field.numberCount == width) return item(field, 0, width);
  throw BadContent(fmt::format("\"{}\" has {} numbers, not {}", field.name, field.numberCount, width),
                   "write numbers like -1234.5, as a comma parts two numbers");
}

std::uint64_t checkedIndex(double index, std::uint64_t count, const Field& field) {
  if (index >= 0 && index < static_cast<double>(count) && index == std::floor(index)) {
    return static_cast<std::uint64_t>(index);
  }
  throw BadContent(fmt::format("it uses item {} of \"{}\", which has {}, counted from 0", index,
                               field.name.empty() ? "an absent field" : field.name, count));
}

std::uint64_t itemCount(const Field& field, std::uint64_t width) {
  if (field.numberCount % width == 0) return field.numberCount / width;
  throw BadContent(
      fmt::format("\"{}\" has {} numbers, which is not a multiple of {}", field.name, field.numberCount, width));
}

}  // namespace gangway::packing::vrml
