#pragma once

#include "librender/frame/frame_loop.h"
#include "viewer/web/picture/motion_pace.h"
#include "viewer/web/webgl/back_end.h"

namespace gangway::viewer::web {

/// Draws each view with WebGL or with the rasteriser, from one tree.
class Easel {
 public:
  enum class Choice : std::uint8_t { kAuto, kWebGl, kCpu };

  /// `model` must outlive it. `memoryBytes` is for geometry, in main and graphics memory together.
  /// A `loose` store is a site's chunks, and any other a file.
  Easel(const render::ModelAccess& model, Choice choice, std::uint64_t memoryBytes, bool loose);

  /// If it is `moving`, its time sets the size of later frames in motion.
  render::FrameReport draw(const render::View& view, bool moving);
  /// The size at which to draw a moving picture of `sizePixels`.
  [[nodiscard]] glm::ivec2 inMotion(glm::ivec2 sizePixels) const { return pace_.shrunk(sizePixels); }
  /// Returns the last picture as a canvas has it, or puts it on the context's canvas and returns nothing.
  [[nodiscard]] std::span<const std::byte> present();
  /// The last picture may have gone with it. Another context is opened when it is next wanted.
  void loseContext();

  [[nodiscard]] bool drewWithWebGl() const { return withWebGl_; }
  [[nodiscard]] render::FrameLoop& loop() { return loop_; }
  [[nodiscard]] const render::FrameLoop& loop() const { return loop_; }

 private:
  using Clock = std::chrono::steady_clock;

  render::FrameReport drawWith(bool webGl, const render::View& view);
  void openContext();
  /// Throws Refusal unless WebGL draws a small picture of the model as the rasteriser does.
  void examine();
  void closeContext();
  /// There will be no context, so the tree gets its memory.
  void giveUpWebGl();

  Box bounds_;
  Choice choice_;
  std::uint64_t ringBytes_;
  std::optional<webgl::Device> device_;
  /// Absent while a context is open, and if there will be none.
  std::optional<Clock::time_point> openAt_;
  Clock::duration pauseAfterLoss_ = std::chrono::milliseconds(500);
  bool drawn_ = false;
  bool withWebGl_ = false;
  render::FrameLoop loop_;
  paging::Pager* pager_ = nullptr;
  MotionPace pace_;
  std::vector<std::int32_t> pixels_;
};

}  // namespace gangway::viewer::web
