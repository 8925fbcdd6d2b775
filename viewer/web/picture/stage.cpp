#include "viewer/web/picture/stage.h"

#include "libbase/stopwatch.h"
#include "librender/frame/window_image.h"
#include "librender/raster/raster_back_end.h"
#include "viewer/web/core/values.h"

namespace gangway::viewer::web {
namespace {

using namespace std::chrono_literals;

constexpr double kFramesPerSecond = 30;
/// A picture in motion is at least this share of the page's width, in eighths, so that its size seldom changes.
constexpr int kLeastEighths = 3;
/// Longer than the gaps in a drag or between the notches of a wheel.
constexpr auto kStillBeforeRest = 200ms;
/// Nothing is fetched ahead for a camera that has stood still for longer.
constexpr auto kPrefetchingTime = 2s;
/// The time that decoding may take between two frames.
constexpr auto kLoadingInMotion = 6ms;
constexpr auto kLoadingAtRest = 40ms;
/// The pager's own pauses after a failure end unannounced.
constexpr auto kLongestWaitForLoads = 250ms;
constexpr double kFirstStepSeconds = 1.0 / 60;
/// A stall must not throw the user across the model.
constexpr double kLongestStepSeconds = 0.5;

glm::ivec2 sizeIn(const Call& call) { return glm::clamp(call.get<glm::ivec2>("size"), 1, render::kMaxSidePixels); }

}  // namespace

Stage::Stage(const Store& store, const Call& open)
    : shading_(store.manifest()),
      model_{store, shading_, executor_},
      looks_(store),
      sizePixels_(sizeIn(open)),
      polished_(open.get<bool>("polished")),
      helm_(store, looks_, framing(store.manifest().bulkBounds(), static_cast<double>(sizePixels_.x) / sizePixels_.y),
            [this](const Cursor& cursor) { return pointAt(cursor); }),
      governor_(kFramesPerSecond, 1) {
  std::unique_ptr<render::BackEnd> backEnd = render::raster::createRasterBackEnd(model_, false);
  auto tree =
      std::make_unique<render::PagedTree>(model_, backEnd->traits().keeping, std::make_unique<render::MemoryKeeper>(),
                                          open.get<std::uint64_t>("memoryBytes"));
  loop_.use(std::move(backEnd), std::move(tree));
}

void Stage::addTo(Commands& commands) {
  looks_.addTo(commands);
  helm_.addTo(commands);
  commands["tick"] = [this](const Call& /*call*/) { tick(); };
  commands["resize"] = [this](const Call& call) { sizePixels_ = sizeIn(call); };
  commands["polish"] = [this](const Call& call) { polished_ = call.get<bool>("polished"); };
  commands["redraw"] = [this](const Call& /*call*/) { lost_ = true; };
  commands["jump"] = [this](const Call& call) {
    helm_.pilot.setCamera(call.get<Camera>("camera"));
    jumped_ = true;
  };
}

render::View Stage::viewAt(Clock::time_point now) const {
  render::View view{.camera = helm_.pilot.camera(), .sizePixels = sizePixels_, .review = looks_.review()};
  if (moved_ && now < *moved_ + kStillBeforeRest) {
    const int eighths = std::max(static_cast<int>(8 / std::sqrt(governor_.errorPixels())), kLeastEighths);
    view.sizePixels = glm::max(sizePixels_ * eighths / 8, 1);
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
  loop_.setPrefetching(travelled_ && now < *travelled_ + kPrefetchingTime);

  Stopwatch watch;
  const render::View view = viewAt(now);
  bool changed = std::exchange(lost_, false);
  if (!shown_ || shown_->view != view || shown_->polishing || shown_->loading || shown_->readFailure) {
    loop_.submit(view);
    const bool wasPolished = shown_ && shown_->polishPass > 0;
    shown_ = loop_.draw(render::Patience::kNone);
    changed = changed || wasPolished || !shown_->repeated;
  }
  const double ms = watch.lapMs();
  if (moves) {
    governor_.observe(ms);
    moved_ = Clock::now();
  }
  report(changed, ms, now);
  // A frame that has changed may also have placed shapes that were in memory.
  outdated_ = (load(moves ? kLoadingInMotion : kLoadingAtRest) || changed) && shown_->loading;
  const std::optional<Clock::time_point> due = dueAfter(now);
  tell("due", {{"ms", due ? Json(std::chrono::duration<double, std::milli>(*due - Clock::now()).count()) : Json()}});
}

bool Stage::load(Clock::duration allowance) {
  // A load whose bytes are not there sends for them. Any more would only wait behind these.
  constexpr std::size_t kMostAwaited = 48;
  const std::uint64_t beforeBytes = model_.store.readBytes();
  const Clock::time_point end = Clock::now() + allowance;
  for (std::size_t awaited = 0; awaited < kMostAwaited && Clock::now() < end;) {
    const std::uint64_t readBytes = model_.store.readBytes();
    if (!executor_.runOne()) break;
    awaited += model_.store.readBytes() == readBytes ? 1 : 0;
  }
  return model_.store.readBytes() != beforeBytes;
}

std::optional<Stage::Clock::time_point> Stage::dueAfter(Clock::time_point now) const {
  if (outdated_ || helm_.underWay() || (shown_->polishing && !shown_->loading && !shown_->readFailure)) return now;
  if (moved_ && now < *moved_ + kStillBeforeRest) return *moved_ + kStillBeforeRest;
  if (shown_->loading || shown_->readFailure) return now + kLongestWaitForLoads;
  return std::nullopt;
}

std::optional<glm::dvec3> Stage::pointAt(const Cursor& cursor) const {
  if (!shown_) return std::nullopt;
  const glm::dvec2 size = shown_->view.sizePixels;
  return loop_.backEnd().output().pointAt(glm::floor(size / 2.0 + cursor * size.y));
}

void Stage::report(bool changed, double ms, Clock::time_point now) {
  const render::FrameReport& frame = *shown_;
  const std::set<std::string> damage = loop_.footprint().damage;
  const bool resting = !(moved_ && now < *moved_ + kStillBeforeRest) && !helm_.underWay();
  const render::WindowImage& image = *loop_.backEnd().output().inMainMemory();
  pixels_.resize(changed ? image.pixels.size() : 0);
  // A canvas has red before blue.
  std::ranges::transform(std::span(image.pixels).first(pixels_.size()), pixels_.begin(), [](std::uint32_t pixel) {
    return (pixel & 0xFF00FF00) | (pixel >> 16 & 0xFF) | (pixel & 0xFF) << 16;
  });
  tell("frame",
       {{"camera", frame.view.camera},
        {"size", frame.view.sizePixels},
        {"middle", orNull(pointAt({0, 0}))},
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
       std::as_bytes(std::span(pixels_)));
}

}  // namespace gangway::viewer::web
