#pragma once

#include <vector>

#include "formats/box.h"

namespace gangway {

/// Says quickly whether any of many boxes overlaps another.
class BoxTree {
 public:
  BoxTree() = default;
  explicit BoxTree(std::vector<Box> boxes);

  [[nodiscard]] bool overlaps(const Box& box) const { return overlaps(box, 0, boxes_.size()); }

 private:
  // The range from `first` to `end` is a subtree. Its middle holds one box, and the bounds of them all.
  Box build(std::size_t first, std::size_t end);
  [[nodiscard]] bool overlaps(const Box& box, std::size_t first, std::size_t end) const;

  std::vector<Box> boxes_;
  std::vector<Box> bounds_;
};

}  // namespace gangway
