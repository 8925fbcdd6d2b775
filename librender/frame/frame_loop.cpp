#include "librender/frame/frame_loop.h"

#include <algorithm>
#include <cassert>
#include <utility>

#include "libbase/stopwatch.h"

namespace gangway::render::inline frame {
namespace {

/// Reports how near the nodes that were seen come to the view's error.
void judgeLevels(const Seen& seen, Frame& frame) {
  const Cut& cut = *seen.cut;
  frame.exact = frame.exact && cut.view == frame.drawn.culling();
  for (const std::uint32_t index : cut.drawOrder) {
    if (seen.entries[index] == 0) continue;
    const CutEntry& entry = cut.entries[index];
    const bool sparedByRule = !entry.coarse && entry.errorPixels > cut.view.errorPixels;
    const bool outdated = entry.coarse && (entry.node->below || entry.node->page->evicted);
    frame.exact = frame.exact && !sparedByRule;
    frame.loading = frame.loading || outdated;
    if (!sparedByRule) frame.errorPixels = std::max(frame.errorPixels, entry.errorPixels);
  }
}

}  // namespace

void FrameLoop::use(std::unique_ptr<BackEnd> backEnd, std::unique_ptr<PagedTree> tree) {
  if (backEnd_) faults_ = footprint().damage;
  // The back end holds cuts, so it goes before its tree.
  backEnd_ = std::move(backEnd);
  if (tree) tree_ = std::move(tree);
  assert(tree_ && tree_->keeping() == backEnd_->traits().keeping);
  backEnd_->attach(*tree_);
  // The passes so far went with the old back end.
  polish_ = {};
  for (Frame& frame : inFlight_) {
    frame.findings.reset();
    setPass(frame, 0);
    startCulling(frame);
  }
}

Frame FrameLoop::begin(const View& view) {
  return {{.view = view, .submitted = std::chrono::steady_clock::now()}, ++frames_};
}

View FrameLoop::fitted(View view) const {
  if (eyeDistanceMetres_) view.sizePixels.x = std::max(view.sizePixels.x / 2, 1);
  view.eyeDistanceMetres = eyeDistanceMetres_.value_or(0);
  return view;
}

void FrameLoop::setPass(Frame& frame, int polishPass) const {
  frame.polishPass = polishPass;
  frame.drawn = fitted(passOf(frame.view, polishPass));
}

void FrameLoop::startCulling(Frame& frame) {
  Stopwatch watch;
  backEnd_->submit(frame, motion_,
                   [this, view = frame.drawn.culling()](const RefineRule& rule) { return tree_->select(view, rule); });
  frame.selectMs += watch.lapMs();
}

/// Learns what the frame sees, tells the pager what it lacks, and reports how good it is.
void FrameLoop::finishCulling(Frame& frame, Patience patience) {
  frame.errorPixels = 0;
  frame.loading = frame.starved = false;
  frame.readFailure.reset();
  Seen seen = backEnd_->cull(frame, patience);
  Stopwatch watch;
  if (seen.cut) judgeLevels(seen, frame);
  if (seen.cut || seen.prefetch || !seen.needed.empty()) plan(frame, seen);
  frame.selectMs += watch.lapMs();
}

void FrameLoop::plan(Frame& frame, Seen& seen) {
  if (seen.cut) seen.needed = tree_->selector().noteSeen(*seen.cut, seen.entries);
  if (!seen.cut && seen.needed.empty()) tree_->collect();
  if (!prefetching_) {
    seen.expected.clear();
  } else if (seen.prefetch && !seen.foreseen && !frame.still) {
    const auto foreseen = tree_->foresee(fitted(frame.view).culling(), motion_.predict(kPredictedFrames));
    seen.expected.insert(seen.expected.end(), foreseen.begin(), foreseen.end());
  }
  const paging::PlanOutcome outcome = tree_->plan(frame.view, seen.needed, seen.expected);
  frame.loading = frame.loading || outcome.pending;
  frame.starved = frame.starved || outcome.starved;
  if (outcome.readFailure) frame.readFailure = outcome.readFailure;
}

/// Waits for what the frame lacks, and culls it again. The frames in flight are dropped.
void FrameLoop::cullAgain(Frame& frame) {
  backEnd_->discard();
  Stopwatch watch;
  if (!backEnd_->waitForOwn(frame)) tree_->pager().waitForNeeded();
  frame.waitMs += watch.lapMs();
  if (frame.still) tree_->selector().forgetLevels();
  startCulling(frame);
  finishCulling(frame, Patience::kWait);
}

void FrameLoop::submit(const View& view) {
  if (inFlight_.empty() && drawnAt_) tree_->noteIdle(std::chrono::steady_clock::now() - *drawnAt_);
  motion_.observe(view.culling().camera);
  Frame& frame = inFlight_.emplace_back(begin(view));
  setPass(frame, polish_.next(view));
  frame.inMotion = std::exchange(submittedView_, view) != view;
  startCulling(frame);
}

FrameReport FrameLoop::draw(Patience patience) {
  assert(!inFlight_.empty());
  Frame frame = std::move(inFlight_.front());
  inFlight_.pop_front();
  const bool waits = patience == Patience::kWait;
  // Each new frame has another try at what could not be read. One that waits has it at once.
  tree_->pager().renew(waits ? paging::FailedReads::Renewal::kNow : paging::FailedReads::Renewal::kWhenRested);
  finishCulling(frame, patience);
  if (waits && frame.loading) {
    while (frame.loading) cullAgain(frame);
    for (Frame& later : inFlight_) startCulling(later);
  }
  if (waits && frame.readFailure) faults_.insert(*frame.readFailure);
  backEnd_->draw(frame);
  frame.polishing = polish_.noteDrawn(frame.view, frame.polishPass,
                                      frame.exact && !frame.late && !frame.loading && !frame.readFailure);
  drawnAt_ = std::chrono::steady_clock::now();
  return frame;
}

FrameReport FrameLoop::drawStill(const View& view) {
  assert(inFlight_.empty());
  Frame frame = begin(view);
  frame.still = true;
  setPass(frame, 0);
  tree_->pager().renew(paging::FailedReads::Renewal::kNow);
  if (backEnd_->traits().learns) cullAgain(frame);
  polish_ = {};
  const int passes = passesOf(view.polish);
  for (int pass = std::min(passes, 1); pass <= passes; ++pass) {
    setPass(frame, pass);
    do {
      cullAgain(frame);
    } while (frame.loading || !frame.exact);
    if (frame.readFailure) faults_.insert(*frame.readFailure);
    backEnd_->draw(frame);
  }
  return frame;
}

Footprint FrameLoop::footprint() const {
  Footprint all = backEnd_->footprint();
  const paging::Pager& pager = tree_->pager();
  all.bytes += pager.chargedBytes();
  all.peakBytes += pager.peakBytes();
  all.damage.insert(pager.damage().begin(), pager.damage().end());
  all.damage.insert(faults_.begin(), faults_.end());
  return all;
}

}  // namespace gangway::render::inline frame
