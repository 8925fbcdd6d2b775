#include "librender/methods/reference/reference_culler.h"

#include <deque>
#include <utility>

#include "libbase/stopwatch.h"
#include "librender/frame/meshlets.h"
#include "librender/methods/common/fronts.h"
#include "librender/methods/reference/survey_memory.h"
#include "librender/methods/reference/surveyor.h"

namespace gangway {
namespace {

using Briefing = SurveyMemory::Briefing;

std::unique_ptr<SurveyMemory> memoryFor(const CullOptions& options) {
  const ReferenceOptions& references = options.references;
  if (options.mode == CullMode::kIds) return rememberRecent(references.framesPerSecond);
  if (options.mode == CullMode::kHistogram) return rememberFiltered(references.filterViews, references.thresholdPixels);
  return rememberNearest();
}

/// The opaque meshlets that `listed` shows, and every transparent one in view, since those are in no reference.
VisibleSet listedSet(std::shared_ptr<const Cut> cut, const Front& listed) {
  VisibleSet set{.seen = std::vector<std::uint8_t>(cut->entries.size())};
  const Front front = carry(listed, shapeOf(*cut));
  const std::vector<std::uint32_t> places = placesOf(*cut, front);
  for (std::size_t i = 0; i < places.size(); ++i) set.seen[i] = front.nodes[places[i]].seen ? 1 : 0;
  for (const std::uint32_t index : cut->drawOrder) {
    const CutEntry& entry = cut->entries[index];
    for (std::uint32_t m = 0; m < entry.node->geometry.meshlets.size(); ++m) {
      const bool opaque = front.nodes[places[index]].shows(m) && entry.opaqueTriangles(m).any();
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

class ReferenceCuller : public Culler {
 public:
  ReferenceCuller(const CullOptions& options, std::unique_ptr<ReferencePipes> pipes, std::unique_ptr<Culler> exact)
      : options_(options),
        pipes_(std::move(pipes)),
        surveyor_(*pipes_, options.references, options.usesLabels() ? Quarry::kLabels : Quarry::kPicture),
        memory_(memoryFor(options)),
        exact_(std::move(exact)) {}

  RefineRule followMotion(const View& view, const MotionPredictor& motion) override {
    Stopwatch watch;
    // A frame that waits for its chunks comes again.
    if (std::exchange(observed_, motion.frames()) != motion.frames()) {
      Surveyor::News news = surveyor_.advance(view, motion);
      if (news.afresh) memory_ = memoryFor(options_);
      for (std::shared_ptr<const Survey>& survey : news.surveys) memory_->add(std::move(survey));
      briefing_ = memory_->at(surveyor_.frame());
      // Overlays show how geometry is drawn, and points have none.
      if (!briefing_.front && view.overlay != Overlay::kNone) briefing_ = {};
    }
    next_ = {.moving = true, .briefing = briefing_, .ms = watch.lapMs()};
    if (!briefing_.survey) return {};
    return briefing_.front ? following(briefing_.front) : [](int, std::size_t, bool) { return false; };
  }

  void submit(std::shared_ptr<const Cut> cut) override {
    frames_.push_back(std::exchange(next_, {}));
    frames_.back().cut = std::move(cut);
  }

  VisibleSet take(Patience patience) override {
    Stopwatch watch;
    Frame frame = std::move(frames_.front());
    frames_.pop_front();
    if (!frame.briefing.survey) {
      exact_->submit(std::move(frame.cut));
      VisibleSet set = exact_->take(patience);
      set.fallback = frame.moving;
      return set;
    }
    VisibleSet set = frame.briefing.front ? listedSet(frame.cut, *frame.briefing.front)
                                          : VisibleSet{frame.cut, std::vector<std::uint8_t>(frame.cut->entries.size())};
    set.survey = std::move(frame.briefing.survey);
    set.surveyAgeMs = msBetween(set.survey->asked, surveyor_.now());
    set.exact = false;
    set.cullMs = frame.ms + watch.lapMs();
    return set;
  }

  void discard() override {
    frames_.clear();
    exact_->discard();
  }

  void leaveOutTime(std::chrono::steady_clock::duration time) override { surveyor_.leaveOutTime(time); }
  void noteDrawn(double ms) override { memory_->noteDrawn(ms); }

  /// The display has loaded nothing while it drew points, so they are better than its first coarse levels.
  void standIn(VisibleSet& set) override {
    if (!briefing_.survey || briefing_.front) return;
    set = {set.cut, set.seen};
    set.survey = briefing_.survey;
    set.exact = false;
  }

  Servers* servers() override { return pipes_->servers(); }
  [[nodiscard]] Footprint footprint() const override { return pipes_->footprint(); }

 private:
  struct Frame {
    std::shared_ptr<const Cut> cut;
    bool moving = false;
    Briefing briefing;
    double ms = 0;
  };

  CullOptions options_;
  std::unique_ptr<ReferencePipes> pipes_;
  Surveyor surveyor_;
  std::unique_ptr<SurveyMemory> memory_;
  std::unique_ptr<Culler> exact_;
  /// For the last frame in motion, and the predictor's count at that frame.
  Briefing briefing_;
  std::uint64_t observed_ = 0;
  /// The frame whose cut is being selected.
  Frame next_;
  std::deque<Frame> frames_;
};

}  // namespace

std::unique_ptr<Culler> createReferenceCuller(const CullOptions& options, std::unique_ptr<ReferencePipes> pipes,
                                              std::unique_ptr<Culler> exact) {
  return std::make_unique<ReferenceCuller>(options, std::move(pipes), std::move(exact));
}

}  // namespace gangway
