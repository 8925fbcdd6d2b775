#include "librender/methods/cells/cell_back_end.h"

#include <fmt/core.h>
#include <deque>
#include <utility>

#include "formats/store/store.h"
#include "librender/frame/frustum.h"
#include "librender/methods/cells/far_painter.h"
#include "librender/raster/cpu.h"

namespace gangway::render::inline methods::cells {
namespace {

constexpr Colour kOwnCellColour{255, 210, 0};
constexpr Colour kOtherCellColour{0, 200, 90};
constexpr Colour kCullBoxColour{255, 60, 40};

class CellBackEnd final : public BackEnd {
 public:
  CellBackEnd(const ModelAccess& model, CellWalk::Use use, std::uint64_t memoryBytes, std::unique_ptr<Culler> culler,
              gl::Screen& screen)
      : model_(model),
        wholeCells_(use == CellWalk::Use::kWholeCells),
        memoryBytes_(memoryBytes),
        screen_(screen),
        culler_(std::move(culler)) {
    if (!hasFreshCells(model.store)) return;
    if (wholeCells_) FarPainter::requireSupport();
    try {
      walk_ = std::make_unique<CellWalk>(model, use, culler_->traits().keeping, memoryBytes);
    } catch (const ReadFailure&) {
      throw;
    } catch (const FileError& error) {
      indexDamage_.insert(error.what());
    }
  }

  [[nodiscard]] Traits traits() const override {
    Traits traits = culler_->traits();
    traits.approximate = traits.approximate || wholeCells_;
    traits.ownBytes = walk_ ? walk_->budgetBytes() : 0;
    return traits;
  }

  void submit(Frame& frame, const paging::MotionPredictor& motion, const SelectCut& select) override {
    if (frame.number > followed_) follow(frame, motion);
    CellWalk::CellCut cell = wantsCell(frame) ? selectCell(frame) : CellWalk::CellCut();
    startCulling(frame, cell.near ? std::move(cell.near) : select({}));
    submitted_.push_back({std::move(cell.far), select});
  }

  Seen cull(Frame& frame, Patience patience) override {
    const Submitted oldest = std::move(submitted_.front());
    submitted_.pop_front();
    waits_ = patience == Patience::kWait;
    far_ = oldest.far;
    set_ = culler_->take(patience);
    if (far_ && set_.ownTriangles() + far_->triangles() > walk_->budgetTriangles()) {
      // Only a culler with no other frame in flight brings its own triangles.
      far_.reset();
      startCulling(frame, oldest.select({}));
      set_ = culler_->take(patience);
    }
    Seen seen = seenOf(set_, frame);
    frame.fallback = frame.fallback || (wholeCells_ && !far_);
    frame.loading = awaitsCell(frame);
    if (wantsCell(frame)) frame.readFailure = walk_->readFailure(visitOf(frame)->index);
    if (far_) return finishCell(frame);
    seen.prefetch = !awaitsCell(frame);
    return seen;
  }

  void draw(Frame& frame) override {
    if (frame.loading && !frame.inMotion) standIn(frame);
    screen_.show(std::exchange(set_, {}), frame, layerFor(frame));
    far_.reset();
  }

  void discard() override {
    set_ = {};
    far_.reset();
    submitted_.clear();
    culler_->discard();
  }

  [[nodiscard]] const Output& output() const override { return screen_; }

  bool waitForOwn(Frame& frame) override {
    if (!awaitsCell(frame)) return false;
    auto& visit = std::any_cast<CellVisit&>(frame.findings);
    walk_->fetch(visit.index);
    visit.awaited = false;
    return true;
  }

  [[nodiscard]] Footprint footprint() const override {
    if (!walk_) return {.damage = indexDamage_};
    return {walk_->pager().chargedBytes(), walk_->pager().peakBytes(), walk_->pager().damage()};
  }

  [[nodiscard]] std::optional<std::string> warning() const override {
    if (!wholeCells_) return std::nullopt;
    const Store& store = model_.store;
    if (!hasFreshCells(store)) {
      return fmt::format(
          "{0} has {1}, so every frame is an ordinary one; make them with `gangway cells {0}`", store.path().string(),
          store.manifest().cells ? "only cells that were made for other geometry" : "no viewpoint cells");
    }
    if (!walk_ || walk_->neededBytes() <= memoryBytes_) return std::nullopt;
    return fmt::format("--memory is too small for some cells, whose frames are coarser or ordinary ones; give {}M",
                       (walk_->neededBytes() >> 20) + 1);
  }

 private:
  struct Submitted {
    /// Null if the cut is an ordinary one.
    std::shared_ptr<const FarField> far;
    SelectCut select;
  };

  static const CellVisit* visitOf(const Frame& frame) { return frame.found<CellVisit>(); }
  static bool showsCells(const Frame& frame) { return frame.view.overlay == Overlay::kCells; }

