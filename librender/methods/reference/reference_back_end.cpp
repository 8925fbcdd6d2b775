#include "librender/methods/reference/reference_back_end.h"

#include <deque>
#include <utility>

#include "librender/frame/meshlets.h"
#include "librender/methods/common/visibility_trees.h"
#include "librender/methods/reference/point_painter.h"
#include "librender/methods/reference/reference_scheduler.h"
#include "librender/methods/reference/reference_timing.h"

namespace gangway::render::inline methods::reference {
namespace {

using Choice = ReferenceHistory::Choice;

/// The opaque meshlets that `listed` shows, and every transparent one in view, since those are in no reference.
VisibleSet listedSet(std::shared_ptr<const Cut> cut, const VisibilityTree& listed) {
  VisibleSet set{.seen = std::vector<std::uint8_t>(cut->entries.size())};
  const VisibilityTree visibility = carry(listed, shapeOf(*cut));
  const std::vector<std::uint32_t> places = placesOf(*cut, visibility);
  for (std::size_t i = 0; i < places.size(); ++i) set.seen[i] = visibility.nodes[places[i]].seen ? 1 : 0;
  for (const std::uint32_t index : cut->drawOrder) {
    const CutEntry& entry = cut->entries[index];
    for (std::uint32_t m = 0; m < entry.node->geometry.meshlets.size(); ++m) {
      const bool opaque = visibility.nodes[places[index]].shows(m) && entry.opaqueTriangles(m).any();
      const bool blended = entry.blendedTriangles(m).any();
      if (!(opaque || blended) || projectMeshlet(entry, m, cut->lens).pixels.empty()) continue;
      if (opaque) set.opaque.push_back({index, m});
      if (blended) set.transparent.push_back({index, m});
    }
  }
  sortFarToNear(*cut, set.transparent);
  set.objects = countObjects(set);
  set.cut = std::move(cut);
  return set;
}

class ReferenceBackEnd final : public BackEnd {
 public:
  ReferenceBackEnd(ReferenceMethod method, const ReferenceOptions& options, ReferenceParts parts, const Grid& grid,
                   gl::Screen& screen, const PausableClock& clock)
      : method_(std::move(method)),
        parts_(std::move(parts)),
        screen_(screen),
        clock_(clock),
        points_(grid),
        scheduler_(*parts_.pipes, options, method_.kind, clock),
        history_(method_.startHistory()) {}

  [[nodiscard]] Traits traits() const override {
    const Traits exact = parts_.exact->traits();
    return {.keeping = exact.keeping, .learns = exact.learns, .approximate = true, .ownBytes = parts_.pipesBytes};
  }

  void submit(Frame& frame, const paging::MotionPredictor& motion, const SelectCut& select) override {
    if (!frame.inMotion) {
      submitted_.push_back({select({})});
      return;
    }
    // A frame that waits for its chunks comes again.
    if (std::exchange(observed_, motion.frames()) != motion.frames()) follow(frame.drawn.culling(), motion);
    submitted_.push_back({select(ruleFor(choice_)), choice_});
  }

  Seen cull(Frame& frame, Patience patience) override {
    Stopwatch watch;
    auto [cut, choice] = std::move(submitted_.front());
    submitted_.pop_front();
    shown_ = std::move(choice.batch);
    if (!shown_) {
      parts_.exact->submit(std::move(cut));
      set_ = parts_.exact->take(patience);
      set_.fallback = frame.inMotion;
      return seenOf(set_, frame);
    }
    set_ = choice.visibility ? listedSet(cut, *choice.visibility)
                             : VisibleSet{cut, std::vector<std::uint8_t>(cut->entries.size())};
    set_.exact = false;
    set_.cullMs = watch.lapMs();
    frame.starved = shown_->starved();
    frame.readFailure = footprint().readFailure;
    Seen seen = seenOf(set_, frame);
    seen.prefetch = !shown_->hasPictures();
    return seen;
  }

  void draw(Frame& frame) override {
    // The display has loaded nothing while it drew points, so they are better than its first coarse levels.
    if (frame.loading && !frame.inMotion && choice_.batch && !choice_.visibility) {
      set_ = {set_.cut, set_.seen};
      shown_ = choice_.batch;
      frame.exact = false;
    }
    gl::Layer layer;
    if (shown_ && shown_->hasPictures())
      layer = {.paint = [this](const Lens& lens) { return points_.paint(shown_, lens); }, .hasCaps = true};
    screen_.show(std::exchange(set_, {}), frame, layer);
    if (!shown_) return;
    history_->noteDrawn(frame.selectMs + frame.cullMs + frame.drawMs);
    frame.findings = ReferenceTiming{shown_->ms(), msBetween(shown_->asked, clock_.now()) - frame.visibilityMs};
  }

  void discard() override {
    set_ = {};
    submitted_.clear();
    parts_.exact->discard();
  }

  [[nodiscard]] const Output& output() const override { return screen_; }
  [[nodiscard]] Footprint footprint() const override { return parts_.pipes->footprint(); }

 private:
  struct Submitted {
    std::shared_ptr<const Cut> cut;
    /// Empty if the frame is culled exactly.
    Choice choice;
  };

  /// Points need no levels of detail, and a list needs those that it names.
  static RefineRule ruleFor(const Choice& choice) {
    if (!choice.batch) return {};
    return choice.visibility ? following(choice.visibility) : [](int, std::size_t, bool) { return false; };
  }

  void follow(const View& view, const paging::MotionPredictor& motion) {
    ReferenceScheduler::News news = scheduler_.advance(view, motion);
    if (news.afresh) history_ = method_.startHistory();
    for (std::shared_ptr<const ReferenceBatch>& batch : news.batches) history_->add(std::move(batch));
    choice_ = history_->at(scheduler_.frame());
    // Overlays show how geometry is drawn, and points have none.
    if (!choice_.visibility && view.overlay != Overlay::kNone) choice_ = {};
  }

  ReferenceMethod method_;
  ReferenceParts parts_;
  gl::Screen& screen_;
  const PausableClock& clock_;
  PointPainter points_;
  ReferenceScheduler scheduler_;
  std::unique_ptr<ReferenceHistory> history_;
  /// For the last frame in motion, and the predictor's count at that frame.
  Choice choice_;
  std::uint64_t observed_ = 0;
  std::deque<Submitted> submitted_;
  /// Of the frame that was last culled. If `shown_` has pictures, they are drawn as points, and nothing else is.
  VisibleSet set_;
  std::shared_ptr<const ReferenceBatch> shown_;
};

}  // namespace

std::unique_ptr<BackEnd> createReferenceBackEnd(ReferenceMethod method, const ReferenceOptions& options,
                                                ReferenceParts parts, const Grid& grid, gl::Screen& screen,
                                                const PausableClock& clock) {
  return std::make_unique<ReferenceBackEnd>(std::move(method), options, std::move(parts), grid, screen, clock);
}

}  // namespace gangway::render::inline methods::reference
