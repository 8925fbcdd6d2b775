#pragma once

#include <deque>
#include <set>
#include <span>
#include <string>
#include <unordered_map>
#include <unordered_set>

#include "libpage/eviction_order.h"
#include "libpage/failed_reads.h"
#include "libpage/loader.h"
#include "libpage/page.h"

namespace gangway::inline formats {
class Store;
}

namespace gangway::paging {

/// Says what pages cost, and takes them in. It is called on the pager's thread, but for `chunkCost`.
class PageKeeper {
 public:
  virtual ~PageKeeper() = default;
  /// A chunk, while it is in memory.
  [[nodiscard]] virtual Cost chunkCost(const DecodedSize& size) const = 0;
  /// What it takes besides, until `adopt` returns.
  [[nodiscard]] virtual std::uint64_t transitBytes(const DecodedSize& size) const = 0;
  /// One placement of a shared chunk, besides the chunk.
  [[nodiscard]] virtual std::uint64_t placedBytes(const DecodedSize& size, std::size_t nodes) const = 0;
  /// How large the pool has grown once it has held this much. More than any budget, if it may not grow so far.
  [[nodiscard]] virtual std::uint64_t grownPoolBytes(std::uint64_t heldBytes) const = 0;
  /// May set the page's attachment and its chunk's, and move geometry out of the chunk.
  virtual void adopt(Page& page) = 0;
  /// The page is leaving the tree, and still has its parent.
  virtual void forget(Page& /*page*/) {}
};

/// A wish for the children of a node.
struct Wish {
  PagedNode* node = nullptr;
  /// Larger is sooner. It is the node's error on screen, so coarse and near come first.
  float priority = 0;
};

struct PlanOutcome {
  /// Pages that are needed are on their way.
  bool pending = false;
  /// Some that are needed do not fit.
  bool starved = false;
  /// Why some that are needed have not arrived. They are `pending` until the pager gives them up.
  std::optional<std::string> readFailure;
};

/// Keeps part of a store's hierarchy in memory, within a byte budget. The root is always there, and a page is evicted
/// only after all that are below it. The placements of a shared shape have a page each, over one chunk that is read
/// and charged once. Use it on one thread; only `waitForNeeded` and the constructor wait for the disk.
class Pager {
 public:
  /// The arguments must outlive it, and it must outlive every page. Throws FileError if the root is damaged.
  /// With `packed`, nodes come without their geometry until `unpack`, but are charged for it. Their strands are
  /// then halved, as formats/store/halved_strands.h has it.
  Pager(const Store& store, std::uint64_t budgetBytes, PageKeeper& keeper, Executor& executor, bool packed = false);

  /// Null if the store has nothing to draw.
  [[nodiscard]] const std::shared_ptr<Page>& root() const { return root_; }

  /// Gives a node its geometry, unless it has that. Many threads may call it at once, while nothing else is called. A
  /// node whose bytes make no sense, although their checksum is right, gets none, and counts as damage.
  void unpack(const PagedNode& node);

  /// For a store whose reads may throw NotYet, which is slow. `summon` sends for a chunk's bytes, and is false until
  /// they are there. No load is tried before that, and nothing may wait for one.
  using Summon = std::function<bool(const NodesLink& link, bool needed)>;
  void summonWith(Summon summon) { summon_ = std::move(summon); }

  void raiseBudget(std::uint64_t moreBytes) { budgetBytes_ += moreBytes; }

  /// Takes in the pages that have arrived.
  void collect();
  /// Replaces all earlier wishes. Pages in memory must be wished for too, to stay there. `needed` may displace pages
  /// that are unused, least recently used first, then those that are `expected`, and then needed ones of under half its
  /// priority. `expected` likewise, but never needed ones. Without `mayEvict`, nothing is displaced.
  PlanOutcome plan(std::span<const Wish> needed, std::span<const Wish> expected, bool mayEvict = true);
  /// Collects until the last plan's needed pages have arrived, or are given up. Let go of evicted pages first, to leave
  /// them room. False if pages that are still held leave none.
  bool waitForNeeded();
  /// Lets plans ask once more for the pages that were given up. Call it once for each frame, and not for each plan, or
  /// planning until nothing is pending would never end.
  void renew(FailedReads::Renewal when) { failed_.renew(when); }

