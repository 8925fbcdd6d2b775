#include <cmath>
#include <utility>

#include "libgangway/node.h"
#include "libgangway/store.h"
#include "libgangway/translation.h"
#include "librender/frame/paged_tree.h"

namespace gangway::v1 {
namespace {

/// The tree and all that must outlive it. Nodes share it, since it must outlive their pages.
struct Residence {
  Residence(std::shared_ptr<const gangway::Store> from, std::uint64_t budgetBytes)
      : store(std::move(from)),
        shading(store->manifest()),
        tree({*store, shading, threadExecutor()}, {.inGraphicsMemory = false}, std::make_unique<render::MemoryKeeper>(),
             budgetBytes) {}

  std::shared_ptr<const gangway::Store> store;
  render::Shading shading;
  render::PagedTree tree;
};

gangway::render::View checked(const View& view) {
  if (view.widthPixels < 1 || view.heightPixels < 1 || std::max(view.widthPixels, view.heightPixels) > 1 << 20)
    throw std::invalid_argument("the view's widthPixels and heightPixels must be from 1 to 1048576");
  if (std::isnan(view.errorPixels) || view.errorPixels < 0)
    throw std::invalid_argument("the view's errorPixels must be 0 or more");
  return {
      ownOf(view.camera), {view.widthPixels, view.heightPixels}, static_cast<float>(std::min(view.errorPixels, 1e30))};
}

/// Names a node by its place in the tree, since the placements of a shared shape have one chunk. It is SplitMix64.
std::uint64_t idOfChild(std::uint64_t parentId, std::size_t sibling) {
  std::uint64_t bits = parentId + 0x9E3779B97F4A7C15 * (sibling + 1);
  bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9;
  bits = (bits ^ bits >> 27) * 0x94D049BB133111EB;
  return bits ^ bits >> 31;
}

}  // namespace

struct Pager::State {
  /// Lists the nodes that are drawn among the entries from `first` to `end`, which are of one page and those below it.
  /// `pages` counts the pages of the cut that have been listed.
  void list(const render::Cut& cut, std::size_t first, std::size_t end, std::uint64_t parentId, std::size_t& pages) {
    const std::shared_ptr<const paging::Page>& page = cut.pages[pages++];
    for (std::size_t i = first; i < end; i = cut.entries[i].end) {
      const render::CutEntry& entry = cut.entries[i];
      const paging::PagedNode& node = *entry.node;
      const std::uint64_t id = idOfChild(parentId, static_cast<std::size_t>(&node - page->nodes.data()));
      if (!entry.drawn) {
        list(cut, i + 1, entry.end, id, pages);
        continue;
      }
      quality.errorPixels = std::max<double>(quality.errorPixels, entry.errorPixels);
      quality.damaged = quality.damaged || (entry.coarse && node.fetch == paging::PagedNode::Fetch::kDamaged);
      if (node.geometry.triangles.empty()) continue;
      const gangway::Box bounds = residence->store->grid().metresOf(node.bounds);
      nodes.push_back(Node(std::make_shared<const Node::State>(Node::State{residence, page, node, id, bounds})));
    }
  }

  /// The levels depend on the view alone, and all that is in view counts as seen.
  void choose() {
    nodes.clear();
    quality = {};
    render::Selector& selector = residence->tree.selector();
    selector.forgetLevels();
    const std::shared_ptr<const render::Cut> cut = residence->tree.select(view, {});
    wishes = selector.noteSeen(*cut, std::vector<std::uint8_t>(cut->entries.size(), 1));
    std::size_t pages = 0;
    if (!cut->pages.empty()) list(*cut, 0, cut->entries.size(), 0, pages);
  }

  void plan() {
    const paging::PlanOutcome outcome = residence->tree.plan(view, wishes, {});
    quality.loading = outcome.pending;
    quality.starved = outcome.starved;
    readFailure = outcome.pending ? std::nullopt : outcome.readFailure;
    if (readFailure) quality.damaged = true;
    // The other placements of a damaged shape are not marked, but they are all that is neither asked for nor refused.
    if (quality.errorPixels > view.errorPixels && !outcome.pending && !outcome.starved) quality.damaged = true;
  }

  Quality step(const gangway::render::View& next) {
    view = next;
    choose();
    plan();
    return quality;
  }

  std::shared_ptr<Residence> residence;
  gangway::render::View view;
  std::vector<Node> nodes;
  std::vector<paging::Wish> wishes;
  Quality quality;
  std::optional<std::string> readFailure;
};

Pager::Pager(const Store& store, std::uint64_t budgetBytes) : state_(std::make_unique<State>()) {
  state_->residence = withPublicErrors([&] { return std::make_shared<Residence>(store.state_, budgetBytes); });
}

Pager::Pager(Pager&& other) noexcept = default;
Pager& Pager::operator=(Pager&& other) noexcept = default;
Pager::~Pager() = default;

Quality Pager::update(const View& view) {
  state_->residence->tree.pager().renew(paging::FailedReads::Renewal::kWhenRested);
  return state_->step(checked(view));
}

Quality Pager::load(const View& view) {
  state_->residence->tree.pager().renew(paging::FailedReads::Renewal::kNow);
  while (state_->step(checked(view)).loading) {
    state_->nodes.clear();
    if (state_->residence->tree.pager().waitForNeeded()) continue;
    // Copies of nodes hold the room that it needs.
    state_->choose();
    state_->quality.starved = true;
    break;
  }
  return state_->quality;
}

const std::vector<Node>& Pager::nodes() const { return state_->nodes; }
std::uint64_t Pager::usedBytes() const { return state_->residence->tree.pager().chargedBytes(); }
std::uint64_t Pager::peakBytes() const { return state_->residence->tree.pager().peakBytes(); }

std::vector<std::string> Pager::damage() const {
  std::set<std::string> damage = state_->residence->tree.pager().damage();
  if (state_->readFailure) damage.insert(*state_->readFailure);
  return {damage.begin(), damage.end()};
}

}  // namespace gangway::v1
