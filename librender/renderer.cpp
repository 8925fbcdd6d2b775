#include "librender/renderer.h"

#include <fmt/core.h>

#include <algorithm>
#include <cassert>

#include "formats/store/store.h"
#include "libbase/stopwatch.h"
#include "libpage/motion.h"
#include "librender/frame/eyes.h"
#include "librender/frame/paged_tree.h"
#include "librender/frame/polish_schedule.h"
#include "librender/gl/draw/item_buffer.h"
#include "librender/gl/draw/screen.h"
#include "librender/methods/cells/cell_walk.h"
#include "librender/methods/reference/reference_culler.h"
#include "librender/methods/remote/methods.h"
#include "librender/methods/remote/remote_culler.h"
#include "librender/methods/remote/remote_references.h"
#include "librender/methods/remote/servers.h"
#include "librender/modes.h"

namespace gangway {
namespace {

/// How far ahead prefetching looks.
constexpr double kPredictedFrames = 8;

/// The triangles that come with a set, for the eye that has the most. Each is sent once for each pane that sees it.
std::uint64_t ownTrianglesOf(const VisibleSet& set) {
  std::uint64_t triangles = 0;
  for (const auto* meshes : {&set.opaqueMeshes, &set.transparentMeshes}) {
    for (const ScreenMesh& mesh : *meshes) triangles += mesh.indices.size() / 3;
  }
  for (const VisibleSet& eye : set.eyes) triangles = std::max(triangles, ownTrianglesOf(eye));
  return triangles;
}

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
    if (next.mode == CullMode::kCells) local.mode = nearModeOf(next);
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
    std::unique_ptr<CellWalk> nextCells = next.reproject ? nullptr : cellWalkFor(next.mode, keeping.place);
    const std::uint64_t treeBytes = options.memoryBytes - referenceBytes - (nextCells ? nextCells->budgetBytes() : 0);
    std::unique_ptr<PagedTree> nextTree;
    if (!tree || tree->keeping() != keeping || tree->pager().budgetBytes() != treeBytes)
      nextTree = std::make_unique<PagedTree>(store, shading, keeping, treeBytes);

    culler = std::move(nextCuller);
    if (nextTree) tree = std::move(nextTree);
    cells = std::move(nextCells);
    cull = next;
    localMode = local.mode;
    standInCuller.reset();
    for (FrameReport& frame : inFlight) {
      findCell(frame);
      startCulling(frame);
    }
  }

  /// Null if the mode has no use for cells, or the store has none, or their index is damaged.
  [[nodiscard]] std::unique_ptr<CellWalk> cellWalkFor(CullMode wanted, GeometryKeeper::Place place) {
    if ((wanted != CullMode::kCells && wanted != CullMode::kHom) || !hasFreshCells(store)) return nullptr;
    if (wanted == CullMode::kCells) FarPainter::requireSupport();
    try {
      return std::make_unique<CellWalk>(
          store, shading, wanted == CullMode::kCells ? CellWalk::Use::kWholeCells : CellWalk::Use::kOccludersOnly,
          place, options.memoryBytes, options.eyeDistanceMetres ? 2 : 1);
    } catch (const ReadFailure&) {
      throw;
    } catch (const FileError& error) {
      faults.insert(error.what());
      return nullptr;
    }
  }

  [[nodiscard]] CullMode mode() const {
    return cull.mode == CullMode::kAuto ? modeOf(culler->servers()->method()) : cull.mode;
  }

  [[nodiscard]] View drawnView(const FrameReport& frame) const {
    return screen.fit(passOf(frame.view, frame.polishPass));
  }

  void findCell(FrameReport& frame) {
    Stopwatch watch;
    frame.cell = cells ? cells->follow(frame.view.culling().camera, motion) : std::nullopt;
    frame.selectMs += watch.lapMs();
  }

  [[nodiscard]] bool mayUseCell(const FrameReport& frame) const {
    return frame.cell && cells->drawsCells() && CellWalk::suits(frame.view);
  }

  /// A view at rest is drawn in full, unless it is the cell that is to be looked at.
  [[nodiscard]] bool wantsCell(const FrameReport& frame) const {
    return mayUseCell(frame) && (frame.inMotion || frame.view.overlay == Overlay::kCells);
  }

  [[nodiscard]] bool awaitsCell(const FrameReport& frame) const { return wantsCell(frame) && frame.cell->awaited; }

