#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "libbase/geometry/box.h"

namespace gangway::inline base {

/// A balanced tree over many boxes, each of which can be given a label. It finds the labels that occur in a place.
class BoxTree {
 public:
  using Label = std::uint16_t;
  /// No box may have this label.
  static constexpr Label kSeveral = 0xFFFF;

  /// A label for each box, and for each branch the label that all its boxes share, or kSeveral.
  struct Labels {
    std::vector<Label> ofBoxes;
    std::vector<Label> ofBranches;
  };

  BoxTree() = default;
  /// `boxes` must outlive it. Empty ones are left out.
  explicit BoxTree(std::span<const FloatBox> boxes);

  [[nodiscard]] Labels labelled(std::vector<Label> ofBoxes) const;

  /// Calls `found(label)` for the labels of the boxes that overlap `place` until it returns false, and returns false if
  /// it did. A label for which `wanted(label)` is false is passed over without searching for its boxes.
  template <class Wanted, class Found>
  bool find(const FloatBox& place, const Labels& labels, const Wanted& wanted, const Found& found) const {
    return order_.empty() || find(place, labels, wanted, found, 1, 0, order_.size());
  }

 private:
  static constexpr std::size_t kLeafBoxes = 8;

  // Branch 1 holds all of `order_`, and branch b has the halves 2b and 2b + 1.
  Label label(Labels& labels, std::size_t branch, std::size_t first, std::size_t end) const;

  template <class Wanted, class Found>
  bool find(const FloatBox& place, const Labels& labels, const Wanted& wanted, const Found& found, std::size_t branch,
            std::size_t first, std::size_t end) const {
    const Label shared = labels.ofBranches[branch];
    if (!bounds_[branch].overlaps(place) || (shared != kSeveral && !wanted(shared))) return true;
    if (end - first > kLeafBoxes) {
      const std::size_t middle = first + (end - first) / 2;
      return find(place, labels, wanted, found, 2 * branch, first, middle) &&
             find(place, labels, wanted, found, 2 * branch + 1, middle, end);
    }
    for (std::size_t i = first; i < end; ++i) {
      const Label own = labels.ofBoxes[order_[i]];
      if (wanted(own) && boxes_[order_[i]].overlaps(place) && !found(own)) return false;
    }
    return true;
  }

  std::span<const FloatBox> boxes_;
  std::vector<std::uint32_t> order_;
  std::vector<FloatBox> bounds_;
};

}  // namespace gangway::inline base
