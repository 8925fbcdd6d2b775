#pragma once

#include <deque>
#include <memory>
#include <set>

#include "librender/frame/back_end.h"
#include "librender/frame/paged_tree.h"
#include "librender/frame/polish_schedule.h"

namespace gangway::render::inline frame {

/// Turns views into pictures: it selects a cut, has a back end cull and draw it, and tells the pager what was seen.
/// Use it on one thread, and give it a back end first.
class FrameLoop {
 public:
  /// With `eyeDistanceMetres`, a picture's left half is from the left eye and its right half from the right.
  explicit FrameLoop(std::optional<double> eyeDistanceMetres = {}) : eyeDistanceMetres_(eyeDistanceMetres) {}

  /// `tree` is kept as the back end's traits ask. If it is null, the one in use serves. Frames in flight are culled
  /// again.
  void use(std::unique_ptr<BackEnd> backEnd, std::unique_ptr<PagedTree> tree);

  /// Starts a frame. Frames are drawn in the order in which they were submitted.
  void submit(const View& view);
  /// Submitted, and not yet drawn.
  [[nodiscard]] int framesInFlight() const { return static_cast<int>(inFlight_.size()); }
  /// Draws the oldest frame in flight. A graphics card may finish it later.
  FrameReport draw(Patience patience);
  /// Draws one exact, fully refined picture, which does not depend on earlier frames. Nothing may be in flight.
  FrameReport drawStill(const View& view);

  /// Without it, only what a frame needs is loaded, which spares a metered connection.
  void setPrefetching(bool prefetching) { prefetching_ = prefetching; }

  [[nodiscard]] const BackEnd& backEnd() const { return *backEnd_; }
  /// Null before it has a back end.
  [[nodiscard]] const PagedTree* tree() const { return tree_.get(); }

  /// Of the tree and the back end together. Its damage also has each failure to read that outlasted a frame that
  /// waited.
  [[nodiscard]] Footprint footprint() const;

 private:
  [[nodiscard]] Frame begin(const View& view);
  [[nodiscard]] View fitted(View view) const;
  void setPass(Frame& frame, int polishPass) const;
  void startCulling(Frame& frame);
  void finishCulling(Frame& frame, Patience patience);
  void plan(Frame& frame, Seen& seen);
  void cullAgain(Frame& frame);

  std::optional<double> eyeDistanceMetres_;
  std::unique_ptr<PagedTree> tree_;
  std::unique_ptr<BackEnd> backEnd_;
  std::set<std::string> faults_;
  paging::MotionPredictor motion_;
  PolishSchedule polish_;
  View submittedView_;
  std::optional<std::chrono::steady_clock::time_point> drawnAt_;
  std::uint64_t frames_ = 0;
  bool prefetching_ = true;
  std::deque<Frame> inFlight_;
};

}  // namespace gangway::render::inline frame
