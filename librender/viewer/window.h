#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>

#include "librender/gl/context.h"
#include "librender/viewer/control/input.h"

struct GLFWwindow;

namespace gangway {

/// A window with its GL context. Use it on the main thread, and make only one at a time.
class Window {
 public:
  /// Leaves the context current, with the GL functions loaded. Throws NoWindow.
  Window(const std::string& title, glm::ivec2 sizePixels);
  Window(const Window&) = delete;
  Window& operator=(const Window&) = delete;
  ~Window();

  [[nodiscard]] GlContext& context();
  [[nodiscard]] GLFWwindow* handle() const;
  /// Zero while it is minimised.
  [[nodiscard]] glm::ivec2 sizePixels() const;
  /// How much larger than usual the display wants text to be.
  [[nodiscard]] float textScale() const;

  /// Sleeps until something happens to the window, or until the timeout. Closing it comes as Action::kQuit.
  [[nodiscard]] Input waitForInput(std::optional<double> timeoutSeconds);
  void swapBuffers();

 private:
  class Library;
  class Context;

  struct Click {
    double seconds;
    Cursor cursor;
  };

  void listen();
  void onKey(int key, int action, int modifiers);
  void onButton(int button, int action, int modifiers);
  void onCursor(const glm::dvec2& position);

  std::unique_ptr<Library> library_;
  std::unique_ptr<Context> context_;
  Input input_;
  std::map<int, Motion> motionByHeldKey_;
  std::optional<int> draggingButton_;
  std::optional<Click> lastClick_;
  /// As of the event being handled. After a slow frame, the real cursor may be far ahead of it.
  Cursor cursor_{0, 0};
};

}  // namespace gangway
