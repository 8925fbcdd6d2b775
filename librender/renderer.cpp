#include "librender/renderer.h"

#include <algorithm>
#include <cassert>

#include "formats/store.h"
#include "libpage/motion.h"
#include "librender/cull/cpu/cpu.h"
#include "librender/cull/frustum.h"
#include "librender/cull/hzb/hzb.h"
#include "librender/draw/display.h"
#include "librender/draw/keeper.h"
#include "librender/select/selector.h"
#include "librender/stopwatch.h"

namespace gangway {
namespace {

/// How far ahead prefetching looks.
constexpr double kPredictedFrames = 8;
/// Refining one node can hide or uncover another, so a budget that is too small could be refilled for ever. Once it has
/// been turned over this many times for one view, the picture stays as it is.
constexpr std::uint64_t kMostTurnovers = 3;

std::string glDeviceName() { return reinterpret_cast<const char*>(glGetString(GL_RENDERER)); }

/// A software driver shares the cores and pays dearly for each triangle, so it is worth finding the exact few that are
/// seen. A graphics card draws occluders faster than the cores could.
CullMode resolve(CullMode mode) {
  if (mode != CullMode::kAuto) return mode;
  const std::string device = glDeviceName();
  const auto isDevice = [&](const char* name) { return device.find(name) != std::string::npos; };
  return std::ranges::any_of(std::array{"llvmpipe", "softpipe", "SWR", "SwiftShader"}, isDevice) ? CullMode::kCpu
                                                                                                 : CullMode::kHzb;
}

std::unique_ptr<Culler> createCuller(CullMode mode, const HzbOptions& hzb, GlContext& context, const Shading& shading) {
  if (mode == CullMode::kNone) return createNullCuller();
  if (mode == CullMode::kFrustum) return createFrustumCuller();
  if (mode == CullMode::kHzb) return createHzbCuller(context, hzb);
  return createCpuCuller(shading);
}

}  // namespace

struct Renderer::State {
  State(const Store& from, GlContext& context, const RenderOptions& options)
      : store(from),
        mode(resolve(options.cull.mode)),
        shading(from.manifest()),
        keeper(mode == CullMode::kCpu ? GeometryKeeper::Place::kMainMemory : GeometryKeeper::Place::kGraphicsMemory,
               options.memoryBytes, shading),
        pager(from, options.memoryBytes, keeper),
        selector(from.grid(), mode == CullMode::kNone),
        culler(createCuller(mode, options.cull.hzb, context, shading)) {}

  void startCulling(FrameReport& frame) {
    Stopwatch watch;
    pager.collect();
    keeper.publish();
    culler->submit(selector.select(pager.root(), frame.view));
    frame.selectMs += watch.lapMs();
  }

  /// Takes the frame's visible set, tells the pager what it lacks, and reports how good it is.
  VisibleSet finishCulling(FrameReport& frame, bool prefetch) {
    VisibleSet set = culler->take();
    Stopwatch watch;
    frame.occludersMs += set.occludersMs;
    frame.cullMs += set.cullMs;
    frame.exact = set.exact && set.cut->view == frame.view;
    frame.errorPixels = 0;
    bool outdated = false;
    for (const std::uint32_t index : set.cut->drawOrder) {
      const CutEntry& entry = set.cut->entries[index];
      if (set.seen[index] == 0) continue;
      frame.errorPixels = std::max(frame.errorPixels, entry.errorPixels);
      outdated = outdated || (entry.coarse && (entry.node->below || entry.node->page->evicted));
    }

    if (plannedView != frame.view) evictedBeforeViewBytes = pager.evictedBytes();
    plannedView = frame.view;
    const bool mayEvict = (pager.evictedBytes() - evictedBeforeViewBytes) / kMostTurnovers < pager.budgetBytes();
    const std::vector<Wish> needed = selector.noteSeen(*set.cut, set.seen);
    std::vector<Wish> expected;
    if (prefetch) expected = selector.expect(pager.root(), frame.view, motion.predict(kPredictedFrames));
    const PlanOutcome outcome = pager.plan(needed, expected, mayEvict);
    frame.loading = outcome.pending || outdated;
    frame.starved = outcome.starved;
    frame.selectMs += watch.lapMs();
    return set;
  }

