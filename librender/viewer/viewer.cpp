#include "librender/viewer/viewer.h"

#include <fmt/core.h>

#include <chrono>
#include <cmath>
#include <utility>

#include "formats/store.h"
#include "librender/select/review.h"
#include "librender/viewer/control/camera_path.h"
#include "librender/viewer/control/pilot.h"
#include "librender/viewer/frame_loop.h"
#include "librender/viewer/messages.h"
#include "librender/viewer/new_file.h"
#include "librender/viewer/overlay.h"
#include "librender/viewer/window.h"

namespace gangway {
namespace {

/// One turn of the loop while something moves but nothing is drawn, and the first step after a sleep.
constexpr double kTickSeconds = 1.0 / 60;
/// A stall must not throw the user across the model.
constexpr double kLongestStepSeconds = 0.5;

double clockSeconds() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

std::optional<double> earlier(std::optional<double> a, std::optional<double> b) { return !b || (a && *a < *b) ? a : b; }

Box shownBounds(const Store& store, const View& view) {
  return view.review && !view.review->shownBounds().empty() ? view.review->shownBounds() : store.manifest().bounds;
}

class Viewer {
 public:
  Viewer(const Store& store, const ViewerOptions& options)
      : options_(options),
        bounds_(shownBounds(store, options.start)),
        window_(store.path().filename().string() + " - gangway", options.start.sizePixels),
        renderer_(store, window_.context(), options.render),
        overlay_(window_),
        frames_(renderer_, options.start.errorPixels, options.framesPerSecond),
        pilot_(options.start.camera, bounds_, [this](const Cursor& cursor) { return pick(cursor); }),
        messages_(options.tell),
        path_(options.path),
        playing_(options.playAtOnce && !path_.empty()) {
    if (!options.greeting.empty()) messages_.hint(options.greeting, clockSeconds());
    if (const std::size_t count = store.manifest().omitted.size(); count > 0) {
      messages_.notify(fmt::format("Sources or parts left out of this store: {}. `gangway info` lists them", count),
                       clockSeconds());
    }
  }

  ViewerReport run() {
    while (!quitting_) step();
    if (recorder_) toggleRecording();
    return {.damaged = !renderer_.damage().empty()};
  }

 private:
  void step() {
    const Input input = window_.waitForInput(sleepSeconds());
    const double before = std::exchange(nowSeconds_, clockSeconds());
    const double elapsedSeconds = nowSeconds_ - before;
    // Time that was spent asleep is a pause, and no part of the movement that ends it.
    const double stepSeconds = busy_ ? elapsedSeconds : std::min(elapsedSeconds, kTickSeconds);
    if (recorder_) recorder_->add(pilot_.camera(), elapsedSeconds - stepSeconds);

    const Camera from = pilot_.camera();
    for (const Event& event : input.events) std::visit([this](const auto& what) { handle(what); }, event);
    steer(input.motions, stepSeconds);
    if (recorder_) recorder_->add(pilot_.camera(), stepSeconds);
    moved_ = pilot_.camera() != from;
    busy_ = moved_ || playing_;

    const bool overlayChanged = messages_.expire(nowSeconds_) || overlayStale_ || input.exposed;
    if (!minimised() && !quitting_ && (drawFrame() || overlayChanged)) present();
  }

  [[nodiscard]] bool minimised() const { return glm::any(glm::lessThanEqual(window_.sizePixels(), glm::ivec2(0))); }

  [[nodiscard]] std::optional<double> sleepSeconds() const {
    if (minimised()) return std::nullopt;
    std::optional<double> due = earlier(frames_.dueSeconds(), messages_.expirySeconds());
    // The least interval keeps the loop from spinning where the display does not pace it.
    if (busy_) due = earlier(due, nowSeconds_ + (moved_ ? kTickSeconds / 4 : kTickSeconds));
    if (!due) return std::nullopt;
    return *due - clockSeconds();
  }

  /// The user's own movement takes over from a path that is playing.
  void steer(const std::set<Motion>& motions, double seconds) {
    const Camera from = pilot_.camera();
    pilot_.move(motions, std::min(seconds, kLongestStepSeconds));
    if (pilot_.camera() != from) playing_ = false;
    if (!playing_) return;
    pilot_.setCamera(cameraAt(path_, playedSeconds_ += seconds));
    if (playedSeconds_ < secondsOf(path_)) return;
    playing_ = false;
    playedSeconds_ = secondsOf(path_);
    overlayStale_ = true;
    messages_.notify("The path has ended", nowSeconds_);
  }

  template <class MouseEvent>
  void handle(const MouseEvent& event) {
    const Camera from = pilot_.camera();
    const double speed = pilot_.metresPerSecond();
    pilot_.handle(event);
    if (pilot_.camera() != from) playing_ = false;
    if (pilot_.metresPerSecond() != speed) overlayStale_ = true;
  }

  void handle(Action action) {
    overlayStale_ = true;
    switch (action) {
      case Action::kOrbit:
        return pilot_.setTravel(Travel::kOrbit);
      case Action::kFly:
        return pilot_.setTravel(Travel::kFly);
      case Action::kWalk:
        messages_.hint("Double-click a floor to stand on it", nowSeconds_);
        return pilot_.setTravel(Travel::kWalk);
      case Action::kFrameAll:
        return frameAll();
      case Action::kGoToStart:
        return jumpTo(options_.start.camera);
      case Action::kFaster:
        return pilot_.changeSpeed(1);
      case Action::kSlower:
        return pilot_.changeSpeed(-1);
      case Action::kRecord:
        return toggleRecording();
      case Action::kPlay:
        return togglePlaying();
      case Action::kNextCamera:
        return stepAlongPath(1);
      case Action::kPreviousCamera:
        return stepAlongPath(-1);
      case Action::kScreenshot:
        return saveScreenshot();
      case Action::kToggleFigures:
        showFigures_ = !showFigures_;
        return;
      case Action::kToggleHelp:
        showHelp_ = !showHelp_;
        return;
      case Action::kCancel:
        return cancel();
      case Action::kQuit:
        quitting_ = true;
        return;
    }
  }

