#pragma once

#include <atomic>
#include <memory>
#include <vector>

#include "formats/node.h"

namespace gangway {

struct Page;

/// Bytes that count against the budget for as long as this lives.
class Charge {
 public:
  /// `total` must outlive it.
  Charge(std::atomic<std::uint64_t>& total, std::uint64_t bytes) : total_(total), bytes_(bytes) { total_ += bytes_; }
  Charge(const Charge&) = delete;
  Charge& operator=(const Charge&) = delete;
  ~Charge() { total_ -= bytes_; }

  [[nodiscard]] std::uint64_t bytes() const { return bytes_; }

 private:
  std::atomic<std::uint64_t>& total_;
  std::uint64_t bytes_;
};

/// A node in memory. What it has from Node never changes, so any thread that holds its page may read that.
/// The rest belongs to the pager's thread.
struct PagedNode : Node {
  enum class Fetch : std::uint8_t { kIdle, kUnderWay, kDamaged };

  Page* page = nullptr;
  /// Its children, if they are in memory.
  std::shared_ptr<Page> below;
  Fetch fetch = Fetch::kIdle;

  [[nodiscard]] Paint paint(std::size_t index) const { return geometry.paints[index]; }
  /// Where a vertex of its geometry is in the world.
  [[nodiscard]] glm::dvec3 metresOf(const glm::vec3& position) const { return geometry.origin + glm::dvec3(position); }
};

/// What the pager's user keeps with a page, such as its place in graphics memory.
struct PageAttachment {
  virtual ~PageAttachment() = default;
};

/// A chunk of sibling nodes in memory. A page that is evicted while someone holds it stays valid, and charged.
struct Page {
  Page(std::atomic<std::uint64_t>& total, std::uint64_t bytes) : charge(total, bytes) {}

  Charge charge;
  std::vector<PagedNode> nodes;
  std::unique_ptr<PageAttachment> attachment;

  /// Null for the root, and once evicted.
  PagedNode* parent = nullptr;
  bool evicted = false;
  int depth = 0;
  /// How many of its nodes have their children in memory or on the way.
  int dependants = 0;
  /// The last plans that needed it, and that needed or expected it, and its priority in that one.
  std::uint64_t neededPlan = 0;
  std::uint64_t usedPlan = 0;
  float priority = 0;
};

}  // namespace gangway
