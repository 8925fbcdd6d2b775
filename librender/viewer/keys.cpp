#include "librender/viewer/keys.h"

#include <GLFW/glfw3.h>

#include <array>
#include <map>

namespace gangway {
namespace {

/// With these down, a key is a shortcut, which may well be the desktop's.
constexpr int kShortcutModifiers = GLFW_MOD_CONTROL | GLFW_MOD_ALT | GLFW_MOD_SUPER;

template <class Meaning>
std::optional<Meaning> lookUp(const std::map<int, Meaning>& meanings, int key, int modifiers) {
  const auto found = meanings.find(key);
  if (found == meanings.end() || (modifiers & kShortcutModifiers) != 0) return std::nullopt;
  return found->second;
}

}  // namespace

std::optional<Action> actionOf(int key, int modifiers) {
  static const std::map<int, Action> kActions{{GLFW_KEY_1, Action::kOrbit},
                                              {GLFW_KEY_2, Action::kFly},
                                              {GLFW_KEY_3, Action::kWalk},
                                              {GLFW_KEY_F, Action::kFrameAll},
                                              {GLFW_KEY_HOME, Action::kGoToStart},
                                              {GLFW_KEY_EQUAL, Action::kFaster},
                                              {GLFW_KEY_KP_ADD, Action::kFaster},
                                              {GLFW_KEY_MINUS, Action::kSlower},
                                              {GLFW_KEY_KP_SUBTRACT, Action::kSlower},
                                              {GLFW_KEY_R, Action::kRecord},
                                              {GLFW_KEY_P, Action::kPlay},
                                              {GLFW_KEY_PERIOD, Action::kNextCamera},
                                              {GLFW_KEY_COMMA, Action::kPreviousCamera},
                                              {GLFW_KEY_F12, Action::kScreenshot},
                                              {GLFW_KEY_F3, Action::kToggleFigures},
                                              {GLFW_KEY_H, Action::kToggleHelp},
                                              {GLFW_KEY_F1, Action::kToggleHelp},
                                              {GLFW_KEY_SLASH, Action::kToggleHelp},
                                              {GLFW_KEY_ESCAPE, Action::kCancel}};
  // Here the letter matters, and not its place.
  const char* letter = key == GLFW_KEY_UNKNOWN ? nullptr : glfwGetKeyName(key, 0);
  const bool isQ = key == GLFW_KEY_Q || (letter != nullptr && std::string_view(letter) == "q");
  if (isQ && (modifiers & GLFW_MOD_CONTROL) != 0) return Action::kQuit;
  return lookUp(kActions, key, modifiers);
}

std::optional<Motion> motionOf(int key, int modifiers) {
  static const std::map<int, Motion> kMotions{{GLFW_KEY_W, Motion::kAhead},
                                              {GLFW_KEY_UP, Motion::kAhead},
                                              {GLFW_KEY_S, Motion::kBack},
                                              {GLFW_KEY_DOWN, Motion::kBack},
                                              {GLFW_KEY_A, Motion::kLeft},
                                              {GLFW_KEY_D, Motion::kRight},
                                              {GLFW_KEY_E, Motion::kUp},
                                              {GLFW_KEY_PAGE_UP, Motion::kUp},
                                              {GLFW_KEY_Q, Motion::kDown},
                                              {GLFW_KEY_PAGE_DOWN, Motion::kDown},
                                              {GLFW_KEY_LEFT, Motion::kTurnLeft},
                                              {GLFW_KEY_RIGHT, Motion::kTurnRight},
                                              {GLFW_KEY_LEFT_SHIFT, Motion::kHurry},
                                              {GLFW_KEY_RIGHT_SHIFT, Motion::kHurry}};
  return lookUp(kMotions, key, modifiers);
}

std::span<const HelpRow> helpRows() {
  static constexpr auto kRows = std::to_array<HelpRow>({
      {"Mouse"},
      {"Left drag", "Orbit the point under the cursor. Fly, walk: look around"},
      {"Right drag", "Look around"},
      {"Middle drag", "Pan. In orbit, Shift and left drag does too"},
      {"Wheel", "Zoom toward the cursor. Fly, walk: change speed"},
      {"Double click", "Go toward that point. Walk: stand on it"},
      {"Moving"},
      {"1  2  3", "Orbit, fly, walk"},
      {"W A S D, arrows", "Move and turn. Shift hurries"},
      {"E  Q", "Up, down"},
      {"+  -", "Faster, slower"},
      {"F, Home", "Frame the whole model, go back to the start"},
      {"Other"},
      {"R", "Start recording a path, or stop and save it"},
      {"P", "Play the path, or pause it"},
      {"<  >", "Go to the path's previous or next camera"},
      {"F12", "Save a screenshot"},
      {"F3", "Show or hide the figures"},
      {"H, F1", "Show or hide this help"},
      {"Esc", "Close the help, or stop playing or recording"},
      {"Ctrl+Q", "Quit"},
  });
  return kRows;
}

}  // namespace gangway
