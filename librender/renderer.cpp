#include "librender/renderer.h"

#include <algorithm>
#include <cassert>

#include "formats/store.h"
#include "libpage/motion.h"
#include "librender/cull/eyes.h"
#include "librender/cull/item_buffer.h"
#include "librender/cull/methods.h"
#include "librender/cull/reference/reference_culler.h"
#include "librender/draw/polish_schedule.h"
#include "librender/draw/screen.h"
#include "librender/paged_tree.h"
#include "librender/remote/methods.h"
#include "librender/remote/remote_culler.h"
#include "librender/remote/remote_references.h"
#include "librender/remote/servers.h"
#include "librender/stopwatch.h"

namespace gangway {
namespace {

/// How far ahead prefetching looks.
constexpr double kPredictedFrames = 8;

}  // namespace

struct Renderer::State {
  State(const Store& from, GlContext& current, RenderOptions given)
      : store(from),
        context(current),
        options(std::move(given)),
        shading(from.manifest()),
        screen(from.grid(), shading, options.eyeDistanceMetres) {
    useMode(options.cull.mode);
    if (Servers* servers = culler->servers()) servers->meet();
  }

  /// Changes nothing if it throws.
  void useMode(CullMode wanted) {
    CullOptions next = options.cull;
    next.mode = wanted;
    const std::size_t servers = serversFor(next, options.remote.servers.size());
    const bool served = servers > 0 && !next.usesReferences();
    if (!served) next.mode = resolve(wanted);
    // The method that runs here and is conservative. Beside servers and labels it must draw from the pool.
    CullOptions local = next;
    if (served || next.usesLabels()) local = {CullMode::kHzb};
    const std::uint64_t referenceBytes = next.usesReferences() && servers == 0 ? options.memoryBytes / 2 : 0;

    std::unique_ptr<Culler> nextCuller = served
                                             ? createRemoteCuller(next, options.remote, store.geometryHash(), context)
                                             : createCuller(local, context, shading);
    if (next.usesReferences()) {
      std::unique_ptr<ReferencePipes> pipes =
          servers > 0 ? createRemoteReferences(options.remote, servers, store.geometryHash())
                      : createLocalReferences(store, shading, context, next.references, referenceBytes);
      nextCuller = createReferenceCuller(next, std::move(pipes), std::move(nextCuller));
    }
    const PagedTree::Keeping keeping = PagedTree::keepingFor(local.mode);
    const std::uint64_t treeBytes = options.memoryBytes - referenceBytes;
    std::unique_ptr<PagedTree> nextTree;
    if (!tree || tree->keeping() != keeping || tree->pager().budgetBytes() != treeBytes)
      nextTree = std::make_unique<PagedTree>(store, shading, keeping, treeBytes);

    culler = std::move(nextCuller);
    if (nextTree) tree = std::move(nextTree);
    cull = next;
    for (FrameReport& frame : inFlight) startCulling(frame);
  }

  [[nodiscard]] CullMode mode() const {
    return cull.mode == CullMode::kAuto ? modeOf(culler->servers()->method()) : cull.mode;
  }

  [[nodiscard]] View drawnView(const FrameReport& frame) const {
    return screen.fit(passOf(frame.view, frame.polishPass));
  }

  void startCulling(FrameReport& frame) {
    Stopwatch watch;
    const View view = drawnView(frame).culling();
    culler->submit(tree->select(view, frame.inMotion ? culler->followMotion(view, motion) : RefineRule()));
    frame.selectMs += watch.lapMs();
  }

  /// Takes the frame's visible set, tells the pager what it lacks, and reports how good it is.
  VisibleSet finishCulling(FrameReport& frame, Patience patience, bool prefetch) {
    VisibleSet set = culler->take(patience);
    Stopwatch watch;
    frame.occludersMs += set.occludersMs;
    frame.cullMs += set.cullMs;
    frame.exact = set.exact && set.cut->view == drawnView(frame).culling();
    frame.fallback = set.fallback;
    frame.errorPixels = 0;
    bool outdated = false;
    for (const std::uint32_t index : set.cut->drawOrder) {
      const CutEntry& entry = set.cut->entries[index];
      if (set.seen[index] == 0) continue;
      const bool spared = !entry.coarse && entry.errorPixels > set.cut->view.errorPixels;
      if (spared) frame.exact = false;
      frame.errorPixels = std::max(frame.errorPixels, spared ? 0 : entry.errorPixels);
      outdated = outdated || (entry.coarse && (entry.node->below || entry.node->page->evicted));
    }

    Selector& selector = tree->selector();
    const std::vector<Wish> needed = selector.noteSeen(*set.cut, set.seen);
    std::vector<Wish> expected;
    if (prefetch && !(set.survey && set.survey->hasPictures()))
      expected =
          selector.expect(tree->pager().root(), screen.fit(frame.view).culling(), motion.predict(kPredictedFrames));
    const PlanOutcome outcome = tree->plan(frame.view, needed, expected);
    frame.loading = outcome.pending || outdated;
    frame.starved = outcome.starved || (set.survey && set.survey->starved());
    frame.selectMs += watch.lapMs();
    return set;
  }

  /// Waits for what the frame lacks, and culls it again. Nothing may be in flight.
  void cullAgain(FrameReport& frame, VisibleSet& set, bool prefetch) {
    set = {};
    culler->discard();
    Stopwatch watch;
    tree->pager().waitForNeeded();
    frame.waitMs += watch.lapMs();
    if (!prefetch) tree->selector().forgetLevels();
    startCulling(frame);
    set = finishCulling(frame, Patience::kWait, prefetch);
  }

