#include "librender/benchmark.h"

#include <algorithm>
#include <cmath>
#include <deque>
#include <numeric>
#include <thread>

#include "libbase/stopwatch.h"

namespace gangway::render {
namespace {

class Player {
 public:
  Player(Renderer& renderer, std::span<const View> views, const PlayOptions& options)
      : renderer_(renderer), views_(views), options_(options) {}

  std::vector<PlayedFrame> run() {
    while (next_ < views_.size() || !submittedMs_.empty()) {
      while (next_ < views_.size() && renderer_.framesInFlight() < renderer_.pipelineDepth() && submitNext()) {
      }
      drawNext();
    }
    saveUpTo(views_.size());
    return std::move(frames_);
  }

 private:
  [[nodiscard]] double nowMs() const { return msBetween(start_, std::chrono::steady_clock::now()) - stoppedMs_; }

  [[nodiscard]] std::size_t cameraAt(double ms, double rateHz) const {
    return static_cast<std::size_t>(std::min(ms * rateHz / 1000, static_cast<double>(views_.size() - 1)));
  }

  void leaveOut(double ms) {
    stoppedMs_ += ms;
    renderer_.leaveOutTime(ms);
  }

  /// False if the next camera is not due, and there is something to draw meanwhile.
  bool submitNext() {
    if (const std::optional<double> rateHz = options_.rateHz) {
      const double earlyMs = static_cast<double>(next_) * 1000 / *rateHz - nowMs();
      if (earlyMs > 0 && !submittedMs_.empty()) return false;
      std::this_thread::sleep_for(std::chrono::duration<double, std::milli>(earlyMs));
      next_ = std::max(next_, cameraAt(nowMs(), *rateHz));
    }
    submittedMs_.push_back(nowMs());
    renderer_.submit(views_[next_++]);
    return true;
  }

  void drawNext() {
    FrameReport report = renderer_.draw(options_.patience);
    leaveOut(report.visibilityMs);
    const double finishedMs = nowMs();
    frames_.push_back({std::move(report), finishedMs, finishedMs - submittedMs_.front()});
    submittedMs_.pop_front();
    if (!options_.save) return;
    // A camera's picture is the one on screen when its time ends. The first picture also stands for those before it.
    if (options_.rateHz && frames_.size() > 1) saveUpTo(cameraAt(finishedMs, *options_.rateHz));
    Stopwatch watch;
    onScreen_ = {renderer_.readColour(), renderer_.readDepth()};
    leaveOut(watch.lapMs());
    if (!options_.rateHz) saveUpTo(frames_.size());
  }

  void saveUpTo(std::size_t end) {
    Stopwatch watch;
    for (; options_.save && saved_ < end; ++saved_) options_.save(saved_, onScreen_);
    leaveOut(watch.lapMs());
  }

  Renderer& renderer_;
  std::span<const View> views_;
  const PlayOptions& options_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  double stoppedMs_ = 0;
  std::size_t next_ = 0;
  std::size_t saved_ = 0;
  std::deque<double> submittedMs_;
  Picture onScreen_;
  std::vector<PlayedFrame> frames_;
};

}  // namespace

std::vector<PlayedFrame> play(Renderer& renderer, std::span<const View> views, const PlayOptions& options) {
  return Player(renderer, views, options).run();
}

Spread spreadOf(std::vector<double> values) {
  if (values.empty()) return {};
  std::ranges::sort(values);
  const auto count = static_cast<double>(values.size());
  return {std::accumulate(values.begin(), values.end(), 0.0) / count,
          (values[(values.size() - 1) / 2] + values[values.size() / 2]) / 2,
          values[static_cast<std::size_t>(std::ceil(0.99 * count)) - 1], values.back()};
}

}  // namespace gangway::render
