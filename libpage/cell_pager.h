#pragma once

#include <map>
#include <set>

#include "libpage/cell_map.h"
#include "libpage/pager.h"

namespace gangway::paging {

/// What a cell is loaded in, from the coarsest data to the finest.
enum class CellPart : std::uint8_t { kOccluders, kFarField, kCoarse, kFine };

/// One part of a cell in memory. It counts against its budget for as long as anyone holds it.
struct CellData {
  std::unique_ptr<Charge> charge;
  std::vector<GridBox> occluders;
  FarField farField;
  /// Its nodes have no children.
  std::shared_ptr<Page> near;
};

struct CellWish {
  std::uint32_t cell = 0;
  CellPart part = CellPart::kFine;

  auto operator<=>(const CellWish&) const = default;
};

/// Keeps parts of viewpoint cells in memory, and loads them in the background. Far fields have one budget and the
/// rest another, each evicting what was least recently wished for. Use it on one thread; only `waitFor` waits.
class CellPager {
 public:
  struct Budgets {
    std::uint64_t geometryBytes = 0;
    std::uint64_t textureBytes = 0;
  };

  /// The arguments must outlive it, and it must outlive all the data that it hands out.
  CellPager(const Store& store, const CellMap& map, Budgets budgets, PageKeeper& keeper, Executor& executor);

  /// Takes in what has arrived, and replaces all earlier wishes. They come with the most pressing first, and each is
  /// granted if it fits beside those before it.
  void plan(std::span<const CellWish> wishes);
  /// Null unless it is in memory.
  [[nodiscard]] std::shared_ptr<const CellData> find(const CellWish& wish) const;
  /// It was granted, and has yet to arrive.
  [[nodiscard]] bool awaits(const CellWish& wish) const;
  /// Returns once none of them is awaited. One for which held data leaves no room is given up, as is one that
  /// cannot be read.
  void waitFor(std::span<const CellWish> wishes);
  /// As Pager::renew.
  void renew(FailedReads::Renewal when) { failed_.renew(when); }
  /// Why it has not arrived, if reading it keeps failing.
  [[nodiscard]] std::optional<std::string> readFailure(const CellWish& wish) const;

  [[nodiscard]] std::uint64_t chargedBytes() const { return geometry_.total().bytes() + textures_.total().bytes(); }
  [[nodiscard]] std::uint64_t peakBytes() const { return peakBytes_; }
  /// A message for each damaged chunk found. Its part is not asked for again.
  [[nodiscard]] const std::set<std::string>& damage() const { return damage_; }

 private:
  struct Fetch : LoadJob {
    CellWish wish;
    std::shared_ptr<CellData> data;
    std::vector<Node> nodes;
  };
  struct Resident {
    std::shared_ptr<const CellData> data;
    std::uint64_t wishedPlan = 0;
  };
  struct Need {
    Cost cost;
    /// What it takes besides while it is loaded.
    std::uint64_t transitBytes = 0;
  };

  [[nodiscard]] Need needOf(const CellWish& wish) const;
  [[nodiscard]] bool makeRoom(const CellWish& wish);
  void startGranted();
  void collect(bool wait);
  void receive(Fetch fetch);
  void read(Fetch& fetch) const;

  const Store& store_;
  const CellMap& map_;
  Budgets budgets_;
  PageKeeper& keeper_;
  Ledger geometry_;
  Ledger textures_;
  std::uint64_t peakBytes_ = 0;
  std::uint64_t plans_ = 0;
  std::map<CellWish, Resident> residents_;
  /// Granted wishes that wait for a thread or for room, and those that a thread has.
  std::deque<CellWish> granted_;
  std::set<CellWish> fetching_;
  std::set<CellWish> damaged_;
  std::set<std::string> damage_;
  FailedReads failed_;
  Loader<Fetch> loader_;
};

}  // namespace gangway::paging
