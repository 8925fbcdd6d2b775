#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "libbase/image/image.h"
#include "librender/frame/frame_report.h"
#include "librender/frame/patience.h"
#include "librender/gl/context.h"
#include "librender/render_options.h"

namespace gangway::inline formats {
class Store;
}

namespace gangway::render {

struct MemoryUse {
  std::uint64_t budgetBytes = 0;
  std::uint64_t cacheBytes = 0;
  std::uint64_t cacheBytesPeak = 0;
  std::uint64_t readBytes = 0;
};

/// A FrameLoop, wired to the back end of a mode and to a GL context. `view`, `render` and `bench` all run this.
/// Use it on one thread, on which `context` is current throughout. It draws into a framebuffer of its own.
class Renderer {
 public:
  /// `store` and `context` must outlive it. Throws FileError if the store's root is damaged, and std::runtime_error if
  /// a server refuses it for good. If the driver refuses a shader of the mode, another draws, and `modeWarning` says
  /// so. That too is thrown if no mode is left that can `findExact`.
  Renderer(const Store& store, gl::GlContext& context, const RenderOptions& options);
  /// For pictures without a window. It opens a context of its own if its mode needs one, and throws as that does.
  Renderer(const Store& store, const RenderOptions& options);
  ~Renderer();

  /// Starts a frame. Frames are drawn in the order in which they were submitted.
  void submit(const View& view);
  /// Submitted, and not yet drawn.
  [[nodiscard]] int framesInFlight() const;
  /// How many frames to keep in flight for the stages to overlap. 1 if the mode adds no latency.
  [[nodiscard]] int pipelineDepth() const;
  /// Draws the oldest frame in flight. A graphics card may finish it later.
  FrameReport draw(Patience patience);

  /// Draws one exact, fully refined picture, which does not depend on earlier frames. Nothing may be in flight.
  FrameReport drawStill(const View& view);

  /// Says that a benchmark's clock has stood still for this long. Reference pipes worked on meanwhile, so what they saw
  /// is held back until they could have finished without that time.
  void leaveOutTime(double ms);

  /// Shades every pixel once, and returns the time that took: the floor under any frame's.
  double timeFloorMs(glm::ivec2 sizePixels);

  /// The last picture.
  [[nodiscard]] ColourImage readColour() const;
  [[nodiscard]] DepthImage readDepth() const;
  /// The opaque surface that the last picture shows at a pixel, counted from the bottom left.
  [[nodiscard]] std::optional<glm::dvec3> pointAt(glm::ivec2 pixel) const;
  /// Copies the last picture to a rectangle of the context's own framebuffer, which it leaves bound.
  void copyToWindow(glm::ivec2 windowPixels, glm::ivec2 cornerPixels = {0, 0}) const;

  /// Empty unless pictures are in stereo.
  [[nodiscard]] std::optional<double> eyeDistanceMetres() const;

  /// Frames in flight are culled again. The cache is emptied if the new mode keeps geometry elsewhere, as `cpu` does.
  /// Throws std::runtime_error, and changes nothing, if the driver cannot run that mode.
  void setCullMode(std::string_view mode);
  /// The mode in use, never "auto".
  [[nodiscard]] std::string_view cullMode() const;
  /// In this mode, a frame in motion may lack what is visible.
  [[nodiscard]] bool approximate() const;
  /// Why the mode in use cannot do its job, with the remedy: `cells` on a store that has none, for one.
  [[nodiscard]] std::optional<std::string> modeWarning() const;
  /// It may change while nothing is drawn.
  [[nodiscard]] remote::RemoteStatus remoteStatus() const;
  /// GL's name for the device, if it has a context.
  [[nodiscard]] std::string deviceName() const;
  [[nodiscard]] MemoryUse memoryUse() const;
  /// Since the mode was set.
  [[nodiscard]] remote::NetworkUse networkUse() const;
  /// A message for each damaged chunk found so far, and for each failure to read that outlasted a frame that waited.
  /// Their parents were drawn in their place.
  [[nodiscard]] std::vector<std::string> damage() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace gangway::render
