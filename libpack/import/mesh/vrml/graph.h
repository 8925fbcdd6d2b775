#pragma once

#include <cstdint>
#include <deque>
#include <filesystem>
#include <glm/vec4.hpp>
#include <string>
#include <string_view>
#include <vector>

#include "libpack/import/mesh/common/face_writer.h"

namespace gangway::packing::vrml {

struct Node;

/// A field as it is written. VRML's types are not needed to tell where one ends.
struct Field {
  /// In lower case.
  std::string name;
  /// Rows of `Graph::numbers`. TRUE and FALSE are 1 and 0.
  std::uint64_t firstNumber = 0;
  std::uint64_t numberCount = 0;
  std::vector<const Node*> nodes;
  std::vector<std::string> strings;
  /// Inside a prototype, the name of the argument that it stands for.
  std::string argument;
};

struct Node {
  /// In lower case.
  std::string type;
  /// From DEF.
  std::string name;
  std::vector<Field> fields;
  const std::filesystem::path* file = nullptr;
  std::uint64_t line = 0;
  /// Whether it or anything below it stands for an argument of a prototype.
  bool takesArguments = false;

  /// An absent field is an empty one.
  [[nodiscard]] const Field& operator[](std::string_view field) const;
  /// The field's node. If it has none, a node with no type and no fields.
  [[nodiscard]] const Node& child(std::string_view field) const;
};

/// The nodes of a file, and of those that it takes in. Their numbers, which are nearly all of a file, spill to disk.
struct Graph {
  explicit Graph(const std::filesystem::path& scratch) : numbers(scratch / "numbers", kPositionBudgetBytes) {}

  /// The `index`th group of `width` numbers, up to 4; the rest of the result is 0. Throws BadContent if there is none.
  [[nodiscard]] glm::dvec4 item(const Field& field, double index, std::uint64_t width);
  /// The field's numbers, if it has any. Throws BadContent unless there are `width` of them.
  [[nodiscard]] glm::dvec4 vectorOr(const Field& field, std::uint64_t width, const glm::dvec4& absent);
  [[nodiscard]] double numberOr(const Field& field, double absent) { return vectorOr(field, 1, glm::dvec4(absent)).x; }
  [[nodiscard]] bool flagOr(const Field& field, bool absent) { return numberOr(field, absent ? 1 : 0) != 0; }

  SpillTable<double> numbers;
  std::deque<Node> nodes;
};

/// Throws BadContent unless `index` is a whole number below `count`.
[[nodiscard]] std::uint64_t checkedIndex(double index, std::uint64_t count, const Field& field);
/// How many groups of `width` numbers the field has. Throws BadContent if some are left over.
[[nodiscard]] std::uint64_t itemCount(const Field& field, std::uint64_t width);

}  // namespace gangway::packing::vrml
