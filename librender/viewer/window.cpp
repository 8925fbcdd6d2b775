#include "librender/viewer/window.h"

#include <GLFW/glfw3.h>
#include <fmt/core.h>

#include <glm/geometric.hpp>
#include <utility>

#include "librender/viewer/keys.h"
#include "librender/viewer/no_window.h"

namespace gangway {
namespace {

constexpr double kDoubleClickSeconds = 0.4;
constexpr double kDoubleClickHeights = 0.008;

std::string lastError() {
  const char* description = nullptr;
  glfwGetError(&description);
  return description != nullptr ? description : "no cause given";
}

Window& ownerOf(GLFWwindow* handle) { return *static_cast<Window*>(glfwGetWindowUserPointer(handle)); }

}  // namespace

class Window::Library {
 public:
  Library() {
    if (glfwInit() == GLFW_FALSE) throw NoWindow(fmt::format("there is no display ({})", lastError()));
  }
  Library(const Library&) = delete;
  Library& operator=(const Library&) = delete;
  ~Library() { glfwTerminate(); }
};

/// In GLFW every context has a window. That of another pipe is never shown.
class Window::Context final : public GlContext {
 public:
  Context(const std::string& title, glm::ivec2 sizePixels, GLFWwindow* shareWith) {
    glfwWindowHint(GLFW_CONTEXT_VERSION_MAJOR, 4);
    glfwWindowHint(GLFW_CONTEXT_VERSION_MINOR, 5);
    glfwWindowHint(GLFW_OPENGL_PROFILE, GLFW_OPENGL_CORE_PROFILE);
    // The renderer has a depth buffer of its own.
    glfwWindowHint(GLFW_DEPTH_BITS, 0);
    glfwWindowHint(GLFW_STENCIL_BITS, 0);
    glfwWindowHint(GLFW_ALPHA_BITS, 0);
    glfwWindowHint(GLFW_VISIBLE, GLFW_FALSE);
    glfwWindowHintString(GLFW_X11_CLASS_NAME, "gangway");
    glfwWindowHintString(GLFW_X11_INSTANCE_NAME, "gangway");
    handle_ = glfwCreateWindow(sizePixels.x, sizePixels.y, title.c_str(), nullptr, shareWith);
    if (handle_ == nullptr)
      throw NoWindow(fmt::format("the display offers no OpenGL 4.5 ({}), though LIBGL_ALWAYS_SOFTWARE=1 may give it",
                                 lastError()));
  }
  Context(const Context&) = delete;
  Context& operator=(const Context&) = delete;
  ~Context() override { glfwDestroyWindow(handle_); }

  void makeCurrent() override { glfwMakeContextCurrent(handle_); }
  void release() override { glfwMakeContextCurrent(nullptr); }
  std::unique_ptr<GlContext> createShared() override { return std::make_unique<Context>("", glm::ivec2(1), handle_); }

  [[nodiscard]] GLFWwindow* handle() const { return handle_; }

