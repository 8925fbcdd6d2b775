#include "viewer/web/picture/stage.h"

#include "libbase/stopwatch.h"
#include "viewer/web/core/values.h"

namespace gangway::viewer::web {
namespace {

using namespace std::chrono_literals;

/// Longer than the gaps in a drag or between the notches of a wheel.
constexpr auto kStillBeforeRest = 200ms;
/// Nothing is fetched ahead for a camera that has stood still for longer.
constexpr auto kPrefetchingTime = 2s;
/// The time that decoding may take between two frames.
constexpr auto kLoadingInMotion = 6ms;
constexpr auto kLoadingAtRest = 40ms;
/// The pager's own pauses after a failure end unannounced.
constexpr auto kLongestWaitForLoads = 250ms;
/// While a view at rest is loading, the page gets its picture this often. One that loads sooner is never seen coarse.
constexpr auto kBetweenLoadingPictures = 120ms;
constexpr double kFirstStepSeconds = 1.0 / 60;
/// A stall must not throw the user across the model.
constexpr double kLongestStepSeconds = 0.5;

glm::ivec2 sizeIn(const Call& call) { return glm::clamp(call.get<glm::ivec2>("size"), 1, render::kMaxSidePixels); }

}  // namespace

Stage::Stage(const Store& store, const Call& open)
    : shading_(store.manifest()),
      model_{store, shading_, executor_},
      looks_(store),
      easel_(model_, open.get<Easel::Choice>("draw"), open.get<std::uint64_t>("memoryBytes"), open.has("header")),
      sizePixels_(sizeIn(open)),
      polished_(open.get<bool>("polished")),
      helm_(store, looks_, framing(store.manifest().bulkBounds(), static_cast<double>(sizePixels_.x) / sizePixels_.y),
            [this](const Cursor& cursor) { return pointAt(cursor); }) {}

void Stage::addTo(Commands& commands) {
  looks_.addTo(commands);
  helm_.addTo(commands);
  commands["tick"] = [this](const Call& /*call*/) { tick(); };
  commands["resize"] = [this](const Call& call) { sizePixels_ = sizeIn(call); };
  commands["polish"] = [this](const Call& call) { polished_ = call.get<bool>("polished"); };
  commands["redraw"] = [this](const Call& /*call*/) { lost_ = true; };
  commands["loseContext"] = [this](const Call& /*call*/) {
    easel_.loseContext();
    lost_ = true;
  };
  commands["jump"] = [this](const Call& call) {
    helm_.pilot.setCamera(call.get<Camera>("camera"));
    jumped_ = true;
  };
}

render::View Stage::viewAt(Clock::time_point now) const {
  render::View view{.camera = helm_.pilot.camera(), .sizePixels = sizePixels_, .review = looks_.review()};
  if (moved_ && now < *moved_ + kStillBeforeRest) {
    view.sizePixels = easel_.inMotion(sizePixels_);
  } else {
    view.polish = {polished_, polished_, polished_};
  }
  return view;
}

void Stage::tick() {
  const Clock::time_point now = Clock::now();
  const double seconds = std::chrono::duration<double>(now - std::exchange(ticked_, now)).count();
  // Time that was spent asleep is no part of the movement that ends it.
  helm_.advance(std::min(seconds, wasUnderWay_ ? kLongestStepSeconds : kFirstStepSeconds));
  wasUnderWay_ = helm_.underWay();
  const bool travels = shown_ && shown_->view.camera != helm_.pilot.camera();
  const bool cuts = shown_ && !std::ranges::equal(shown_->view.review->sections(), looks_.review()->sections());
  const bool moves = !std::exchange(jumped_, false) && (travels || cuts);
  if (moves) moved_ = now;
  if (travels) travelled_ = now;
  easel_.loop().setPrefetching(travelled_ && now < *travelled_ + kPrefetchingTime);

  Stopwatch watch;
  const render::View view = viewAt(now);
  const bool urgent = lost_ || !shown_;
  bool changed = std::exchange(lost_, false);
  if (changed || !shown_ || shown_->view != view || shown_->polishing || shown_->loading || shown_->readFailure) {
    const bool wasPolished = shown_ && shown_->polishPass > 0;
    shown_ = easel_.draw(view, moves);
    changed = changed || wasPolished || !shown_->repeated;
  }
  const double ms = watch.lapMs();
  if (moves) moved_ = Clock::now();
  if (changed && !unsentSince_) unsentSince_ = now;
  const bool mayWait = !urgent && shown_->loading && !shown_->readFailure && isResting(now);
  if (!unsentSince_ || !mayWait || Clock::now() >= *unsentSince_ + kBetweenLoadingPictures) report(ms, now);
  // A frame that has changed may also have placed shapes that were in memory.
  outdated_ = (load(moves ? kLoadingInMotion : kLoadingAtRest) || changed) && shown_->loading;
  const std::optional<Clock::time_point> due = dueAfter(now);
  tell("due", {{"ms", due ? Json(std::chrono::duration<double, std::milli>(*due - Clock::now()).count()) : Json()},
               {"refining", shown_->loading && isResting(now)}});
}

bool Stage::load(Clock::duration allowance) {
  const std::uint64_t beforeBytes = model_.store.readBytes();
  const Clock::time_point end = Clock::now() + allowance;
  while (executor_.runOne() && Clock::now() < end) {
  }
  return model_.store.readBytes() != beforeBytes;
}

std::optional<Stage::Clock::time_point> Stage::dueAfter(Clock::time_point now) const {
  if (outdated_ || helm_.underWay() || (shown_->polishing && !shown_->loading && !shown_->readFailure)) return now;
  if (moved_ && now < *moved_ + kStillBeforeRest) return *moved_ + kStillBeforeRest;
  if (unsentSince_) return *unsentSince_ + kBetweenLoadingPictures;
  if (shown_->loading || shown_->readFailure) return now + kLongestWaitForLoads;
  return std::nullopt;
}

std::optional<glm::dvec3> Stage::pointAt(const Cursor& cursor) const {
  if (!shown_) return std::nullopt;
  const glm::dvec2 size = shown_->view.sizePixels;
  return easel_.loop().backEnd().output().pointAt(glm::floor(size / 2.0 + cursor * size.y));
}

bool Stage::isResting(Clock::time_point now) const {
  return !(moved_ && now < *moved_ + kStillBeforeRest) && !helm_.underWay();
}

void Stage::report(double ms, Clock::time_point now) {
  const bool changed = std::exchange(unsentSince_, {}).has_value();
  const render::FrameReport& frame = *shown_;
  const std::set<std::string> damage = easel_.loop().footprint().damage;
  const bool resting = isResting(now);
  // Asking WebGL for a depth waits for the whole frame.
  if (resting || !easel_.drewWithWebGl()) middle_ = pointAt({0, 0});
  tell("frame",
       {{"camera", frame.view.camera},
        {"size", frame.view.sizePixels},
        {"middle", orNull(middle_)},
        {"webGl", easel_.drewWithWebGl()},
        {"changed", changed},
        {"travel", helm_.pilot.travel()},
        {"triangles", frame.triangles},
        {"errorPixels", std::min(frame.errorPixels, 1e6F)},
        {"ms", ms},
        {"resting", resting},
        {"loading", frame.loading},
        {"polishing", frame.polishing},
        {"starved", frame.starved},
        {"readFailure", orNull(frame.readFailure)},
        {"damage", damage.empty() ? Json() : Json(*damage.begin())}},
       changed ? easel_.present() : std::span<const std::byte>());
}

}  // namespace gangway::viewer::web
