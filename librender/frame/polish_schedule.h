#pragma once

#include <algorithm>

#include "librender/frame/view.h"

namespace gangway::render::inline frame {

/// How many frames a polish takes.
[[nodiscard]] int passesOf(const Polish& polish);

/// `view` for one pass of its polish. All but the last are shifted by a fraction of a pixel, for anti-aliasing.
[[nodiscard]] View passOf(View view, int pass);

/// Edge lines keep their weight on a dense screen and in a large print.
[[nodiscard]] constexpr int edgeLinePixels(int heightPixels) { return std::max((heightPixels + 400) / 1080, 1); }

/// Says which frames polish: those that follow a finished, plain frame of the same view.
class PolishSchedule {
 public:
  /// The pass to draw when `view` is asked for. 0 is a plain frame.
  [[nodiscard]] int next(const View& view);
  /// Call it when that pass is drawn. Returns true if polish is still to come.
  bool noteDrawn(const View& view, int pass, bool finished);

 private:
  View last_;
  bool settled_ = false;
  int pass_ = 0;
};

}  // namespace gangway::render::inline frame
