#pragma once

#include <chrono>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "libbase/image/image.h"
#include "librender/cull_options.h"
#include "librender/frame/exact_visibility.h"
#include "librender/frame/view.h"
#include "librender/methods/remote/remote_options.h"

namespace gangway {

class GlContext;
class Store;

struct RenderOptions {
  CullOptions cull;
  /// For geometry, in main and graphics memory together.
  std::uint64_t memoryBytes = std::uint64_t{1} << 30;
  RemoteOptions remote;
  /// Finds each frame's exact visibility, which takes longer than the frame.
  bool findExact = false;
  /// With this, a picture's left half is from the left eye and its right half from the right. The eyes look in
  /// parallel.
  std::optional<double> eyeDistanceMetres;
};

/// What a frame found of the viewpoint cell that its eye is in.
struct CellVisit {
  std::uint32_t index = 0;
  /// The frame before was in another cell.
  bool crossed = false;
  /// All of the cell's data was in memory when the frame was submitted.
  bool loaded = false;
  /// Some that was not is on its way.
  bool awaited = false;
};

struct FrameReport {
  /// The view that was drawn, and when it was submitted.
  View view;
  std::chrono::steady_clock::time_point submitted;
  /// Sent to the display pipe.
  std::uint64_t triangles = 0;
  std::uint64_t objects = 0;
  /// The largest error of any visible node. Above the view's error, the frame is unrefined.
  float errorPixels = 0;
  /// Chunks that would refine this view are on their way: drawing it again later gives a better picture.
  bool loading = false;
  /// The budget has no room for chunks that this view needs.
  bool starved = false;
  /// Why chunks that this view needs cannot be read for now. Drawing it again, a second or more later, tries again.
  std::optional<std::string> readFailure;
  /// False if culling may have removed something visible, or spared detail. Drawing the same view until it is true
  /// mends that.
  bool exact = true;
  /// The view's polish is unfinished: drawing it again adds to it.
  bool polishing = false;
  int polishPass = 0;
  /// A server, a reference pipe or a cell should have served it, but it is an ordinary frame that was culled here.
  bool fallback = false;
  /// With `cells` and `hom`, on a store that has them.
  std::optional<CellVisit> cell;
  /// Its view is not that of the frame before.
  bool inMotion = false;
  /// With RenderOptions::findExact.
  std::optional<ExactVisibility> visibility;
  /// If it was drawn from references: the pipes' own time for the newest, and how long ago its camera was chosen.
  struct References {
    double ms = 0;
    double ageMs = 0;
  };
  std::optional<References> references;

  /// Each stage's own time. Stages of different frames may overlap.
  double selectMs = 0;
  double occludersMs = 0;
  double cullMs = 0;
  double drawMs = 0;
  double waitMs = 0;
  double visibilityMs = 0;

  [[nodiscard]] bool refined() const { return errorPixels <= view.errorPixels; }
};

struct MemoryUse {
  std::uint64_t budgetBytes = 0;
  std::uint64_t cacheBytes = 0;
  std::uint64_t cacheBytesPeak = 0;
  std::uint64_t readBytes = 0;
};

/// Turns views into pictures: select, cull, draw. `view`, `render` and `bench` all run this.
/// Use it on one thread, on which `context` is current throughout. It draws into a framebuffer of its own.
class Renderer {
 public:
  /// `store` and `context` must outlive it. Throws FileError if the store's root is damaged, and std::runtime_error if
  /// a server refuses it for good.
  Renderer(const Store& store, GlContext& context, const RenderOptions& options);
  ~Renderer();

  /// Starts a frame. Frames are drawn in the order in which they were submitted.
  void submit(const View& view);
  /// Submitted, and not yet drawn.
  [[nodiscard]] int framesInFlight() const;
  /// How many frames to keep in flight for the stages to overlap. 1 if the mode adds no latency.
  [[nodiscard]] int pipelineDepth() const;
  /// Draws the oldest frame in flight, and returns when the picture is finished.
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
  void setCullMode(CullMode mode);
  /// The mode in use, never kAuto.
  [[nodiscard]] CullMode cullMode() const;
  /// In this mode, a frame in motion may lack what is visible.
  [[nodiscard]] bool approximate() const;
  /// Why the mode in use cannot do its job, with the remedy: `cells` on a store that has none, for one.
  [[nodiscard]] std::optional<std::string> modeWarning() const;
  /// It may change while nothing is drawn.
  [[nodiscard]] RemoteStatus remoteStatus() const;
  /// GL's name for the device.
  [[nodiscard]] std::string deviceName() const;
  [[nodiscard]] MemoryUse memoryUse() const;
  /// Since the mode was set.
  [[nodiscard]] NetworkUse networkUse() const;
  /// A message for each damaged chunk found so far, and for each failure to read that outlasted a frame that waited.
  /// Their parents were drawn in their place.
  [[nodiscard]] std::vector<std::string> damage() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace gangway
