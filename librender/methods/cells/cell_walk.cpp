#include "librender/methods/cells/cell_walk.h"

#include <algorithm>

#include "formats/store/store.h"
#include "librender/frame/meshlets.h"
#include "librender/gl/draw/pool_keeper.h"

namespace gangway::render::inline methods::cells {
namespace {

// The shares of a renderer's memory. Ordinary frames have what is left.
constexpr std::uint64_t kGeometryDivisor = 2;
constexpr std::uint64_t kTextureDivisor = 8;
constexpr std::uint64_t kOccludersDivisor = 64;
constexpr std::uint64_t kMostOccludersBytes = 4 << 20;
/// The painter's own copy of the depth meshes has texture coordinates, and skins with vertices of their own.
constexpr std::uint64_t kDisplayBytesPerTriangle = 96;
constexpr double kOutlinedMetres = 12;

std::uint64_t displayBytes(const paging::CellMap& map) {
  std::uint64_t most = 0;
  for (const CellRecord& cell : map.cells())
    most = std::max(most, cell.farBytes + cell.farTriangles * kDisplayBytesPerTriangle);
  return most;
}

std::uint64_t shareOf(std::uint64_t memoryBytes, CellWalk::Use use) {
  return use == CellWalk::Use::kOccludersOnly ? std::min(memoryBytes / kOccludersDivisor, kMostOccludersBytes)
                                              : memoryBytes / kGeometryDivisor + memoryBytes / kTextureDivisor;
}

paging::CellPager::Budgets budgetsFor(CellWalk::Use use, std::uint64_t memoryBytes, std::uint64_t displayBytes) {
  if (use == CellWalk::Use::kOccludersOnly) return {shareOf(memoryBytes, use), 0};
  const std::uint64_t textureBytes = memoryBytes / kTextureDivisor;
  return {memoryBytes / kGeometryDivisor, textureBytes - std::min(textureBytes, displayBytes)};
}

}  // namespace

CellWalk::CellWalk(const ModelAccess& model, Use use, Keeping keeping, std::uint64_t memoryBytes)
    : use_(use),
      grid_(model.store.grid()),
      budgetBytes_(shareOf(memoryBytes, use)),
      budgetTriangles_(model.store.manifest().cells.value().budgetTriangles),
      map_(readCellIndex(model.store)),
      budgets_(budgetsFor(use, memoryBytes, displayBytes(map_))),
      keeper_(gl::createKeeper(model, keeping, budgets_.geometryBytes)),
      pager_(model.store, map_, budgets_, *keeper_, model.executor),
      selector_(grid_, model.shading, false) {
  if (!drawsCells()) return;
  const std::uint64_t ownBytes = displayBytes(map_);
  for (const CellRecord& cell : map_.cells()) {
    const std::uint64_t geometryBytes =
        (keeper_->chunkCost(cell.coarse.size) + keeper_->chunkCost(cell.fine.size)).bytes() +
        keeper_->transitBytes(cell.fine.size) + kMaxOccluders * sizeof(GridBox);
    neededBytes_ =
        std::max({neededBytes_, kGeometryDivisor * geometryBytes, kTextureDivisor * (cell.farBytes + ownBytes)});
  }
}

bool CellWalk::suits(const View& view) {
  return !view.camera.orthographic() && !view.culling().camera.orthographic() && (!view.review || view.review->plain());
}

std::vector<paging::CellWish> CellWalk::partsOf(std::uint32_t cell) const {
  if (!drawsCells()) return {{cell, paging::CellPart::kOccluders}};
  return {{cell, paging::CellPart::kOccluders},
          {cell, paging::CellPart::kFarField},
          {cell, paging::CellPart::kCoarse},
          {cell, paging::CellPart::kFine}};
}

/// Each cell's coarse data is asked for a cell sooner than its fine geometry.
void CellWalk::plan(std::span<const std::uint32_t> cells) {
  std::vector<paging::CellWish> wishes;
  for (std::size_t i = 0; i <= cells.size(); ++i) {
    if (i < cells.size()) {
      for (const paging::CellWish& wish : partsOf(cells[i])) {
        if (wish.part != paging::CellPart::kFine || i == 0) wishes.push_back(wish);
      }
    }
    if (i > 1 && drawsCells()) wishes.push_back({cells[i - 1], paging::CellPart::kFine});
  }
  pager_.plan(wishes);
  keeper_->publish();
}

std::optional<CellVisit> CellWalk::follow(const Camera& camera, const paging::MotionPredictor& motion) {
  const glm::dvec3 eye = camera.eye;
  const glm::dvec3 soon = motion.predict(paging::MotionPredictor::kMostFramesAhead).eye;
  const std::optional<std::uint32_t> last = std::exchange(current_, map_.at(eye, current_));
  leaving_ = !map_.at(soon, current_);
  // An eye that stands still is likeliest to set off the way that it looks.
  const glm::dvec3 step = motion.predict(1).eye - motion.predict(0).eye;
  wanted_ = map_.ahead(eye, glm::length(step) > 1e-6 ? step : camera.target - eye);
  if (current_) {
    std::erase(wanted_, *current_);
    wanted_.insert(wanted_.begin(), *current_);
  }
  plan(wanted_);
  if (!current_) return std::nullopt;
  CellVisit visit{.index = *current_, .crossed = last && last != current_, .loaded = true};
  for (const paging::CellWish& wish : partsOf(*current_)) {
    visit.loaded &= pager_.find(wish) != nullptr;
    visit.awaited |= pager_.awaits(wish);
  }
  return visit;
}

void CellWalk::fetch(std::uint32_t cell) {
  std::vector<std::uint32_t> cells{cell};
  std::ranges::remove_copy(wanted_, std::back_inserter(cells), cell);
  plan(cells);
  pager_.waitFor(partsOf(cell));
  keeper_->publish();
}

std::optional<std::string> CellWalk::readFailure(std::uint32_t cell) const {
  for (const paging::CellWish& wish : partsOf(cell)) {
    if (std::optional<std::string> failure = pager_.readFailure(wish)) return failure;
  }
  return std::nullopt;
}

CellWalk::CellCut CellWalk::select(std::uint32_t cell, const View& view) {
  const std::shared_ptr<const paging::CellData> far = pager_.find({cell, paging::CellPart::kFarField});
  if (!far) return {};
  const Box& cullBox = far->farField.cullBox;
  for (const paging::CellPart part : {paging::CellPart::kFine, paging::CellPart::kCoarse}) {
    const std::shared_ptr<const paging::CellData> data = pager_.find({cell, part});
    if (!data) continue;
    std::shared_ptr<Cut> cut = selector_.select(data->near, view);
    cut->lens.clipTo(cullBox);
    for (CutEntry& entry : cut->entries) entry.sectioned = !cullBox.contains(grid_.metresOf(entry.node->bounds));
    if (trianglesInView(*cut) + map_[cell].farTriangles > budgetTriangles_) continue;
    return {std::move(cut), {far, &far->farField}};
  }
  return {};
}

void CellWalk::noteSeen(const Cut& cut, std::span<const std::uint8_t> seen) {
  // Near geometry has no children to wish for.
  std::ignore = selector_.noteSeen(cut, seen);
}

std::shared_ptr<const std::vector<GridBox>> CellWalk::occludersOf(std::uint32_t cell) const {
  const std::shared_ptr<const paging::CellData> data = pager_.find({cell, paging::CellPart::kOccluders});
  if (!data) return nullptr;
  return {data, &data->occluders};
}

std::vector<Box> CellWalk::cellsAbout(const glm::dvec3& eye) const {
  std::vector<Box> boxes;
  for (const std::uint32_t cell : map_.overlapping(Box{eye, eye}.grown(kOutlinedMetres)))
    boxes.push_back(map_[cell].viewpoints);
  return boxes;
}

}  // namespace gangway::render::inline methods::cells
