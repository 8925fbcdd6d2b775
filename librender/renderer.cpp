#include "librender/renderer.h"

#include <algorithm>
#include <cassert>

#include "formats/store.h"
#include "libpage/motion.h"
#include "librender/cull/item_buffer.h"
#include "librender/cull/methods.h"
#include "librender/draw/display.h"
#include "librender/draw/polish_schedule.h"
#include "librender/paged_tree.h"
#include "librender/remote/remote_culler.h"
#include "librender/stopwatch.h"

namespace gangway {
namespace {

/// How far ahead prefetching looks.
constexpr double kPredictedFrames = 8;

View drawnView(const FrameReport& frame) { return passOf(frame.view, frame.polishPass); }

}  // namespace

struct Renderer::State {
  State(const Store& from, GlContext& current, RenderOptions given)
      : store(from),
        context(current),
        options(std::move(given)),
        shading(from.manifest()),
        display(from.grid(), shading) {
    useMode(options.cull.mode);
    if (remote != nullptr) remote->meetServers();
  }

  /// Changes nothing if it throws.
  void useMode(CullMode wanted) {
    CullOptions cull = options.cull;
    const bool served = RemoteCuller::serversFor(wanted, options.remote.servers.size()) > 0;
    cull.mode = served ? wanted : resolve(wanted);
    std::unique_ptr<Culler> next = served ? RemoteCuller::create(cull, options.remote, store.geometryHash(), context)
                                          : createCuller(cull, context, shading);
    const PagedTree::Keeping keeping = served ? PagedTree::Keeping{} : PagedTree::keepingFor(cull.mode);
    std::unique_ptr<PagedTree> nextTree;
    if (!tree || tree->keeping() != keeping)
      nextTree = std::make_unique<PagedTree>(store, shading, keeping, options.memoryBytes);
    culler = std::move(next);
    if (nextTree) tree = std::move(nextTree);
    remote = dynamic_cast<RemoteCuller*>(culler.get());
    localMode = cull.mode;
    for (FrameReport& frame : inFlight) startCulling(frame);
  }

  [[nodiscard]] CullMode mode() const { return remote != nullptr ? remote->mode() : localMode; }

  void startCulling(FrameReport& frame) {
    Stopwatch watch;
    culler->submit(tree->select(drawnView(frame).culling(), frame.inMotion ? culler->ruleInMotion() : RefineRule()));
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
    if (prefetch)
      expected = selector.expect(tree->pager().root(), frame.view.culling(), motion.predict(kPredictedFrames));
    const PlanOutcome outcome = tree->plan(frame.view, needed, expected);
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
    tree->pager().waitForNeeded();
    frame.waitMs += watch.lapMs();
    if (!prefetch) tree->selector().forgetLevels();
    startCulling(frame);
    set = finishCulling(frame, Patience::kWait, prefetch);
  }

  void show(FrameReport& frame, const VisibleSet& set) {
    Stopwatch watch;
    frame.triangles = display.draw(set, drawnView(frame));
    frame.objects = set.objects;
    frame.drawMs = watch.lapMs();
    if (!options.findExact) return;
    if (!items) items.emplace();
    frame.visibility = items->measure(set);
    frame.visibilityMs = watch.lapMs();
  }

  const Store& store;
  GlContext& context;
  RenderOptions options;
  CullMode localMode = CullMode::kAuto;
  Shading shading;
  std::unique_ptr<PagedTree> tree;
  MotionPredictor motion;
  Display display;
  std::optional<ItemBuffer> items;
  std::unique_ptr<Culler> culler;
  /// The same culler, if it uses servers.
  RemoteCuller* remote = nullptr;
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
  if (state.mode() == CullMode::kHzb || state.mode() == CullMode::kSwitch) state.cullAgain(frame, set, false);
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

double Renderer::timeFloorMs(glm::ivec2 sizePixels) {
  Stopwatch watch;
  state_->display.drawFloor(sizePixels);
  return watch.lapMs();
}

ColourImage Renderer::readColour() const { return state_->display.picture().readColour(); }

DepthImage Renderer::readDepth() const {
  const Canvas& canvas = state_->display.canvas();
  return canvas.readDepth({{0, 0}, canvas.sizePixels() - 1});
}

std::optional<glm::dvec3> Renderer::pointAt(glm::ivec2 pixel) const { return state_->display.pointAt(pixel); }

void Renderer::copyToWindow(glm::ivec2 windowPixels, glm::ivec2 cornerPixels) const {
  state_->display.picture().copyToWindow(windowPixels, cornerPixels);
}

void Renderer::setCullMode(CullMode mode) { state_->useMode(mode); }
CullMode Renderer::cullMode() const { return state_->mode(); }

RemoteStatus Renderer::remoteStatus() const {
  return state_->remote != nullptr ? state_->remote->status() : RemoteStatus{};
}

NetworkUse Renderer::networkUse() const {
  return state_->remote != nullptr ? state_->remote->networkUse() : NetworkUse{};
}

std::string Renderer::deviceName() const { return glDeviceName(); }

MemoryUse Renderer::memoryUse() const {
  const Pager& pager = state_->tree->pager();
  return {pager.budgetBytes(), pager.chargedBytes(), pager.peakBytes(), state_->store.readBytes()};
}

std::vector<std::string> Renderer::damage() const {
  const std::set<std::string>& damage = state_->tree->pager().damage();
  return {damage.begin(), damage.end()};
}

}  // namespace gangway
