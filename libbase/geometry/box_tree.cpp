#include "libbase/geometry/box_tree.h"

#include <algorithm>
#include <bit>

namespace gangway::inline base {
namespace {

struct Placed {
  glm::vec3 centre;
  std::uint32_t box;
};

FloatBox build(std::span<Placed> places, std::span<const FloatBox> boxes, std::size_t leafBoxes, std::size_t branch,
               std::vector<FloatBox>& bounds) {
  FloatBox all;
  if (places.size() <= leafBoxes) {
    for (const Placed& place : places) all.add(boxes[place.box]);
    return bounds[branch] = all;
  }
  FloatBox centres;
  for (const Placed& place : places) centres.add(place.centre);
  int axis = 0;
  while (axis < 2 && centres.size()[axis] < centres.longestSide()) ++axis;
  const std::size_t half = places.size() / 2;
  std::nth_element(places.begin(), places.begin() + static_cast<std::ptrdiff_t>(half), places.end(),
                   [axis](const Placed& a, const Placed& b) { return a.centre[axis] < b.centre[axis]; });
  all.add(build(places.first(half), boxes, leafBoxes, 2 * branch, bounds));
  all.add(build(places.subspan(half), boxes, leafBoxes, 2 * branch + 1, bounds));
  return bounds[branch] = all;
}

}  // namespace

BoxTree::BoxTree(std::span<const FloatBox> boxes) : boxes_(boxes) {
  std::vector<Placed> places;
  places.reserve(boxes.size());
  for (std::uint32_t i = 0; i < boxes.size(); ++i) {
    if (!boxes[i].empty()) places.push_back({boxes[i].centre(), i});
  }
  bounds_.resize(2 * std::bit_ceil((places.size() + kLeafBoxes - 1) / kLeafBoxes));
  build(places, boxes, kLeafBoxes, 1, bounds_);
  order_.reserve(places.size());
  for (const Placed& place : places) order_.push_back(place.box);
}

BoxTree::Labels BoxTree::labelled(std::vector<Label> ofBoxes) const {
  Labels labels{std::move(ofBoxes), std::vector<Label>(bounds_.size(), kSeveral)};
  if (!order_.empty()) label(labels, 1, 0, order_.size());
  return labels;
}

BoxTree::Label BoxTree::label(Labels& labels, std::size_t branch, std::size_t first, std::size_t end) const {
  Label shared = kSeveral;
  if (end - first > kLeafBoxes) {
    const std::size_t middle = first + (end - first) / 2;
    shared = label(labels, 2 * branch, first, middle);
    if (label(labels, 2 * branch + 1, middle, end) != shared) shared = kSeveral;
  } else {
    shared = labels.ofBoxes[order_[first]];
    for (std::size_t i = first + 1; i < end; ++i) {
      if (labels.ofBoxes[order_[i]] != shared) shared = kSeveral;
    }
  }
  return labels.ofBranches[branch] = shared;
}

}  // namespace gangway::inline base
