#include "librender/select/box_tree.h"

#include <algorithm>
#include <span>

namespace gangway {

BoxTree::BoxTree(std::vector<Box> boxes) : boxes_(std::move(boxes)), bounds_(boxes_.size()) { build(0, boxes_.size()); }

Box BoxTree::build(std::size_t first, std::size_t end) {
  if (first == end) return {};
  const std::span<Box> boxes = std::span(boxes_).subspan(first, end - first);
  Box centres;
  for (const Box& box : boxes) centres.add(box.centre());
  int axis = 0;
  while (axis < 2 && centres.size()[axis] < centres.longestSide()) ++axis;
  std::ranges::nth_element(boxes, boxes.begin() + std::ssize(boxes) / 2, {},
                           [axis](const Box& box) { return box.centre()[axis]; });
  const std::size_t middle = first + boxes.size() / 2;
  Box bounds = boxes_[middle];
  bounds.add(build(first, middle));
  bounds.add(build(middle + 1, end));
  return bounds_[middle] = bounds;
}

bool BoxTree::overlaps(const Box& box, std::size_t first, std::size_t end) const {
  const std::size_t middle = first + (end - first) / 2;
  return first != end && bounds_[middle].overlaps(box) &&
         (boxes_[middle].overlaps(box) || overlaps(box, first, middle) || overlaps(box, middle + 1, end));
}

}  // namespace gangway