  void frameAll() {
    const glm::dvec2 size = glm::max(window_.sizePixels(), 1);
    jumpTo(framing(bounds_, size.x / size.y));
  }

  void jumpTo(const Camera& camera) {
    playing_ = false;
    playedSeconds_ = 0;
    pilot_.setCamera(camera);
  }

  void cancel() {
    if (std::exchange(showHelp_, false)) return;
    jumpTo(pilot_.camera());
    if (recorder_) toggleRecording();
  }

  /// Says so if there is none.
  bool hasPath() {
    if (path_.empty()) messages_.hint("There is no path: record one with R, or give --path", nowSeconds_);
    return !path_.empty();
  }

  void togglePlaying() {
    if (recorder_) toggleRecording();
    if (!hasPath()) return;
    playing_ = !playing_;
    if (playedSeconds_ >= secondsOf(path_)) playedSeconds_ = 0;
  }

  void stepAlongPath(int cameras) {
    if (!hasPath()) return;
    const auto count = static_cast<long>(path_.size());
    const long index = (std::lround(playedSeconds_ * kCamerasPerSecond) + cameras + count) % count;
    jumpTo(path_[index]);
    playedSeconds_ = static_cast<double>(index) / kCamerasPerSecond;
    messages_.hint(fmt::format("Camera {} of {}", index + 1, count), nowSeconds_);
  }

  void toggleRecording() {
    if (!recorder_) {
      recorder_.emplace(pilot_.camera());
      return;
    }
    recorder_->add(pilot_.camera(), 0);
    path_ = recorder_->path();
    recorder_.reset();
    jumpTo(pilot_.camera());
    save("path", "json", [&](const std::filesystem::path& file) { writeCameras(file, path_); });
  }

  void saveScreenshot() {
    // Events that came before the key may have moved the camera since the last picture.
    while (!minimised() && (!frames_.shown() || frames_.shown()->view.camera != pilot_.camera())) drawFrame();
    if (!frames_.shown()) return;
    save("screenshot", "png", [&](const std::filesystem::path& file) { writePng(file, renderer_.readColour()); });
  }

  /// A full disk or a read-only folder is no reason to close the window.
  void save(std::string_view stem, std::string_view extension,
            const std::function<void(const std::filesystem::path&)>& write) {
    try {
      messages_.notify("Saved " + writeNewFile(options_.outFolder, stem, extension, write).string(), clockSeconds());
    } catch (const FileError& error) {
      messages_.notify(error.what(), clockSeconds());
    }
  }

  [[nodiscard]] std::optional<glm::dvec3> pick(const Cursor& cursor) const {
    const std::optional<FrameReport>& shown = frames_.shown();
    if (!shown) return std::nullopt;
    const glm::dvec2 size = shown->view.sizePixels;
    const glm::dvec2 pixel = size / 2.0 + cursor * size.y;
    if (pixel.x < 0 || pixel.y < 0 || pixel.x >= size.x || pixel.y >= size.y) return std::nullopt;
    return renderer_.pointAt(pixel);
  }

  bool drawFrame() {
    View view = options_.start;
    view.camera = pilot_.camera();
    view.sizePixels = glm::clamp(window_.sizePixels(), 1, kMaxSidePixels);
    return frames_.advance(view, clockSeconds());
  }

  [[nodiscard]] std::string status() const {
    if (playing_) return fmt::format("Playing, {:.0f} of {:.0f} s    P pauses", playedSeconds_, secondsOf(path_));
    return fmt::format("{}, {:.3g} m/s    {}H for help", nameOf(pilot_.travel()), pilot_.metresPerSecond(),
                       recorder_       ? "Recording: R stops    "
                       : path_.empty() ? ""
                                       : "P plays the path    ");
  }

  void present() {
    const std::optional<FrameReport>& shown = frames_.shown();
    if (!shown) return;
    const MemoryUse memory = renderer_.memoryUse();
    messages_.observe(*shown, memory, renderer_.damage());
    OverlayContent content{.warnings = messages_.warnings(), .notice = messages_.notice(), .help = showHelp_};
    if (showFigures_) content.figures = {*shown, frames_.frameMs(), memory, renderer_.cullMode()};
    if (showFigures_ || recorder_) content.status = status();
    renderer_.copyToWindow(window_.sizePixels());
    overlay_.draw(content);
    window_.swapBuffers();
    overlayStale_ = false;
  }

  const ViewerOptions& options_;
  Box bounds_;
  Window window_;
  Renderer renderer_;
  Hud overlay_;
  FrameLoop frames_;
  Pilot pilot_;
  Messages messages_;

  std::vector<Camera> path_;
  bool playing_;
  double playedSeconds_ = 0;
  std::optional<PathRecorder> recorder_;

  /// When the current step began.
  double nowSeconds_ = clockSeconds();
  /// Whether the last step moved the camera, and whether the next one may without any new event.
  bool moved_ = false;
  bool busy_ = false;
  bool overlayStale_ = false;
  bool showFigures_ = true;
  bool showHelp_ = false;
  bool quitting_ = false;
};

}  // namespace

ViewerReport runViewer(const Store& store, const ViewerOptions& options) { return Viewer(store, options).run(); }

}  // namespace gangway