  [[nodiscard]] std::uint64_t budgetBytes() const { return budgetBytes_; }
  [[nodiscard]] std::uint64_t chargedBytes() const { return charged_.total().bytes(); }
  [[nodiscard]] std::uint64_t peakBytes() const { return peakBytes_; }
  /// All that has been evicted so far.
  [[nodiscard]] std::uint64_t evictedBytes() const { return evictedBytes_; }
  /// How many pages have been evicted by a plan that needed them.
  [[nodiscard]] std::uint64_t neededEvictions() const { return neededEvictions_; }
  /// A message for each damaged chunk found. Such a chunk is not asked for again.
  [[nodiscard]] const std::set<std::string>& damage() const { return damage_; }

 private:
  /// The fetching of one node's children.
  struct Load : LoadJob {
    PagedNode* parent = nullptr;
    NodesLink link;
    /// What is set aside for the page, besides its chunk.
    Cost pageCost;
    std::unique_ptr<Charge> charge;
    Siblings siblings;
  };

  /// A chunk of a shared shape.
  struct Shape {
    /// Null while `loader`'s load is fetching it.
    std::shared_ptr<DecodedChunk> chunk;
    const PagedNode* loader = nullptr;
    /// The pages in the tree, and the loads, that count on it.
    int users = 0;
  };

  [[nodiscard]] bool fits(const Cost& cost, std::uint64_t transitBytes) const;
  void notePeaks();
  [[nodiscard]] Siblings read(const NodesLink& link) const;
  std::shared_ptr<Page> makePage(const NodesLink& link, Siblings siblings, PagedNode* parent);
  /// The shape that `link` places, if it is in memory or on its way.
  [[nodiscard]] const Shape* shapeOf(const NodesLink& link) const;
  /// Ends one use of the chunk that `link` names, and returns what this frees.
  Cost release(const NodesLink& link);
  void start(Load load);
  void receive(Load load);
  void receiveFailure(Load load);
  std::vector<Wish> touch(std::span<const Wish> wishes, bool needed);
  void admitExpected(std::span<const Wish> wishes, bool mayEvict);
  bool admit(const Wish& wish, bool needed, bool mayEvict);
  void retract(const Load& load);
  bool makeRoom(std::uint64_t transitBytes, const Wish& wish, bool needed);
  void evict(Page& page);
  void startAdmitted();

  const Store& store_;
  bool packed_;
  Grid grid_;
  std::uint64_t budgetBytes_;
  PageKeeper& keeper_;
  /// All that exists, and all that will once admitted loads are in and evicted pages are let go.
  Ledger charged_;
  Cost committed_;
  std::uint64_t grownPoolBytes_ = 0;
  std::uint64_t peakBytes_ = 0;
  std::uint64_t evictedBytes_ = 0;
  std::uint64_t neededEvictions_ = 0;
  std::uint64_t plans_ = 0;
  std::set<std::string> damage_;
  std::mutex unpackingMutex_;
  std::unordered_set<ChunkKey> damagedShapes_;
  FailedReads failed_;
  Summon summon_;

  std::unordered_map<ChunkKey, Shape> shapes_;
  std::shared_ptr<Page> root_;
  /// Every page in the tree but the root.
  std::unordered_set<Page*> pages_;
  /// The same, ranked when a plan first needs room.
  EvictionOrder victims_;
  std::uint64_t victimsPlan_ = 0;

  /// Loads that wait for room, loads that the loader has, and the nodes whose needed children have yet to arrive.
  std::deque<Load> admitted_;
  std::size_t loading_ = 0;
  std::unordered_set<const PagedNode*> awaited_;
  Loader<Load> loader_;
};

}  // namespace gangway::paging
