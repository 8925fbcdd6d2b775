#include "libpage/pager.h"

#include <algorithm>
#include <tuple>
#include <utility>

#include "formats/placement.h"
#include "formats/store.h"

namespace gangway {
namespace {

/// More than one thread decodes between two plans. Queuing further ahead would only evict early.
constexpr std::size_t kMostExpectedLoads = 48;
/// The likeliest few do not wait for idle time, of which a machine that is short of its frame rate has none.
constexpr std::size_t kUrgentExpectedLoads = 20;
/// Placing a shape that is in memory reads nothing, and is quick.
constexpr std::size_t kMostExpectedPlacements = 500;

/// `page` is in the tree, and not its root.
const NodesLink& linkOf(const Page& page) { return *page.parent->children; }

}  // namespace

Pager::Pager(const Store& store, std::uint64_t budgetBytes, PageKeeper& keeper)
    : grid_(store.grid()), budgetBytes_(budgetBytes), keeper_(keeper), loader_(store) {
  if (const std::optional<NodesLink>& link = store.manifest().root) {
    if (link->placement) shapes_[link->key].users = 1;
    root_ = makePage(*link, store.readUnplaced(*link));
    peakBytes_ = committedBytes_ = chargedBytes_;
  }
}

/// `nodes` are not needed if the link places a shape that is in memory.
std::shared_ptr<Page> Pager::makePage(const NodesLink& link, std::vector<Node> nodes) {
  std::shared_ptr<Stock> own;
  std::shared_ptr<Stock>& stock = link.placement ? shapes_.at(link.key).stock : own;
  if (!stock) stock = std::make_shared<Stock>(chargedBytes_, keeper_.residentBytes(link.size), std::move(nodes));
  auto page = std::make_shared<Page>(chargedBytes_, link.placement ? keeper_.placedBytes(stock->nodes.size()) : 0);
  page->stock = stock;
  page->placement = link.placement;
  if (link.placement) page->rotation = rotationOf(*link.placement);
  page->nodes.reserve(stock->nodes.size());
  for (const Node& node : stock->nodes) {
    page->nodes.push_back({node, node.geometry, page.get()});
    if (link.placement) placeHeader(page->nodes.back(), *link.placement, grid_);
  }
  keeper_.adopt(*page);
  return page;
}

const Pager::Shape* Pager::shapeOf(const NodesLink& link) const {
  const auto found = link.placement ? shapes_.find(link.key) : shapes_.end();
  return found == shapes_.end() ? nullptr : &found->second;
}

std::uint64_t Pager::release(const NodesLink& link) {
  if (!link.placement) return keeper_.residentBytes(link.size);
  const auto shape = shapes_.find(link.key);
  if (--shape->second.users > 0) return 0;
  const std::uint64_t bytes = shape->second.stock ? shape->second.stock->charge.bytes() : keeper_.residentBytes(link.size);
  shapes_.erase(shape);
  return bytes;
}

void Pager::retract(const Load& load) {
  load.parent->fetch = PagedNode::Fetch::kIdle;
  --load.parent->page->dependants;
  committedBytes_ -= load.pageBytes + release(load.link);
}

void Pager::receive(Load load) {
  --loading_;
  PagedNode& parent = *load.parent;
  awaited_.erase(&parent);
  load.charge.reset();
  if (load.failure) {
    retract(load);
    try {
      std::rethrow_exception(load.failure);
    } catch (const FileError& error) {
      parent.fetch = PagedNode::Fetch::kDamaged;
      damage_.insert(error.what());
      if (load.link.placement) damagedShapes_.insert(load.link.key);
    }
    return;
  }
  parent.fetch = PagedNode::Fetch::kIdle;
  parent.below = makePage(load.link, std::move(load.nodes));
  committedBytes_ -= load.pageBytes - parent.below->charge.bytes();
  parent.below->parent = &parent;
  parent.below->depth = parent.page->depth + 1;
  parent.below->usedPlan = plans_;
  pages_.insert(parent.below.get());
}

void Pager::collect() {
  for (Load& load : loader_.takeFinished(false)) receive(std::move(load));
  startAdmitted();
}

void Pager::waitForNeeded() {
  startAdmitted();
  while (!awaited_.empty() && loading_ > 0) {
    for (Load& load : loader_.takeFinished(true)) receive(std::move(load));
    startAdmitted();
  }
}

void Pager::startAdmitted() {
  for (; !admitted_.empty(); admitted_.pop_front()) {
    Load& load = admitted_.front();
    const Shape* shape = shapeOf(load.link);
    const bool inMemory = shape != nullptr && shape->stock;
    const std::uint64_t bytes = load.pageBytes + (inMemory ? 0 : keeper_.residentBytes(load.link.size) + keeper_.transitBytes(load.link.size));
    if (chargedBytes_ + bytes > budgetBytes_) return;
    load.charge = std::make_unique<Charge>(chargedBytes_, bytes);
    peakBytes_ = std::max<std::uint64_t>(peakBytes_, chargedBytes_);
    ++loading_;
    if (inMemory) {
      receive(std::move(load));
    } else {
      loader_.add(std::move(load));
    }
  }
}

/// Marks the pages that are in memory, and returns the wishes for the others, the most pressing first.
std::vector<Wish> Pager::touch(std::span<const Wish> wishes, bool needed) {
  std::vector<Wish> missing;
  for (const Wish& wish : wishes) {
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
    if (const Shape* shape = shapeOf(*wish.node->children); shape != nullptr && !shape->stock) {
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
    if (wish.node->page->evicted) continue;
    const Shape* shape = shapeOf(*wish.node->children);
    if (shape != nullptr ? !shape->stock || ++placements > kMostExpectedPlacements : ++loads > kMostExpectedLoads) continue;
    if (wish.node->fetch != PagedNode::Fetch::kIdle) continue;
    if (!admit(wish, false, mayEvict)) return;
    admitted_.back().urgent = loads <= kUrgentExpectedLoads;
  }
}

/// The node has children, and they are not of a shape that is on its way.
bool Pager::admit(const Wish& wish, bool needed, bool mayEvict) {
  const NodesLink& link = *wish.node->children;
  Load load{wish.node, link, needed};
  std::uint64_t stockBytes = keeper_.residentBytes(link.size);
  std::uint64_t transitBytes = keeper_.transitBytes(link.size);
  if (link.placement) {
    Shape& shape = shapes_[link.key];
    ++shape.users;
    load.pageBytes = keeper_.placedBytes(shape.stock ? shape.stock->nodes.size() : kMaxSiblings);
    if (shape.stock) stockBytes = transitBytes = 0;
    if (!shape.stock) shape.loader = wish.node;
  }
  ++wish.node->page->dependants;
  committedBytes_ += stockBytes + load.pageBytes;
  if (committedBytes_ + transitBytes > budgetBytes_ && !(mayEvict && makeRoom(transitBytes, wish, needed))) {
    retract(load);
    return false;
  }
  wish.node->fetch = PagedNode::Fetch::kUnderWay;
  admitted_.push_back(std::move(load));
  return true;
}

bool Pager::makeRoom(std::uint64_t bytes, const Wish& wish, bool needed) {
  if (victimsPlan_ != plans_) {
    victimsPlan_ = plans_;
    victims_.assign(pages_.begin(), pages_.end());
    std::ranges::sort(victims_, std::greater{}, [this](const Page* page) {
      return std::tuple(page->neededPlan == plans_, page->usedPlan, page->usedPlan == plans_ ? page->priority : 0,
                        -page->depth, linkOf(*page).key, page->placement ? page->placement->part : 0);
    });
  }
  // Nothing is evicted unless that makes enough room, or the same pages would be loaded and evicted for ever.
  std::vector<Page*> chosen;
  std::unordered_map<ChunkKey, int> leaving;
  std::uint64_t freedBytes = 0;
  const auto fits = [&] { return committedBytes_ - freedBytes + bytes <= budgetBytes_; };
  for (auto at = victims_.rbegin(); at != victims_.rend() && !fits(); ++at) {
    Page* page = *at;
    if (page->dependants > 0) continue;
    const bool isNeeded = page->neededPlan == plans_;
    const bool isRival = needed ? isNeeded : page->usedPlan == plans_;
    if ((isNeeded && !needed) || (isRival && 2 * page->priority >= wish.priority)) break;
    const ChunkKey key = linkOf(*page).key;
    const bool lastUser = !page->placement || ++leaving[key] == shapes_.at(key).users;
    freedBytes += page->charge.bytes() + (lastUser ? page->stock->charge.bytes() : 0);
    --page->parent->page->dependants;
    chosen.push_back(page);
  }
  const bool enough = fits();
  for (Page* page : chosen) ++page->parent->page->dependants;
  if (!enough) return false;
  for (Page* page : chosen) evict(*page);
  return true;
}

void Pager::evict(Page& page) {
  victims_.erase(std::next(std::find(victims_.rbegin(), victims_.rend(), &page)).base());
  pages_.erase(&page);
  const std::uint64_t bytes = page.charge.bytes() + release(linkOf(page));
  committedBytes_ -= bytes;
  evictedBytes_ += bytes;
  page.evicted = true;
  PagedNode& parent = *std::exchange(page.parent, nullptr);
  --parent.page->dependants;
  parent.below.reset();
}

}  // namespace gangway