  void startCulling(FrameReport& frame, bool ordinary = false) {
    Stopwatch watch;
    const View view = drawnView(frame).culling();
    std::shared_ptr<Cut> cut = !ordinary && wantsCell(frame) ? cells->select(frame.cell->index, view) : nullptr;
    if (!cut) cut = tree->select(view, frame.inMotion ? culler->followMotion(view, motion) : RefineRule());
    if (cells) cells->annotate(*cut, frame.cell);
    culler->submit(std::move(cut));
    frame.selectMs += watch.lapMs();
  }

  /// As `finishCulling`, for a set of a cell's near geometry.
  void finishCell(FrameReport& frame, const VisibleSet& set) {
    cells->noteSeen(*set.cut, set.seen);
    frame.exact = frame.view.overlay == Overlay::kCells;
    frame.loading = frame.cell->awaited;
    frame.starved = false;
    frame.errorPixels = 0;
    for (const std::uint32_t index : set.cut->drawOrder) {
      if (set.seen[index] != 0) frame.errorPixels = std::max(frame.errorPixels, set.cut->entries[index].errorPixels);
    }
    if (!cells->leaving()) return;
    tree->collect();
    tree->plan(frame.view, {}, expectedFor(frame));
  }

  [[nodiscard]] std::vector<Wish> expectedFor(const FrameReport& frame) {
    return tree->selector().expect(tree->pager().root(), screen.fit(frame.view).culling(),
                                   motion.predict(kPredictedFrames));
  }

  /// Takes the frame's visible set, tells the pager what it lacks, and reports how good it is.
  VisibleSet finishCulling(FrameReport& frame, Patience patience, bool prefetch) {
    VisibleSet set = culler->take(patience);
    if (set.cut->farField && ownTrianglesOf(set) + set.cut->farField->triangles() > cells->budgetTriangles()) {
      // Only a method with no other frame in flight brings its own triangles.
      startCulling(frame, true);
      set = culler->take(patience);
    }
    Stopwatch watch;
    frame.occludersMs += set.occludersMs;
    frame.cullMs += set.cullMs;
    frame.fallback = set.fallback || (cull.mode == CullMode::kCells && !set.cut->farField);
    frame.readFailure = wantsCell(frame) ? cells->readFailure(frame.cell->index) : std::nullopt;
    if (set.survey) frame.readFailure = culler->footprint().readFailure;
    if (set.cut->farField) {
      finishCell(frame, set);
      frame.selectMs += watch.lapMs();
      return set;
    }
    frame.exact = set.exact && set.cut->view == drawnView(frame).culling();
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

    const std::vector<Wish> needed = tree->selector().noteSeen(*set.cut, set.seen);
    std::vector<Wish> expected;
    // While a cell is on its way, the loaders' time is better spent on that.
    const bool cellComing = awaitsCell(frame);
    if (prefetch && !cellComing && !(set.survey && set.survey->hasPictures())) expected = expectedFor(frame);
    const PlanOutcome outcome = tree->plan(frame.view, needed, expected);
    frame.loading = outcome.pending || outdated || cellComing;
    frame.starved = outcome.starved || (set.survey && set.survey->starved());
    if (outcome.readFailure) frame.readFailure = outcome.readFailure;
    frame.selectMs += watch.lapMs();
    return set;
  }

  /// Each new frame has another try at what could not be read. One that waits has it at once.
  void renew(Patience patience) {
    const auto when = patience == Patience::kWait ? FailedReads::Renewal::kNow : FailedReads::Renewal::kWhenRested;
    tree->pager().renew(when);
    if (cells) cells->renew(when);
  }

  /// Waits for what the frame lacks, and culls it again. Nothing may be in flight.
  void cullAgain(FrameReport& frame, VisibleSet& set, bool prefetch) {
    set = {};
    culler->discard();
    Stopwatch watch;
    if (awaitsCell(frame)) {
      cells->fetch(frame.cell->index);
      frame.cell->awaited = false;
    } else {
      tree->pager().waitForNeeded();
    }
    frame.waitMs += watch.lapMs();
    if (!prefetch) tree->selector().forgetLevels();
    startCulling(frame);
    set = finishCulling(frame, Patience::kWait, prefetch);
  }

