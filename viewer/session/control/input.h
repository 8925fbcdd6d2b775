#pragma once

#include <glm/vec2.hpp>

namespace gangway::viewer::inline session {

/// What a key does for as long as it is down.
enum class Motion { kAhead, kBack, kLeft, kRight, kUp, kDown, kTurnLeft, kTurnRight, kHurry };

enum class Button { kLeft, kMiddle, kRight };

/// Right and up from the middle of the picture, in picture heights, so that it holds for any size of window.
using Cursor = glm::dvec2;

struct Press {
  Button button;
  Cursor cursor;
  bool shift = false;
};
/// The cursor has moved while a button is down.
struct Drag {
  Cursor cursor;
};
struct DoubleClick {
  Cursor cursor;
};
struct Scroll {
  /// Positive away from the user.
  double notches;
  Cursor cursor;
};

}  // namespace gangway::viewer::inline session