  void show(FrameReport& frame, const VisibleSet& set) {
    Stopwatch watch;
    frame.triangles = screen.draw(set, drawnView(frame));
    frame.objects = set.objects;
    frame.drawMs = watch.lapMs();
    if (set.survey) {
      culler->noteDrawn(frame.selectMs + frame.cullMs + frame.drawMs);
      frame.references = {set.survey->ms(), set.surveyAgeMs + frame.drawMs};
    }
    if (!options.findExact) return;
    if (!items) items.emplace();
    for (const VisibleSet& eye : divided(set)) {
      const ExactVisibility own = items->measure(eye);
      frame.visibility = frame.visibility && eye.cut->view.eye == Eye::kRight ? *frame.visibility + own : own;
    }
    frame.visibilityMs = watch.lapMs();
  }

  const Store& store;
  GlContext& context;
  RenderOptions options;
  /// As in use. Its mode is kAuto only if servers choose it.
  CullOptions cull;
  Shading shading;
  std::unique_ptr<PagedTree> tree;
  MotionPredictor motion;
  Screen screen;
  std::optional<ItemBuffer> items;
  std::unique_ptr<Culler> culler;
  View submittedView;
  std::deque<FrameReport> inFlight;
  PolishSchedule polish;
};

Renderer::Renderer(const Store& store, GlContext& context, const RenderOptions& options)
    : state_(std::make_unique<State>(store, context, options)) {}

Renderer::~Renderer() = default;

void Renderer::submit(const View& view) {
  state_->motion.observe(view.culling().camera);
  FrameReport& frame = state_->inFlight.emplace_back(FrameReport{view, std::chrono::steady_clock::now()});
  frame.polishPass = state_->polish.next(view);
  frame.inMotion = std::exchange(state_->submittedView, view) != view;
  state_->startCulling(frame);
}

int Renderer::framesInFlight() const { return static_cast<int>(state_->inFlight.size()); }
int Renderer::pipelineDepth() const { return state_->culler->depth(); }

FrameReport Renderer::draw(Patience patience) {
  State& state = *state_;
  assert(!state.inFlight.empty());
  FrameReport frame = std::move(state.inFlight.front());
  state.inFlight.pop_front();
  VisibleSet set = state.finishCulling(frame, patience, true);
  if (patience == Patience::kWait && frame.loading) {
    while (frame.loading) state.cullAgain(frame, set, true);
    for (FrameReport& later : state.inFlight) state.startCulling(later);
  }
  if (frame.loading && !frame.inMotion) state.culler->standIn(set);
  frame.exact = frame.exact && set.exact;
  state.show(frame, set);
  frame.polishing = state.polish.noteDrawn(frame.view, frame.polishPass, frame.exact && !frame.loading);
  return frame;
}

FrameReport Renderer::drawStill(const View& view) {
  State& state = *state_;
  assert(state.inFlight.empty());
  FrameReport frame{view, std::chrono::steady_clock::now()};
  VisibleSet set;
  // A method that takes its occluders from the frame before needs one pass to find them.
  if (state.mode() == CullMode::kHzb || state.mode() == CullMode::kSwitch || state.cull.usesLabels())
    state.cullAgain(frame, set, false);
  state.polish = {};
  const int passes = passesOf(view.polish);
  for (int pass = std::min(passes, 1); pass <= passes; ++pass) {
    frame.polishPass = pass;
    do {
      state.cullAgain(frame, set, false);
    } while (frame.loading || !frame.exact);
    state.show(frame, set);
  }
  return frame;
}

void Renderer::leaveOutTime(double ms) {
  const std::chrono::duration<double, std::milli> time(ms);
  state_->culler->leaveOutTime(std::chrono::duration_cast<std::chrono::steady_clock::duration>(time));
}

double Renderer::timeFloorMs(glm::ivec2 sizePixels) {
  Stopwatch watch;
  state_->screen.drawFloor(sizePixels);
  return watch.lapMs();
}

ColourImage Renderer::readColour() const { return state_->screen.readColour(); }

DepthImage Renderer::readDepth() const { return state_->screen.readDepth(); }

std::optional<glm::dvec3> Renderer::pointAt(glm::ivec2 pixel) const { return state_->screen.pointAt(pixel); }

void Renderer::copyToWindow(glm::ivec2 windowPixels, glm::ivec2 cornerPixels) const {
  state_->screen.copyToWindow(windowPixels, cornerPixels);
}

std::optional<double> Renderer::eyeDistanceMetres() const { return state_->options.eyeDistanceMetres; }

void Renderer::setCullMode(CullMode mode) { state_->useMode(mode); }
CullMode Renderer::cullMode() const { return state_->mode(); }

bool Renderer::approximate() const { return state_->cull.approximate(); }

RemoteStatus Renderer::remoteStatus() const {
  const Servers* servers = state_->culler->servers();
  return servers != nullptr ? servers->status() : RemoteStatus{};
}

NetworkUse Renderer::networkUse() const {
  const Servers* servers = state_->culler->servers();
  return servers != nullptr ? servers->networkUse() : NetworkUse{};
}

std::string Renderer::deviceName() const { return glDeviceName(); }

MemoryUse Renderer::memoryUse() const {
  const Pager& pager = state_->tree->pager();
  const Footprint more = state_->culler->footprint();
  return {state_->options.memoryBytes, pager.chargedBytes() + more.bytes, pager.peakBytes() + more.peakBytes,
          state_->store.readBytes()};
}

std::vector<std::string> Renderer::damage() const {
  std::set<std::string> damage = state_->tree->pager().damage();
  damage.merge(state_->culler->footprint().damage);
  return {damage.begin(), damage.end()};
}

}  // namespace gangway
