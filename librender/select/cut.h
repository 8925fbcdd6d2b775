#pragma once

#include <bit>
#include <memory>
#include <vector>

#include "libpage/page.h"
#include "librender/select/lens.h"

namespace gangway {

struct PooledNode;

/// A bit for each triangle of a meshlet.
struct TriangleMask {
  std::array<std::uint64_t, 2> words{};
  static_assert(kMaxMeshletTriangles == 128);

  [[nodiscard]] static TriangleMask all() { return {{~std::uint64_t{0}, ~std::uint64_t{0}}}; }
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

/// A node that is in view and that selection reached.
struct CutEntry {
  PagedNode* node = nullptr;
  /// Null unless geometry is kept in graphics memory.
  const PooledNode* pooled = nullptr;
  /// The entries after this one and before `end` are its descendants.
  std::uint32_t end = 0;
  ScreenBox screen;
  float errorPixels = 0;
  /// It is too coarse for the view.
  bool coarse = false;
  /// Its own triangles stand for it: it is fine enough, or its children are not in memory.
  bool drawn = false;
  /// It, or what it replaces, was visible in the last frame that was culled.
  bool seenBefore = false;
  /// The eye is outside its solids, and no section opens them.
  bool backFacesHidden = false;
  bool sectioned = false;
  /// The node's origin, from the lens's anchor.
  glm::vec3 offset{0};
  /// The triangles of each meshlet that are not hidden. Null if none is.
  std::shared_ptr<const std::vector<TriangleMask>> shown;
};

/// The levels of detail chosen for one view. It never changes and keeps its pages alive, so any thread may read it.
struct Cut {
  View view;
  Lens lens;
  /// Depth first.
  std::vector<CutEntry> entries;
  /// The indices of the entries that are drawn, nearest first.
  std::vector<std::uint32_t> drawOrder;
  std::vector<std::shared_ptr<const Page>> pages;
};

}  // namespace gangway
