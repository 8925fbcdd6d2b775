#pragma once

#include <glm/vec2.hpp>
#include <set>
#include <variant>
#include <vector>

namespace gangway {

/// What a key does once, when it is pressed.
enum class Action {
  kOrbit,
  kFly,
  kWalk,
  kFrameAll,
  kGoToStart,
  kFaster,
  kSlower,
  kRecord,
  kPlay,
  kNextCamera,
  kPreviousCamera,
  kScreenshot,
  kToggleFigures,
  kToggleHelp,
  kCancel,
  kQuit,
};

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

using Event = std::variant<Action, Press, Drag, DoubleClick, Scroll>;

/// What the user has done since the last frame.
struct Input {
  std::vector<Event> events;
  /// Includes keys that went down and up again between two frames.
  std::set<Motion> motions;
  /// The window's contents were lost, and must be shown again.
  bool exposed = false;
};

}  // namespace gangway
