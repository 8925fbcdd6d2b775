#pragma once

#include <span>

#include "libpage/pager.h"
#include "librender/select/node_notes.h"

namespace gangway {

/// Chooses levels of detail by their error on screen, from what is in memory. Use it on the pager's thread.
class Selector {
 public:
  /// With `keepOutOfView`, cuts hold the whole model, wherever the camera looks.
  Selector(const Grid& grid, bool keepOutOfView) : grid_(grid), keepOutOfView_(keepOutOfView) {}

  /// A node that the last selection refined stays refined a little longer, so that levels do not flicker.
  [[nodiscard]] std::shared_ptr<const Cut> select(const std::shared_ptr<Page>& root, const View& view);
  /// The next selection's levels will not depend on earlier ones.
  void forgetLevels() { ++selections_; }

  /// Takes culling's verdict, one for each entry, and returns the wishes of the nodes that are seen and too coarse.
  [[nodiscard]] std::vector<Wish> noteSeen(const Cut& cut, std::span<const std::uint8_t> seen);
  /// The wishes of `view` and of the `predicted` camera, a little wider and finer than either, hidden or not.
  [[nodiscard]] std::vector<Wish> expect(const std::shared_ptr<Page>& root, const View& view, const Camera& predicted);

 private:
  struct Judgement {
    bool gone = false;
    bool sectioned = false;
    /// With an entangled node, or a hollow one that is cut open or has the eye in it, this is its whole size.
    float errorMetres = 0;
  };

  void useReview(const std::shared_ptr<const Review>& review);
  Judgement judge(const PagedNode& node, const Box& bounds, const Lens& lens);
  void visit(const std::shared_ptr<Page>& page, bool seenBefore, Cut& cut);
  void visitExpected(Page& page, std::span<const Lens> lenses, float errorPixels, float likelihood,
                     std::vector<Wish>& wishes);

  Grid grid_;
  bool keepOutOfView_;
  std::shared_ptr<const Review> review_;
  std::uint64_t reviews_ = 0;
  std::uint64_t selections_ = 1;
  std::uint64_t culledFrames_ = 1;
};

}  // namespace gangway