  /// Replaces the set of a view that is at rest and still loading, if there is something better to look at meanwhile.
  void standIn(const FrameReport& frame, VisibleSet& set) {
    culler->standIn(set);
    if (!mayUseCell(frame) || wantsCell(frame)) return;
    std::shared_ptr<Cut> cut = cells->select(frame.cell->index, drawnView(frame).culling());
    if (!cut) return;
    // The mode's own method may have later frames in flight.
    if (!standInCuller)
      standInCuller =
          createCuller({localMode == CullMode::kCpu ? CullMode::kCpu : CullMode::kFrustum}, context, shading);
    standInCuller->submit(std::move(cut));
    set = standInCuller->take(Patience::kNone);
    set.exact = false;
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

  /// Of all that is paged apart from the tree.
  [[nodiscard]] Footprint footprint() const {
    if (!cells) return culler->footprint();
    return {cells->pager().chargedBytes(), cells->pager().peakBytes(), cells->pager().damage()};
  }

  const Store& store;
  GlContext& context;
  RenderOptions options;
  /// As in use. Its mode is kAuto only if servers choose it.
  CullOptions cull;
  /// The conservative method that runs here.
  CullMode localMode = CullMode::kFrustum;
  Shading shading;
  std::unique_ptr<PagedTree> tree;
  std::unique_ptr<CellWalk> cells;
  /// Damage to the cells' index, and the failures to read that a frame waited for in vain.
  std::set<std::string> faults;
  MotionPredictor motion;
  Screen screen;
  std::optional<ItemBuffer> items;
  std::unique_ptr<Culler> culler;
  std::unique_ptr<Culler> standInCuller;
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
  state_->findCell(frame);
  state_->startCulling(frame);
}

int Renderer::framesInFlight() const { return static_cast<int>(state_->inFlight.size()); }
int Renderer::pipelineDepth() const { return state_->culler->depth(); }

FrameReport Renderer::draw(Patience patience) {
  State& state = *state_;
  assert(!state.inFlight.empty());
  FrameReport frame = std::move(state.inFlight.front());
  state.inFlight.pop_front();
  state.renew(patience);
  VisibleSet set = state.finishCulling(frame, patience, true);
  if (patience == Patience::kWait && frame.loading) {
    while (frame.loading) state.cullAgain(frame, set, true);
    for (FrameReport& later : state.inFlight) state.startCulling(later);
  }
  if (patience == Patience::kWait && frame.readFailure) state.faults.insert(*frame.readFailure);
  if (frame.loading && !frame.inMotion) state.standIn(frame, set);
  frame.exact = frame.exact && set.exact;
  state.show(frame, set);
  frame.polishing =
      state.polish.noteDrawn(frame.view, frame.polishPass, frame.exact && !frame.loading && !frame.readFailure);
  return frame;
}

FrameReport Renderer::drawStill(const View& view) {
  State& state = *state_;
  assert(state.inFlight.empty());
  FrameReport frame{view, std::chrono::steady_clock::now()};
  VisibleSet set;
  state.renew(Patience::kWait);
  if (view.overlay == Overlay::kCells) state.findCell(frame);
  // A method that takes its occluders from the frame before needs one pass to find them.
  if (state.localMode == CullMode::kHzb || state.localMode == CullMode::kSwitch || state.localMode == CullMode::kHom)
    state.cullAgain(frame, set, false);
  state.polish = {};
  const int passes = passesOf(view.polish);
  for (int pass = std::min(passes, 1); pass <= passes; ++pass) {
    frame.polishPass = pass;
    do {
      state.cullAgain(frame, set, false);
    } while (frame.loading || !frame.exact);
    if (frame.readFailure) state.faults.insert(*frame.readFailure);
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

std::optional<std::string> Renderer::modeWarning() const {
  const State& state = *state_;
  if (state.cull.mode != CullMode::kCells) return std::nullopt;
  if (!hasFreshCells(state.store)) {
    return fmt::format(
        "{0} has {1}, so every frame is an ordinary one; make them with `gangway cells {0}`",
        state.store.path().string(),
        state.store.manifest().cells ? "only cells that were made for other geometry" : "no viewpoint cells");
  }
  if (!state.cells || state.cells->neededBytes() <= state.options.memoryBytes) return std::nullopt;
  return fmt::format("--memory is too small for some cells, whose frames are coarser or ordinary ones; give {}M",
                     (state.cells->neededBytes() >> 20) + 1);
}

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
  const Footprint more = state_->footprint();
  return {state_->options.memoryBytes, pager.chargedBytes() + more.bytes, pager.peakBytes() + more.peakBytes,
          state_->store.readBytes()};
}

std::vector<std::string> Renderer::damage() const {
  std::set<std::string> damage = state_->tree->pager().damage();
  damage.merge(state_->footprint().damage);
  damage.insert(state_->faults.begin(), state_->faults.end());
  return {damage.begin(), damage.end()};
}

}  // namespace gangway
