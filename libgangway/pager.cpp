#include <cmath>
#include <utility>

#include "libgangway/node.h"
#include "libgangway/store.h"
#include "libgangway/translation.h"
#include "librender/frame/lens.h"

namespace gangway::v1 {
namespace {

/// A budget that is too small could be refilled for ever. Once it has been turned over this many times for one view,
/// the levels stay as they are.
constexpr std::uint64_t kMostTurnovers = 3;
/// What the allocator and the pager's lists add to a page, and a public Node to each of its nodes.
constexpr std::uint64_t kSpareBytes = 160;

/// Leaves pages in main memory, as they were decoded.
class PlainKeeper : public PageKeeper {
 public:
  [[nodiscard]] Cost stockCost(const DecodedSize& size) const override {
    return {size.vertices * sizeof(Vertex) + size.triangles * sizeof(MeshletTriangle) + size.otherBytes};
  }
  [[nodiscard]] std::uint64_t transitBytes(const DecodedSize& /*size*/) const override { return 0; }
  [[nodiscard]] std::uint64_t placedBytes(std::size_t nodes) const override {
    return sizeof(Page) + kSpareBytes + nodes * (sizeof(PagedNode) + kSpareBytes);
  }
  [[nodiscard]] std::uint64_t grownPoolBytes(std::uint64_t /*heldBytes*/) const override { return 0; }
  void adopt(Page& /*page*/) override {}
};

/// The pager and all that must outlive it. Nodes share it, since it must outlive their pages.
struct Residence {
  Residence(std::shared_ptr<const gangway::Store> from, std::uint64_t budgetBytes)
      : store(std::move(from)), pager(*store, budgetBytes, keeper) {}

  std::shared_ptr<const gangway::Store> store;
  PlainKeeper keeper;
  gangway::Pager pager;
};

gangway::View checked(const View& view) {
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
  /// Chooses the nodes below one, and wishes for the children of those that are too coarse.
  void visit(const std::shared_ptr<Page>& page, std::uint64_t parentId, const Lens& lens) {
    for (std::size_t i = 0; i < page->nodes.size(); ++i) {
      PagedNode& node = page->nodes[i];
      const gangway::Box bounds = residence->store->grid().metresOf(node.bounds);
      const FloatBox box = lens.fromAnchor(bounds);
      const ScreenBox screen = lens.project(box);
      if (screen.pixels.empty()) continue;
      // From within, a hollow node lacks whole surfaces, whatever its error.
      const bool entered = node.hollowed && node.children && lens.touches(bounds);
      const float errorMetres = std::max(node.errorMetres, entered ? glm::length(box.size()) : 0);
      const float errorPixels = errorMetres * lens.pixelsPerMetre(box, screen);
      const bool coarse = errorPixels > view.errorPixels;
      const std::uint64_t id = idOfChild(parentId, i);
      if (coarse) wishes.push_back({&node, errorPixels});
      if (coarse && node.below) {
        visit(node.below, id, lens);
        continue;
      }
      quality.errorPixels = std::max<double>(quality.errorPixels, errorPixels);
      quality.damaged = quality.damaged || (coarse && node.fetch == PagedNode::Fetch::kDamaged);
      if (node.geometry.triangles.empty()) continue;
      nodes.push_back(Node(
          std::make_shared<const Node::State>(Node::State{{residence, &residence->pager}, page, node, id, bounds})));
    }
  }

  void choose() {
    nodes.clear();
    wishes.clear();
    quality = {};
    gangway::Pager& pager = residence->pager;
    pager.collect();
    if (pager.root()) visit(pager.root(), 0, Lens(view, residence->store->grid()));
  }

  void plan() {
    gangway::Pager& pager = residence->pager;
    const bool mayEvict = (pager.evictedBytes() - evictedBeforeViewBytes) / kMostTurnovers < pager.budgetBytes();
    const PlanOutcome outcome = pager.plan(wishes, {}, mayEvict);
    quality.loading = outcome.pending;
    quality.starved = outcome.starved;
    readFailure = outcome.pending ? std::nullopt : outcome.readFailure;
    if (readFailure) quality.damaged = true;
    // The other placements of a damaged shape are not marked, but they are all that is neither asked for nor refused.
    if (quality.errorPixels > view.errorPixels && !outcome.pending && !outcome.starved) quality.damaged = true;
  }

  Quality step(const gangway::View& next) {
    if (std::exchange(view, next) != next) evictedBeforeViewBytes = residence->pager.evictedBytes();
    choose();
    plan();
    return quality;
  }

  std::shared_ptr<Residence> residence;
  gangway::View view;
  std::uint64_t evictedBeforeViewBytes = 0;
  std::vector<Node> nodes;
  std::vector<Wish> wishes;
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
  state_->residence->pager.renew(FailedReads::Renewal::kWhenRested);
  return state_->step(checked(view));
}

Quality Pager::load(const View& view) {
  state_->residence->pager.renew(FailedReads::Renewal::kNow);
  while (state_->step(checked(view)).loading) {
    state_->nodes.clear();
    if (state_->residence->pager.waitForNeeded()) continue;
    // Copies of nodes hold the room that it needs.
    state_->choose();
    state_->quality.starved = true;
    break;
  }
  return state_->quality;
}

const std::vector<Node>& Pager::nodes() const { return state_->nodes; }
std::uint64_t Pager::usedBytes() const { return state_->residence->pager.chargedBytes(); }
std::uint64_t Pager::peakBytes() const { return state_->residence->pager.peakBytes(); }

std::vector<std::string> Pager::damage() const {
  std::set<std::string> damage = state_->residence->pager.damage();
  if (state_->readFailure) damage.insert(*state_->readFailure);
  return {damage.begin(), damage.end()};
}

}  // namespace gangway::v1
