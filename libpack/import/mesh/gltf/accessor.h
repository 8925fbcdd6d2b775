#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "libpack/import/mesh/gltf/buffers.h"

namespace gangway::packing::gltf {

/// Evenly spaced elements of one type in a file. Without a file, they are all zero.
struct Elements {
  FileRange bytes;
  std::uint64_t strideBytes = 0;
  ComponentType type = ComponentType::kFloat;
  int components = 1;
  bool normalized = false;
  std::uint64_t count = 0;
};

/// Reads chosen elements of an accessor. The cost follows the number chosen, not the accessor's size.
class Accessor {
 public:
  /// Throws BadContent if the accessor does not fit in its buffer view.
  Accessor(Document& document, Buffers& buffers, Index index);
  explicit Accessor(Elements elements) : dense_(std::move(elements)) {}

  [[nodiscard]] std::uint64_t count() const { return dense_.count; }
  [[nodiscard]] int components() const { return dense_.components; }
  [[nodiscard]] bool holdsIndices() const;

  /// `rows` ascend, and are less than `count()`. Components that the accessor lacks are taken from `blank`.
  /// `Value` is std::uint32_t, glm::vec3, glm::dvec3 or glm::dvec4.
  template <class Value>
  [[nodiscard]] std::vector<Value> read(std::span<const std::uint32_t> rows, const Value& blank = {}) const;

 private:
  struct Replacements {
    Elements rows;
    Elements values;
  };

  Elements dense_;
  std::optional<Replacements> sparse_;
};

/// `count` rows in sequence.
[[nodiscard]] std::vector<std::uint32_t> rowsFrom(std::uint64_t first, std::uint64_t count);

}  // namespace gangway::packing::gltf
