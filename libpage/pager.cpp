#include "libpage/pager.h"

#include <algorithm>
#include <tuple>
#include <utility>

#include "formats/store.h"

namespace gangway {
namespace {

/// More than one thread decodes between two plans. Queuing further ahead would only evict early.
constexpr std::size_t kMostExpectedLoads = 48;
/// The likeliest few do not wait for idle time, of which a machine that is short of its frame rate has none.
constexpr std::size_t kUrgentExpectedLoads = 20;

}  // namespace

Pager::Pager(const Store& store, std::uint64_t budgetBytes, PageKeeper& keeper)
    : budgetBytes_(budgetBytes), keeper_(keeper), loader_(store) {
  if (const std::optional<NodesLink>& link = store.manifest().root) {
    root_ = makePage(store.readNodes(*link), link->size);
    peakBytes_ = committedBytes_ = chargedBytes_;
  }
}

std::shared_ptr<Page> Pager::makePage(std::vector<Node> nodes, const DecodedSize& size) {
  auto page = std::make_shared<Page>(chargedBytes_, keeper_.residentBytes(size));
  page->nodes.reserve(nodes.size());
  for (Node& node : nodes) page->nodes.push_back({std::move(node), page.get()});
  keeper_.adopt(*page);
  return page;
}

void Pager::retract(PagedNode& parent, const DecodedSize& size) {
  parent.fetch = PagedNode::Fetch::kIdle;
  --parent.page->dependants;
  committedBytes_ -= keeper_.residentBytes(size);
}

void Pager::receive(Load load) {
  --loading_;
  PagedNode& parent = *load.parent;
  awaited_.erase(&parent);
  load.charge.reset();
  if (load.failure) {
    retract(parent, load.link.size);
    try {
      std::rethrow_exception(load.failure);
    } catch (const FileError& error) {
      parent.fetch = PagedNode::Fetch::kDamaged;
      damage_.insert(error.what());
    }
    return;
  }
  parent.fetch = PagedNode::Fetch::kIdle;
  parent.below = makePage(std::move(load.nodes), load.link.size);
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
    const std::uint64_t bytes = keeper_.residentBytes(load.link.size) + keeper_.transitBytes(load.link.size);
    if (chargedBytes_ + bytes > budgetBytes_) return;
    load.charge = std::make_unique<Charge>(chargedBytes_, bytes);
    peakBytes_ = std::max<std::uint64_t>(peakBytes_, chargedBytes_);
    ++loading_;
    loader_.add(std::move(load));
  }
}

/// Marks the pages that are in memory, and returns the wishes for the others, the most pressing first.
std::vector<Wish> Pager::touch(std::span<const Wish> wishes, bool needed) {
  std::vector<Wish> missing;
  for (const Wish& wish : wishes) {
    if (wish.node->page->evicted || wish.node->fetch == PagedNode::Fetch::kDamaged) continue;
    Page* page = wish.node->below.get();
    if (page == nullptr) {
      missing.push_back(wish);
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
    retract(*load.parent, load.link.size);
  }
  for (const Load& load : admitted_) retract(*load.parent, load.link.size);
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
    if (wish.node->fetch == PagedNode::Fetch::kUnderWay || (!outcome.starved && admit(wish, true, mayEvict))) {
      awaited_.insert(wish.node);
    } else {
      outcome.starved = true;
    }
  }
  outcome.pending = !awaited_.empty();
  for (const Wish& wish : std::span(missingExpected).first(std::min(missingExpected.size(), kMostExpectedLoads))) {
    if (wish.node->page->evicted || wish.node->fetch != PagedNode::Fetch::kIdle) continue;
    if (outcome.starved || !admit(wish, false, mayEvict)) break;
  }
  held.clear();
  startAdmitted();
  return outcome;
}

bool Pager::admit(const Wish& wish, bool needed, bool mayEvict) {
  if (!wish.node->children) return true;
  const NodesLink& link = *wish.node->children;
  const std::uint64_t residentBytes = keeper_.residentBytes(link.size);
  const std::uint64_t bytes = residentBytes + keeper_.transitBytes(link.size);
  ++wish.node->page->dependants;
  if (committedBytes_ + bytes > budgetBytes_ && !(mayEvict && makeRoom(bytes, wish, needed))) {
    --wish.node->page->dependants;
    return false;
  }
  committedBytes_ += residentBytes;
  wish.node->fetch = PagedNode::Fetch::kUnderWay;
  admitted_.push_back({wish.node, link, needed || admitted_.size() < awaited_.size() + kUrgentExpectedLoads});
  return true;
}

bool Pager::makeRoom(std::uint64_t bytes, const Wish& wish, bool needed) {
  if (victimsPlan_ != plans_) {
    victimsPlan_ = plans_;
    victims_.assign(pages_.begin(), pages_.end());
    std::ranges::sort(victims_, std::greater{}, [this](const Page* page) {
      return std::tuple(page->neededPlan == plans_, page->usedPlan, page->usedPlan == plans_ ? page->priority : 0,
                        -page->depth, page->parent->children.value_or(NodesLink{}).key);
    });
  }
  // Nothing is evicted unless that makes enough room, or the same pages would be loaded and evicted for ever.
  std::vector<Page*> chosen;
  std::uint64_t freedBytes = 0;
  const auto fits = [&] { return committedBytes_ - freedBytes + bytes <= budgetBytes_; };
  for (auto at = victims_.rbegin(); at != victims_.rend() && !fits(); ++at) {
    Page* page = *at;
    if (page->dependants > 0) continue;
    const bool isNeeded = page->neededPlan == plans_;
    const bool isRival = needed ? isNeeded : page->usedPlan == plans_;
    if ((isNeeded && !needed) || (isRival && 2 * page->priority >= wish.priority)) break;
    freedBytes += page->charge.bytes();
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
  committedBytes_ -= page.charge.bytes();
  evictedBytes_ += page.charge.bytes();
  page.evicted = true;
  PagedNode& parent = *std::exchange(page.parent, nullptr);
  --parent.page->dependants;
  parent.below.reset();
}

}  // namespace gangway
