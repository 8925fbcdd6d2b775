#include "libpage/cell_pager.h"

#include <algorithm>
#include <utility>

#include "formats/store/store.h"

namespace gangway::paging {
namespace {

constexpr LoaderWidths kCellLoads{.urgent = 2};

bool isTexture(const CellWish& wish) { return wish.part == CellPart::kFarField; }

FailedReads::Key keyOf(const CellWish& wish) {
  return FailedReads::Key{wish.cell} << 8 | static_cast<unsigned>(wish.part);
}

const NearLink& nearLinkOf(const CellRecord& cell, CellPart part) {
  return part == CellPart::kCoarse ? cell.coarse : cell.fine;
}

}  // namespace

CellPager::CellPager(const Store& store, const CellMap& map, Budgets budgets, PageKeeper& keeper, Executor& executor)
    : store_(store), map_(map), budgets_(budgets), keeper_(keeper), loader_(executor, kCellLoads, [this](Fetch& fetch) {
        read(fetch);
      }) {}

CellPager::Need CellPager::needOf(const CellWish& wish) const {
  const CellRecord& cell = map_[wish.cell];
  if (wish.part == CellPart::kOccluders) return {{kMaxOccluders * sizeof(GridBox)}};
  if (wish.part == CellPart::kFarField) return {{cell.farBytes}};
  const DecodedSize& size = nearLinkOf(cell, wish.part).size;
  return {keeper_.chunkCost(size), keeper_.transitBytes(size)};
}

void CellPager::plan(std::span<const CellWish> wishes) {
  for (const Fetch& fetch : loader_.withdraw()) fetching_.erase(fetch.wish);
  collect(false);
  ++plans_;
  granted_.clear();

  // Room is left for the largest load to pass through.
  std::array<std::uint64_t, 2> takenBytes{};
  std::uint64_t transitBytes = 0;
  std::set<CellWish> weighed;
  for (const CellWish& wish : wishes) {
    if (damaged_.contains(wish) || failed_.givenUp(keyOf(wish)) || !weighed.insert(wish).second) continue;
    const Need need = needOf(wish);
    std::uint64_t& taken = takenBytes[isTexture(wish) ? 1 : 0];
    const std::uint64_t transit = isTexture(wish) ? 0 : std::max(transitBytes, need.transitBytes);
    if (taken + need.cost.bytes() + transit > (isTexture(wish) ? budgets_.textureBytes : budgets_.geometryBytes))
      continue;
    taken += need.cost.bytes();
    transitBytes = std::max(transitBytes, transit);
    if (const auto resident = residents_.find(wish); resident != residents_.end()) {
      resident->second.wishedPlan = plans_;
    } else {
      granted_.push_back(wish);
    }
  }
  startGranted();
}

bool CellPager::makeRoom(const CellWish& wish) {
  const Need need = needOf(wish);
  const Ledger& ledger = isTexture(wish) ? textures_ : geometry_;
  const std::uint64_t budgetBytes = isTexture(wish) ? budgets_.textureBytes : budgets_.geometryBytes;
  const auto fits = [&] {
    const Cost cost = ledger.total() + need.cost;
    return cost.bytes() + need.transitBytes <= budgetBytes && keeper_.grownPoolBytes(cost.poolBytes) <= budgetBytes;
  };
  while (!fits()) {
    auto oldest = residents_.end();
    for (auto at = residents_.begin(); at != residents_.end(); ++at) {
      if (isTexture(at->first) != isTexture(wish) || at->second.wishedPlan == plans_) continue;
      if (oldest == residents_.end() || at->second.wishedPlan < oldest->second.wishedPlan) oldest = at;
    }
    if (oldest == residents_.end()) return false;
    residents_.erase(oldest);
  }
  return true;
}

/// Stops at the first that has no room yet, so that nothing less pressing takes that room.
void CellPager::startGranted() {
  for (const CellWish& wish : granted_) {
    if (fetching_.contains(wish)) continue;
    if (!makeRoom(wish)) return;
    const Need need = needOf(wish);
    auto data = std::make_shared<CellData>();
    data->charge =
        std::make_unique<Charge>(isTexture(wish) ? textures_ : geometry_, need.cost + Cost{need.transitBytes});
    peakBytes_ = std::max(peakBytes_, chargedBytes());
    fetching_.insert(wish);
    loader_.add({{.notBefore = failed_.nextTry(keyOf(wish))}, wish, std::move(data)});
  }
}

void CellPager::receive(Fetch fetch) {
  fetching_.erase(fetch.wish);
  // What was given up while it was on its way is the first to go.
  const bool wished = std::erase(granted_, fetch.wish) > 0;
  if (fetch.failure) {
    try {
      std::rethrow_exception(fetch.failure);
    } catch (const ReadFailure& failure) {
      failed_.noteFailure(keyOf(fetch.wish), wished, failure);
      if (wished && !failed_.givenUp(keyOf(fetch.wish))) granted_.push_front(fetch.wish);
    } catch (const FileError& error) {
      damaged_.insert(fetch.wish);
      damage_.insert(error.what());
    }
    return;
  }
  failed_.noteSuccess(keyOf(fetch.wish));
  if (fetch.wish.part >= CellPart::kCoarse) {
    fetch.data->charge.reset();
    Page& page = *(fetch.data->near = std::make_shared<Page>(geometry_, Cost{}));
    page.chunk = std::make_shared<DecodedChunk>(geometry_, needOf(fetch.wish).cost, std::move(fetch.nodes));
    page.nodes.reserve(page.chunk->nodes.size());
    for (const Node& node : page.chunk->nodes) page.nodes.push_back({node, node.geometry, &page});
    keeper_.adopt(page);
  }
  residents_[fetch.wish] = {std::move(fetch.data), wished ? plans_ : plans_ - 1};
}

void CellPager::collect(bool wait) {
  for (Fetch& fetch : loader_.takeFinished(wait)) receive(std::move(fetch));
}

std::shared_ptr<const CellData> CellPager::find(const CellWish& wish) const {
  const auto resident = residents_.find(wish);
  return resident == residents_.end() ? nullptr : resident->second.data;
}

bool CellPager::awaits(const CellWish& wish) const { return std::ranges::find(granted_, wish) != granted_.end(); }

std::optional<std::string> CellPager::readFailure(const CellWish& wish) const { return failed_.complaint(keyOf(wish)); }

void CellPager::waitFor(std::span<const CellWish> wishes) {
  while (std::ranges::any_of(wishes, [this](const CellWish& wish) { return awaits(wish); })) {
    startGranted();
    if (fetching_.empty()) return granted_.clear();
    collect(true);
  }
}

void CellPager::read(Fetch& fetch) const {
  const CellRecord& cell = map_[fetch.wish.cell];
  if (fetch.wish.part == CellPart::kOccluders) {
    fetch.data->occluders = readOccluders(store_, cell);
  } else if (fetch.wish.part == CellPart::kFarField) {
    fetch.data->farField = readFarField(store_, cell);
  } else {
    fetch.nodes = readNearGeometry(store_, nearLinkOf(cell, fetch.wish.part));
  }
}

}  // namespace gangway::paging
