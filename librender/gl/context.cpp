#include "librender/gl/context.h"

#include <glad/gl.h>
// EGL's headers must follow glad's, and must not bring in X11's.
#define EGL_NO_X11
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <fmt/format.h>

#include <array>
#include <mutex>
#include <stdexcept>
#include <vector>

#include <algorithm>
#include "librender/gl/scene_lock.h"

namespace gangway::render::gl {
namespace {

/// EGL_NO_CONTEXT if the display cannot give one.
EGLContext createContext(EGLDisplay display, EGLContext shared) {
  constexpr std::array<EGLint, 7> kAttributes{
      EGL_CONTEXT_MAJOR_VERSION,           4,       EGL_CONTEXT_MINOR_VERSION, 5, EGL_CONTEXT_OPENGL_PROFILE_MASK,
      EGL_CONTEXT_OPENGL_CORE_PROFILE_BIT, EGL_NONE};
  eglBindAPI(EGL_OPENGL_API);
  return eglCreateContext(display, EGL_NO_CONFIG_KHR, shared, kAttributes.data());
}

class EglContext : public GlContext {
 public:
  EglContext(EGLDisplay display, EGLContext context) : display_(display), context_(context) {}
  EglContext(const EglContext&) = delete;
  EglContext& operator=(const EglContext&) = delete;
  ~EglContext() override {
    if (eglGetCurrentContext() == context_) EglContext::release();
    eglDestroyContext(display_, context_);
  }

  void makeCurrent() override {
    eglBindAPI(EGL_OPENGL_API);
    if (eglMakeCurrent(display_, EGL_NO_SURFACE, EGL_NO_SURFACE, context_) != EGL_TRUE) {
      throw std::runtime_error("the graphics driver cannot draw without a window; update it");
    }
    loadGl(eglGetProcAddress);
    // Every headless context is of one display, and so of one driver.
    static SceneLock scenes;
    scenes.enter();
  }
  void release() override {
    eglMakeCurrent(display_, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
    SceneLock::leave();
  }
  std::unique_ptr<GlContext> createShared() override {
    EGLContext shared = createContext(display_, context_);
    if (shared == EGL_NO_CONTEXT)
      throw std::runtime_error("the graphics driver gives no second context; use --cull cpu");
    return std::make_unique<EglContext>(display_, shared);
  }

 private:
  EGLDisplay display_;
  EGLContext context_;
};

/// Graphics cards come before the software device.
std::vector<EGLDeviceEXT> devices() {
  const auto query = reinterpret_cast<PFNEGLQUERYDEVICESEXTPROC>(eglGetProcAddress("eglQueryDevicesEXT"));
  std::vector<EGLDeviceEXT> found(16);
  EGLint count = 0;
  if (query != nullptr) query(static_cast<EGLint>(found.size()), found.data(), &count);
  found.resize(count);
  return found;
}

std::vector<EGLDisplay> displays() {
  std::vector<EGLDisplay> found;
  for (EGLDeviceEXT device : devices())
    found.push_back(eglGetPlatformDisplay(EGL_PLATFORM_DEVICE_EXT, device, nullptr));
  found.push_back(eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, nullptr, nullptr));
  return found;
}

/// The driver's name and the OpenGL that it has, if it has any.
std::string describeDriver(EGLDisplay display) {
  EGLContext handle = eglCreateContext(display, EGL_NO_CONFIG_KHR, EGL_NO_CONTEXT, nullptr);
  if (handle == EGL_NO_CONTEXT) return "";
  EglContext context(display, handle);
  if (eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, handle) != EGL_TRUE) return "";
  const auto getString = reinterpret_cast<const char* (*)(GLenum)>(eglGetProcAddress("glGetString"));
  return fmt::format("{} has OpenGL {}", getString(GL_RENDERER), getString(GL_VERSION));
}

}  // namespace

std::unique_ptr<GlContext> createHeadlessContext() {
  std::string tooOld;
  for (EGLDisplay display : displays()) {
    if (display == EGL_NO_DISPLAY || eglInitialize(display, nullptr, nullptr) != EGL_TRUE) continue;
    EGLContext handle = createContext(display, EGL_NO_CONTEXT);
    if (handle == EGL_NO_CONTEXT) {
      if (tooOld.empty()) tooOld = describeDriver(display);
      continue;
    }
    auto context = std::make_unique<EglContext>(display, handle);
    context->makeCurrent();
    return context;
  }
  if (!tooOld.empty()) {
    throw std::runtime_error(fmt::format(
        "{}, and gangway needs 4.5; update the driver, or install libgl1-mesa-dri to draw in software", tooOld));
  }
  throw std::runtime_error("no driver offers OpenGL 4.5 through EGL; install libegl-mesa0 and libgl1-mesa-dri");
}

bool mayHaveCard() {
  const auto query = reinterpret_cast<PFNEGLQUERYDEVICESTRINGEXTPROC>(eglGetProcAddress("eglQueryDeviceStringEXT"));
  const auto isSoftware = [query](EGLDeviceEXT device) {
    const char* extensions = query(device, EGL_EXTENSIONS);
    return extensions != nullptr &&
           std::string_view(extensions).find("EGL_MESA_device_software") != std::string_view::npos;
  };
  const std::vector<EGLDeviceEXT> all = devices();
  return all.empty() || query == nullptr || !std::ranges::all_of(all, isSoftware);
}

void loadGl(GlFunction (*findFunction)(const char* name)) {
  static std::mutex mutex;
  static bool loaded = false;
  const std::lock_guard lock(mutex);
  if (loaded) return;
  if (gladLoadGL(findFunction) < GLAD_MAKE_VERSION(4, 5)) {
    throw std::runtime_error("the graphics driver is older than OpenGL 4.5; update it, or set LIBGL_ALWAYS_SOFTWARE=1");
  }
  SceneLock::guardFunctions();
  loaded = true;
}

std::string glDeviceName() { return reinterpret_cast<const char*>(glGetString(GL_RENDERER)); }

bool isSoftwareDevice() {
  const std::string device = glDeviceName();
  const auto isDevice = [&](const char* name) { return device.find(name) != std::string::npos; };
  return std::ranges::any_of(std::array{"llvmpipe", "softpipe", "SWR", "SwiftShader"}, isDevice);
}

}  // namespace gangway::render::gl
