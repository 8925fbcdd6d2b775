#pragma once

#include <array>
#include <bit>

#include "formats/store/node.h"

namespace gangway::render::inline frame {

/// A bit for each triangle of a meshlet.
struct TriangleMask {
  std::array<std::uint64_t, 2> words{};
  static_assert(kMaxMeshletTriangles == 128);

  [[nodiscard]] static TriangleMask all() { return {{~std::uint64_t{0}, ~std::uint64_t{0}}}; }
  /// The triangles before `end`, which is at most 128.
  [[nodiscard]] static TriangleMask before(std::size_t end) {
    const auto low = [](std::size_t bits) { return bits >= 64 ? ~std::uint64_t{0} : (std::uint64_t{1} << bits) - 1; };
    return {{low(end), low(end > 64 ? end - 64 : 0)}};
  }
  void setRange(std::size_t first, std::size_t end) {
    for (std::size_t word = 0; word < 2; ++word) words[word] |= before(end).words[word] & ~before(first).words[word];
  }
  void set(std::size_t triangle) { words[triangle / 64] |= std::uint64_t{1} << (triangle % 64); }
  [[nodiscard]] bool has(std::size_t triangle) const { return (words[triangle / 64] >> (triangle % 64) & 1) != 0; }
  [[nodiscard]] bool any() const { return (words[0] | words[1]) != 0; }
  [[nodiscard]] std::size_t count() const { return std::popcount(words[0]) + std::popcount(words[1]); }
  template <class Visit>
  void forEach(const Visit& visit) const {
    for (std::uint32_t word = 0; word < 2; ++word) {
      for (std::uint64_t bits = words[word]; bits != 0; bits &= bits - 1) {
        visit(word * 64 + static_cast<std::uint32_t>(std::countr_zero(bits)));
      }
    }
  }
};

}  // namespace gangway::render::inline frame
