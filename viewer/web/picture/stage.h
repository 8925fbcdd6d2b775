#pragma once

#include "libbase/caller_executor.h"
#include "viewer/web/picture/easel.h"
#include "viewer/web/picture/helm.h"

namespace gangway::viewer::web {

/// Decides when to draw, and how finely. Its worker calls `tick` after other calls, when bytes arrive, and when the
/// last event `frame` has said that it is due.
class Stage {
 public:
  /// `store` must outlive it. Throws as reading it does.
  Stage(const Store& store, const Call& open);

  /// It must outlive `commands`.
  void addTo(Commands& commands);

 private:
  using Clock = std::chrono::steady_clock;

  void tick();
  /// False if nothing has been loaded.
  bool load(Clock::duration allowance);
  [[nodiscard]] render::View viewAt(Clock::time_point now) const;
  [[nodiscard]] std::optional<Clock::time_point> dueAfter(Clock::time_point now) const;
  [[nodiscard]] std::optional<glm::dvec3> pointAt(const Cursor& cursor) const;
  [[nodiscard]] bool isResting(Clock::time_point now) const;
  void report(double ms, Clock::time_point now);

  CallerExecutor executor_;
  render::Shading shading_;
  render::ModelAccess model_;
  LooksReceiver looks_;
  Easel easel_;
  glm::ivec2 sizePixels_;
  bool polished_;
  Helm helm_;

  std::optional<render::FrameReport> shown_;
  /// The surface in the middle of the picture.
  std::optional<glm::dvec3> middle_;
  /// Pages may have arrived that the picture lacks.
  bool outdated_ = false;
  /// Since when the picture has been newer than the page's.
  std::optional<Clock::time_point> unsentSince_;
  /// The page no longer has the picture.
  bool lost_ = false;
  /// The camera has been put somewhere, which is no movement.
  bool jumped_ = false;
  bool wasUnderWay_ = false;
  Clock::time_point ticked_;
  /// When the picture last moved by the user's hand, and when its camera last changed in any way.
  std::optional<Clock::time_point> moved_;
  std::optional<Clock::time_point> travelled_;
};

}  // namespace gangway::viewer::web