  [[nodiscard]] bool mayUseCell(const Frame& frame) const {
    return visitOf(frame) != nullptr && wholeCells_ && CellWalk::suits(frame.view);
  }
  /// A view at rest is drawn in full, unless it is the cell that is to be looked at.
  [[nodiscard]] bool wantsCell(const Frame& frame) const {
    return mayUseCell(frame) && (frame.inMotion || showsCells(frame));
  }
  [[nodiscard]] bool awaitsCell(const Frame& frame) const { return wantsCell(frame) && visitOf(frame)->awaited; }

  void follow(Frame& frame, const paging::MotionPredictor& motion) {
    followed_ = frame.number;
    if (!walk_ || (frame.still && !showsCells(frame))) return;
    // Each new frame has another try at what could not be read. Frames that wait have it at once.
    walk_->renew(waits_ ? paging::FailedReads::Renewal::kNow : paging::FailedReads::Renewal::kWhenRested);
    if (const std::optional<CellVisit> visit = walk_->follow(frame.view.culling().camera, motion))
      frame.findings = *visit;
  }

  CellWalk::CellCut selectCell(const Frame& frame) {
    return walk_->select(visitOf(frame)->index, frame.drawn.culling());
  }

  void startCulling(const Frame& frame, std::shared_ptr<Cut> cut) {
    if (const CellVisit* visit = visitOf(frame)) cut->bestOccluders = walk_->occludersOf(visit->index);
    culler_->submit(std::move(cut));
  }

  /// The store's hierarchy is of no use to the frame, but will be if the eye is about to leave the cells.
  Seen finishCell(Frame& frame) {
    walk_->noteSeen(*set_.cut, set_.seen);
    frame.exact = frame.exact && showsCells(frame);
    for (const std::uint32_t index : set_.cut->drawOrder) {
      if (set_.seen[index] != 0) frame.errorPixels = std::max(frame.errorPixels, set_.cut->entries[index].errorPixels);
    }
    return {.prefetch = walk_->leaving()};
  }

  /// While a view at rest is still loading, its cell is better to look at.
  void standIn(Frame& frame) {
    if (!mayUseCell(frame) || wantsCell(frame)) return;
    CellWalk::CellCut cell = selectCell(frame);
    if (!cell.near) return;
    // The other culler may have later frames in flight.
    if (!standInCuller_)
      standInCuller_ =
          culler_->traits().keeping.inGraphicsMemory ? createFrustumCuller() : raster::createCpuCuller(model_.shading);
    standInCuller_->submit(std::move(cell.near));
    set_ = standInCuller_->take(Patience::kNone);
    far_ = std::move(cell.far);
    frame.exact = false;
  }

  gl::Layer layerFor(const Frame& frame) {
    gl::Layer layer;
    const glm::dvec3 eye = frame.drawn.culling().camera.eye;
    if (walk_ && showsCells(frame)) {
      for (const Box& box : walk_->cellsAbout(eye))
        layer.outlines.emplace_back(box, box.contains(eye) ? kOwnCellColour : kOtherCellColour);
      // Neighbours share their edges, so the eye's own cell comes last.
      std::stable_partition(layer.outlines.begin(), layer.outlines.end(),
                            [&](const auto& outline) { return !outline.first.contains(eye); });
    }
    if (!far_) return layer;
    if (showsCells(frame)) layer.outlines.emplace_back(far_->cullBox, kCullBoxColour);
    layer.within = far_->cullBox;
    layer.paint = [this, outlined = showsCells(frame)](const Lens& lens) {
      return farPainter_.paint(far_, lens, outlined);
    };
    return layer;
  }

  ModelAccess model_;
  bool wholeCells_;
  std::uint64_t memoryBytes_;
  gl::Screen& screen_;
  FarPainter farPainter_;
  /// Null if the store has no cells, or their index is damaged. It outlives all below, which may hold its pages.
  std::unique_ptr<CellWalk> walk_;
  std::set<std::string> indexDamage_;
  std::unique_ptr<Culler> culler_;
  std::unique_ptr<Culler> standInCuller_;
  std::deque<Submitted> submitted_;
  /// The number of the newest frame, and whether the last that was culled could wait.
  std::uint64_t followed_ = 0;
  bool waits_ = false;
  /// Of the frame that was last culled.
  VisibleSet set_;
  std::shared_ptr<const FarField> far_;
};

}  // namespace

std::unique_ptr<BackEnd> createCellBackEnd(const ModelAccess& model, CellWalk::Use use, std::uint64_t memoryBytes,
                                           std::unique_ptr<Culler> culler, gl::Screen& screen) {
  return std::make_unique<CellBackEnd>(model, use, memoryBytes, std::move(culler), screen);
}

}  // namespace gangway::render::inline methods::cells