 private:
  GLFWwindow* handle_;
};

Window::Window(const std::string& title, glm::ivec2 sizePixels)
    : library_(std::make_unique<Library>()), context_(std::make_unique<Context>(title, sizePixels, nullptr)) {
  context_->makeCurrent();
  loadGl(glfwGetProcAddress);
  glfwSwapInterval(1);
  listen();
  glfwShowWindow(handle());
  glm::dvec2 position(0);
  glfwGetCursorPos(handle(), &position.x, &position.y);
  onCursor(position);
}

Window::~Window() = default;

GlContext& Window::context() { return *context_; }

GLFWwindow* Window::handle() const { return context_->handle(); }

glm::ivec2 Window::sizePixels() const {
  glm::ivec2 size(0);
  if (glfwGetWindowAttrib(handle(), GLFW_ICONIFIED) == GLFW_FALSE) glfwGetFramebufferSize(handle(), &size.x, &size.y);
  return size;
}

float Window::textScale() const {
  float scale = 1;
  glfwGetWindowContentScale(handle(), nullptr, &scale);
  return scale;
}

Input Window::waitForInput(std::optional<double> timeoutSeconds) {
  // GLFW also handles events inside other calls, so some may be here already.
  const bool pending = !input_.events.empty() || input_.exposed;
  if (pending || (timeoutSeconds && *timeoutSeconds <= 0)) {
    glfwPollEvents();
  } else if (timeoutSeconds) {
    glfwWaitEventsTimeout(*timeoutSeconds);
  } else {
    glfwWaitEvents();
  }
  for (const auto& [key, motion] : motionByHeldKey_) input_.motions.insert(motion);
  return std::exchange(input_, {});
}

void Window::swapBuffers() { glfwSwapBuffers(handle()); }

void Window::listen() {
  glfwSetWindowUserPointer(handle(), this);
  glfwSetKeyCallback(handle(), [](GLFWwindow* window, int key, int /*scancode*/, int action, int modifiers) {
    ownerOf(window).onKey(key, action, modifiers);
  });
  glfwSetMouseButtonCallback(handle(), [](GLFWwindow* window, int button, int action, int modifiers) {
    ownerOf(window).onButton(button, action, modifiers);
  });
  glfwSetCursorPosCallback(handle(), [](GLFWwindow* window, double x, double y) { ownerOf(window).onCursor({x, y}); });
  glfwSetScrollCallback(handle(), [](GLFWwindow* window, double /*sideways*/, double notches) {
    Window& self = ownerOf(window);
    if (notches != 0) self.input_.events.emplace_back(Scroll{notches, self.cursor_});
  });
  glfwSetWindowRefreshCallback(handle(), [](GLFWwindow* window) { ownerOf(window).input_.exposed = true; });
  glfwSetWindowCloseCallback(handle(),
                             [](GLFWwindow* window) { ownerOf(window).input_.events.emplace_back(Action::kQuit); });
}

void Window::onKey(int key, int action, int modifiers) {
  if (action == GLFW_RELEASE) motionByHeldKey_.erase(key);
  if (action != GLFW_PRESS) return;
  if (const std::optional<Action> meaning = actionOf(key, modifiers)) input_.events.emplace_back(*meaning);
  if (const std::optional<Motion> motion = motionOf(key, modifiers)) {
    motionByHeldKey_[key] = *motion;
    input_.motions.insert(*motion);
  }
}

void Window::onButton(int button, int action, int modifiers) {
  if (action == GLFW_RELEASE && button == draggingButton_) draggingButton_.reset();
  if (action != GLFW_PRESS || button > GLFW_MOUSE_BUTTON_MIDDLE) return;
  const bool left = button == GLFW_MOUSE_BUTTON_LEFT;
  if (left && lastClick_ && glfwGetTime() - lastClick_->seconds < kDoubleClickSeconds) {
    input_.events.emplace_back(DoubleClick{cursor_});
    lastClick_.reset();
    return;
  }
  if (left) lastClick_ = Click{glfwGetTime(), cursor_};
  draggingButton_ = button;
  const Button which = left ? Button::kLeft : button == GLFW_MOUSE_BUTTON_RIGHT ? Button::kRight : Button::kMiddle;
  input_.events.emplace_back(Press{which, cursor_, (modifiers & GLFW_MOD_SHIFT) != 0});
}

void Window::onCursor(const glm::dvec2& position) {
  glm::ivec2 size(0);
  glfwGetWindowSize(handle(), &size.x, &size.y);
  if (size.y <= 0) return;
  const glm::dvec2 fromMiddle = position + 0.5 - glm::dvec2(size) / 2.0;
  cursor_ = glm::dvec2(fromMiddle.x, -fromMiddle.y) / static_cast<double>(size.y);
  if (lastClick_ && glm::distance(lastClick_->cursor, cursor_) > kDoubleClickHeights) lastClick_.reset();
  if (draggingButton_) input_.events.emplace_back(Drag{cursor_});
}

}  // namespace gangway
