#pragma once

#include <functional>
#include <optional>
#include <span>

#include "librender/renderer.h"

namespace gangway::render {

struct PlayOptions {
  Patience patience = Patience::kNone;
  /// Follow a clock of this many cameras a second, skipping those that it is too late for.
  std::optional<double> rateHz;
  /// If set, it is called for each camera, with the picture that was shown for it. The clock stops meanwhile.
  std::function<void(std::size_t camera, const Picture&)> save;
};

struct PlayedFrame {
  FrameReport report;
  /// When it was finished, on a clock that starts with the first submission, and how long that was after its own.
  double finishedMs = 0;
  double latencyMs = 0;
};

/// Plays `views` as the viewer would, keeping the renderer's pipeline full.
[[nodiscard]] std::vector<PlayedFrame> play(Renderer& renderer, std::span<const View> views,
                                            const PlayOptions& options);

struct Spread {
  double mean = 0;
  double median = 0;
  double p99 = 0;
  double max = 0;
};

/// All zero if there are no values.
[[nodiscard]] Spread spreadOf(std::vector<double> values);

}  // namespace gangway::render
