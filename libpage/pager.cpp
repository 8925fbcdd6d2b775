#include "libpage/pager.h"

#include <algorithm>
#include <utility>

#include <thread>
#include "formats/store/halved_strands.h"
#include "formats/store/node_codec.h"
#include "formats/store/placement.h"
#include "formats/store/store.h"

namespace gangway::paging {
namespace {

/// More than one thread decodes between two plans. Queuing further ahead would only evict early.
constexpr std::size_t kMostExpectedLoads = 48;
/// The likeliest few do not wait for idle time, of which a machine that is short of its frame rate has none.
constexpr std::size_t kUrgentExpectedLoads = 20;
/// Placing a shape that is in memory reads nothing, and is quick.
constexpr std::size_t kMostExpectedPlacements = 500;

LoaderWidths widthsForThisMachine() {
  // Even on one core, a second reader keeps a slow disk busy.
  const unsigned urgent = std::clamp(std::thread::hardware_concurrency() / 2, 2U, 8U);
  return {urgent, urgent / 2};
}

DecodedSize halvedSize(DecodedSize size, std::span<const Bytes> packed) {
  for (const Bytes& geometry : packed) {
    const DecodedSize saved = savedByHalving(geometry);
    size.vertices -= std::min(size.vertices, saved.vertices);
    size.triangles -= std::min(size.triangles, saved.triangles);
  }
  return size;
}

/// `page` is in the tree, and not its root.
const NodesLink& linkOf(const Page& page) { return *page.parent->children; }

}  // namespace

Pager::Pager(const Store& store, std::uint64_t budgetBytes, PageKeeper& keeper, Executor& executor, bool packed)
    : store_(store),
      packed_(packed),
      grid_(store.grid()),
      budgetBytes_(budgetBytes),
      keeper_(keeper),
      loader_(executor, widthsForThisMachine(), [this](Load& load) { load.siblings = read(load.link); }) {
  if (const std::optional<NodesLink>& link = store.manifest().root) {
    if (link->placement) shapes_[link->key].users = 1;
    root_ = makePage(*link, read(*link), nullptr);
    committed_ = charged_.total();
    notePeaks();
  }
}

Siblings Pager::read(const NodesLink& link) const {
  if (!packed_) return {store_.readUnplaced(link)};
  Siblings siblings = store_.readPacked(link);
  if (siblings.packed.empty()) {
    for (Node& node : siblings.nodes) halveStrands(node.geometry);
  }
  return siblings;
}

void Pager::unpack(const PagedNode& node) {
  DecodedChunk& chunk = *node.page->chunk;
  if (chunk.packed.empty()) return;
  const auto index = static_cast<std::size_t>(&node - node.page->nodes.data());
  std::call_once(chunk.unpacked[index], [&] {
    Node& own = chunk.nodes[index];
    try {
      own.geometry = unpackGeometry(own, std::exchange(chunk.packed[index], {}), grid_);
      halveStrands(own.geometry);
      const auto bytes = static_cast<std::int64_t>(keeper_.chunkCost(decodedSizeOf(own.geometry)).bytes());
      require((chunk.roomBytes -= bytes) >= 0, "it is not of the size that its parent states");
    } catch (const MalformedData& fault) {
      own.geometry = {};
      const std::scoped_lock lock(unpackingMutex_);
      damage_.insert(store_.damaged(chunk.extent, fault.what()).what());
    }
  });
}

bool Pager::fits(const Cost& cost, std::uint64_t transitBytes) const {
  const std::uint64_t poolBytes =
      cost.poolBytes > grownPoolBytes_ ? keeper_.grownPoolBytes(cost.poolBytes) : grownPoolBytes_;
  return cost.bytes() + transitBytes <= budgetBytes_ && poolBytes <= budgetBytes_ - cost.mainBytes;
}

void Pager::notePeaks() {
  const Cost cost = charged_.total();
  peakBytes_ = std::max(peakBytes_, cost.bytes());
  if (cost.poolBytes > grownPoolBytes_) grownPoolBytes_ = keeper_.grownPoolBytes(cost.poolBytes);
}

/// `siblings` are not needed if the link places a shape that is in memory.
std::shared_ptr<Page> Pager::makePage(const NodesLink& link, Siblings siblings, PagedNode* parent) {
  std::shared_ptr<DecodedChunk> own;
  std::shared_ptr<DecodedChunk>& chunk = link.placement ? shapes_.at(link.key).chunk : own;
  if (!chunk) {
    const Cost cost = keeper_.chunkCost(halvedSize(link.size, siblings.packed));
    committed_ -= keeper_.chunkCost(link.size) - cost;
    chunk = std::make_shared<DecodedChunk>(charged_, cost, std::move(siblings.nodes));
    chunk->packed = std::move(siblings.packed);
    chunk->unpacked = std::vector<std::once_flag>(chunk->packed.size());
    chunk->roomBytes = static_cast<std::int64_t>(chunk->charge.cost().bytes());
    chunk->extent = {link.key, link.place.offsetBytes, link.place.sizeBytes};
  }
  auto page =
      std::make_shared<Page>(charged_, Cost{link.placement ? keeper_.placedBytes(link.size, chunk->nodes.size()) : 0});
  page->name = link.key ^ (link.placement ? link.placement->part : 0);
  page->parent = parent;
  page->chunk = chunk;
  page->placement = link.placement;
  if (link.placement) page->rotation = rotationOf(*link.placement);
  page->nodes.reserve(chunk->nodes.size());
  for (const Node& node : chunk->nodes) {
    page->nodes.push_back({node, node.geometry, page.get()});
    if (link.placement) placeHeader(page->nodes.back(), *link.placement, grid_);
  }
  page->origin = grid_.metresOf(page->nodes.at(0).bounds.min);
  page->boxes.reserve(page->nodes.size());
  for (const PagedNode& node : page->nodes) {
    const Box metres = grid_.metresOf(node.bounds);
    page->boxes.push_back({metres.min - page->origin, metres.max - page->origin});
  }
  keeper_.adopt(*page);
  return page;
}

const Pager::Shape* Pager::shapeOf(const NodesLink& link) const {
  const auto found = link.placement ? shapes_.find(link.key) : shapes_.end();
  return found == shapes_.end() ? nullptr : &found->second;
}

Cost Pager::release(const NodesLink& link) {
  if (!link.placement) return keeper_.chunkCost(link.size);
  const auto shape = shapes_.find(link.key);
  if (--shape->second.users > 0) return {};
  const Cost cost = shape->second.chunk ? shape->second.chunk->charge.cost() : keeper_.chunkCost(link.size);
  shapes_.erase(shape);
  return cost;
}

void Pager::retract(const Load& load) {
  load.parent->fetch = PagedNode::Fetch::kIdle;
  --load.parent->page->dependants;
  committed_ -= load.pageCost + release(load.link);
}

void Pager::start(Load load) {
  const bool absent = summon_ && !summon_(load.link, awaited_.contains(load.parent));
  // The next plan withdraws one that is never due, and asks again.
  load.notBefore = absent ? Backoff::Clock::time_point::max() : failed_.nextTry(load.link.key);
  ++loading_;
  loader_.add(std::move(load));
}

void Pager::receiveFailure(Load load) {
  PagedNode& parent = *load.parent;
  const bool needed = awaited_.erase(&parent) > 0;
  try {
    std::rethrow_exception(std::exchange(load.failure, {}));
  } catch (const ReadFailure& failure) {
    failed_.noteFailure(load.link.key, needed, failure);
    if (!needed || failed_.givenUp(load.link.key)) return retract(load);
    awaited_.insert(&parent);
    load.urgent = true;
    start(std::move(load));
  } catch (const FileError& error) {
    retract(load);
    parent.fetch = PagedNode::Fetch::kDamaged;
    damage_.insert(error.what());
    if (load.link.placement) damagedShapes_.insert(load.link.key);
  }
}

void Pager::receive(Load load) {
  --loading_;
  if (load.failure) return receiveFailure(std::move(load));
  if (!load.siblings.nodes.empty()) failed_.noteSuccess(load.link.key);
  PagedNode& parent = *load.parent;
  awaited_.erase(&parent);
  load.charge.reset();
  parent.fetch = PagedNode::Fetch::kIdle;
  parent.below = makePage(load.link, std::move(load.siblings), &parent);
  committed_ -= load.pageCost - parent.below->charge.cost();
  parent.below->depth = parent.page->depth + 1;
  parent.below->usedPlan = plans_;
  pages_.insert(parent.below.get());
}

void Pager::collect() {
  for (Load& load : loader_.takeFinished(false)) receive(std::move(load));
  startAdmitted();
}

bool Pager::waitForNeeded() {
  startAdmitted();
  while (!awaited_.empty() && loading_ > 0) {
    for (Load& load : loader_.takeFinished(true)) receive(std::move(load));
    startAdmitted();
  }
  return awaited_.empty();
}

void Pager::startAdmitted() {
  for (; !admitted_.empty(); admitted_.pop_front()) {
    Load& load = admitted_.front();
    const Shape* shape = shapeOf(load.link);
    const bool inMemory = shape != nullptr && shape->chunk;
    const Cost cost = inMemory ? load.pageCost : load.pageCost + keeper_.chunkCost(load.link.size);
    const std::uint64_t transitBytes = inMemory ? 0 : keeper_.transitBytes(load.link.size);
    if (!fits(charged_.total() + cost, transitBytes)) return;
    load.charge = std::make_unique<Charge>(charged_, cost + Cost{transitBytes});
    notePeaks();
    if (inMemory) {
      ++loading_;
      receive(std::move(load));
    } else {
      start(std::move(load));
    }
  }
}

/// Marks the pages that are in memory, and returns the wishes for the others, the most pressing first.
std::vector<Wish> Pager::touch(std::span<const Wish> wishes, bool needed) {
  std::vector<Wish> missing;
  for (std::size_t i = 0; i < wishes.size(); ++i) {
    // There may be tens of thousands, each with two cache misses.
    constexpr std::size_t kAhead = 12;
    if (i + 2 * kAhead < wishes.size()) __builtin_prefetch(&wishes[i + 2 * kAhead].node->below);
    if (const Page* soon = i + kAhead < wishes.size() ? wishes[i + kAhead].node->below.get() : nullptr)
      __builtin_prefetch(&soon->neededPlan, 1);
    const Wish& wish = wishes[i];
    if (wish.node->page->evicted || wish.node->fetch == PagedNode::Fetch::kDamaged) continue;
    Page* page = wish.node->below.get();
    if (page == nullptr) {
      if (wish.node->children && !damagedShapes_.contains(wish.node->children->key)) missing.push_back(wish);
    } else if (page->neededPlan != plans_) {
      if (needed) page->neededPlan = plans_;
      page->usedPlan = plans_;
      page->priority = wish.priority;
    }
  }
  std::ranges::stable_sort(missing, std::greater{}, &Wish::priority);
  return missing;
}

PlanOutcome Pager::plan(std::span<const Wish> needed, std::span<const Wish> expected, bool mayEvict) {
  ++plans_;
  for (const Load& load : loader_.withdraw()) {
    --loading_;
    retract(load);
  }
  for (const Load& load : admitted_) retract(load);
  admitted_.clear();
  awaited_.clear();

  const std::vector<Wish> missingNeeded = touch(needed, true);
  const std::vector<Wish> missingExpected = touch(expected, false);
  // Eviction may free the nodes that later wishes point to.
  std::vector<std::shared_ptr<Page>> held;
  for (const std::vector<Wish>* wishes : {&missingNeeded, &missingExpected}) {
    for (const Wish& wish : *wishes) {
      if (const PagedNode* parent = wish.node->page->parent) held.push_back(parent->below);
    }
  }

  PlanOutcome outcome;
  for (const Wish& wish : missingNeeded) {
    if (wish.node->page->evicted) continue;
    if (!outcome.readFailure) outcome.readFailure = failed_.complaint(wish.node->children->key);
    if (failed_.givenUp(wish.node->children->key)) continue;
    if (const Shape* shape = shapeOf(*wish.node->children); shape != nullptr && !shape->chunk) {
      // The first plan after the shape has arrived will place it.
      awaited_.insert(shape->loader);
    } else if (wish.node->fetch == PagedNode::Fetch::kUnderWay || (!outcome.starved && admit(wish, true, mayEvict))) {
      awaited_.insert(wish.node);
    } else {
      outcome.starved = true;
    }
  }
  outcome.pending = !awaited_.empty();
  if (!outcome.starved) admitExpected(missingExpected, mayEvict);
  held.clear();
  startAdmitted();
  return outcome;
}

void Pager::admitExpected(std::span<const Wish> wishes, bool mayEvict) {
  std::size_t loads = 0;
  std::size_t placements = 0;
  for (const Wish& wish : wishes) {
    if (wish.node->page->evicted || failed_.givenUp(wish.node->children->key)) continue;
    const Shape* shape = shapeOf(*wish.node->children);
    const bool inMemory = shape != nullptr && shape->chunk;
    const bool onItsWay = shape != nullptr && !inMemory;
    if (onItsWay) continue;
    ++(inMemory ? placements : loads);
    const bool tooFarAhead = inMemory ? placements > kMostExpectedPlacements : loads > kMostExpectedLoads;
    if (tooFarAhead) continue;
    if (wish.node->fetch != PagedNode::Fetch::kIdle) continue;
    if (!admit(wish, false, mayEvict)) return;
    admitted_.back().urgent = loads <= kUrgentExpectedLoads;
  }
}

/// The node has children, and they are not of a shape that is on its way.
bool Pager::admit(const Wish& wish, bool needed, bool mayEvict) {
  const NodesLink& link = *wish.node->children;
  Load load{{.urgent = needed}, wish.node, link};
  Cost chunkCost = keeper_.chunkCost(link.size);
  std::uint64_t transitBytes = keeper_.transitBytes(link.size);
  if (link.placement) {
    Shape& shape = shapes_[link.key];
    ++shape.users;
    load.pageCost = {keeper_.placedBytes(link.size, shape.chunk ? shape.chunk->nodes.size() : kMaxSiblings)};
    if (shape.chunk) {
      chunkCost = {};
      transitBytes = 0;
    } else {
      shape.loader = wish.node;
    }
  }
  ++wish.node->page->dependants;
  committed_ += chunkCost + load.pageCost;
  if (!fits(committed_, transitBytes) && !(mayEvict && makeRoom(transitBytes, wish, needed))) {
    retract(load);
    return false;
  }
  wish.node->fetch = PagedNode::Fetch::kUnderWay;
  admitted_.push_back(std::move(load));
  return true;
}

bool Pager::makeRoom(std::uint64_t transitBytes, const Wish& wish, bool needed) {
  if (std::exchange(victimsPlan_, plans_) != plans_) victims_ = EvictionOrder(pages_, plans_);
  // Nothing is evicted unless that makes enough room, or the same pages would be loaded and evicted for ever.
  std::vector<EvictionOrder::Place> chosen;
  std::unordered_map<ChunkKey, int> leaving;
  Cost left = committed_;
  for (auto at = victims_.begin(); at != victims_.end() && !fits(left, transitBytes); at = victims_.after(at)) {
    Page* page = *at;
    if (page->dependants > 0) continue;
    const bool isNeeded = page->neededPlan == plans_;
    const bool isRival = needed ? isNeeded : page->usedPlan == plans_;
    if ((isNeeded && !needed) || (isRival && 2 * page->priority >= wish.priority)) break;
    const ChunkKey key = linkOf(*page).key;
    left -= page->charge.cost();
    if (!page->placement || ++leaving[key] == shapes_.at(key).users) left -= page->chunk->charge.cost();
    --page->parent->page->dependants;
    chosen.push_back(at);
  }
  for (const EvictionOrder::Place& at : chosen) ++(*at)->parent->page->dependants;
  if (!fits(left, transitBytes)) return false;
  for (const EvictionOrder::Place& at : chosen) {
    evict(**at);
    victims_.erase(at);
  }
  return true;
}

void Pager::evict(Page& page) {
  keeper_.forget(page);
  pages_.erase(&page);
  const Cost cost = page.charge.cost() + (page.placement ? release(linkOf(page)) : page.chunk->charge.cost());
  committed_ -= cost;
  evictedBytes_ += cost.bytes();
  neededEvictions_ += page.neededPlan == plans_ ? 1 : 0;
  page.evicted = true;
  PagedNode& parent = *std::exchange(page.parent, nullptr);
  --parent.page->dependants;
  parent.below.reset();
}

}  // namespace gangway::paging