  /// Waits for what the frame lacks, and culls it again. Nothing may be in flight.
  void cullAgain(FrameReport& frame, VisibleSet& set, bool prefetch) {
    set = {};
    culler->discard();
    Stopwatch watch;
    pager.waitForNeeded();
    frame.waitMs += watch.lapMs();
    if (!prefetch) selector.forgetLevels();
    startCulling(frame);
    set = finishCulling(frame, prefetch);
  }

  void show(FrameReport& frame, const VisibleSet& set) {
    Stopwatch watch;
    frame.triangles = display.draw(set, Lens(frame.view, store.grid()));
    frame.objects = set.objects;
    frame.drawMs = watch.lapMs();
    shownView = frame.view;
  }

  const Store& store;
  CullMode mode;
  Shading shading;
  GeometryKeeper keeper;
  Pager pager;
  Selector selector;
  MotionPredictor motion;
  Display display;
  std::unique_ptr<Culler> culler;
  std::deque<FrameReport> inFlight;
  View shownView;
  View plannedView;
  std::uint64_t evictedBeforeViewBytes = 0;
};

Renderer::Renderer(const Store& store, GlContext& context, const RenderOptions& options)
    : state_(std::make_unique<State>(store, context, options)) {}

Renderer::~Renderer() = default;

void Renderer::submit(const View& view) {
  state_->motion.observe(view.camera);
  state_->startCulling(state_->inFlight.emplace_back(FrameReport{view, std::chrono::steady_clock::now()}));
}

int Renderer::framesInFlight() const { return static_cast<int>(state_->inFlight.size()); }
int Renderer::pipelineDepth() const { return state_->culler->depth(); }

FrameReport Renderer::draw(Patience patience) {
  State& state = *state_;
  assert(!state.inFlight.empty());
  FrameReport frame = std::move(state.inFlight.front());
  state.inFlight.pop_front();
  VisibleSet set = state.finishCulling(frame, true);
  if (patience == Patience::kWait && frame.loading) {
    while (frame.loading) state.cullAgain(frame, set, true);
    for (FrameReport& later : state.inFlight) state.startCulling(later);
  }
  state.show(frame, set);
  return frame;
}

FrameReport Renderer::drawStill(const View& view) {
  State& state = *state_;
  assert(state.inFlight.empty());
  FrameReport frame{view, std::chrono::steady_clock::now()};
  VisibleSet set;
  // A method that takes its occluders from the frame before needs one pass to find them.
  if (state.mode == CullMode::kHzb) state.cullAgain(frame, set, false);
  do {
    state.cullAgain(frame, set, false);
  } while (frame.loading || !frame.exact);
  state.show(frame, set);
  return frame;
}

double Renderer::timeFloorMs(glm::ivec2 sizePixels) {
  Stopwatch watch;
  state_->display.drawFloor(sizePixels);
  return watch.lapMs();
}

ColourImage Renderer::readColour() const { return state_->display.canvas().readColour(); }

DepthImage Renderer::readDepth() const {
  const Canvas& canvas = state_->display.canvas();
  return canvas.readDepth({{0, 0}, canvas.sizePixels() - 1});
}

std::optional<glm::dvec3> Renderer::pointAt(glm::ivec2 pixel) const {
  const Canvas& canvas = state_->display.canvas();
  if (PixelRect{pixel, pixel}.within({{0, 0}, canvas.sizePixels() - 1}).empty()) return {};
  const double depthMetres = canvas.readDepth({pixel, pixel}).pixels[0];
  if (depthMetres == 0) return {};
  const View& view = state_->shownView;
  const glm::dvec2 fromMiddle = glm::dvec2(pixel) + 0.5 - glm::dvec2(view.sizePixels) / 2.0;
  const glm::dvec3 ray(fromMiddle / double{Lens(view, state_->store.grid()).focalPixels}, 1);
  return view.camera.eye + axesOf(view.camera) * ray * depthMetres;
}

void Renderer::copyToWindow(glm::ivec2 windowPixels) const { state_->display.canvas().copyToWindow(windowPixels); }

CullMode Renderer::cullMode() const { return state_->mode; }
std::string Renderer::deviceName() const { return glDeviceName(); }

MemoryUse Renderer::memoryUse() const {
  const Pager& pager = state_->pager;
  return {pager.budgetBytes(), pager.chargedBytes(), pager.peakBytes(), state_->store.readBytes()};
}

std::vector<std::string> Renderer::damage() const {
  return {state_->pager.damage().begin(), state_->pager.damage().end()};
}

}  // namespace gangway
