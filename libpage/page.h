#pragma once

#include <glm/mat3x3.hpp>
#include <memory>
#include <mutex>
#include <vector>

#include "formats/store/node.h"
#include "libpage/cost.h"

namespace gangway::paging {

struct Page;

/// What the pager's user keeps with a page or a chunk, such as its place in graphics memory.
struct PageAttachment {
  virtual ~PageAttachment() = default;
};

/// A decoded chunk of nodes. That of a shared shape is in the shape's own frame, and serves all of its placements.
struct DecodedChunk {
  DecodedChunk(Ledger& ledger, const Cost& cost, std::vector<Node> decoded)
      : charge(ledger, cost), nodes(std::move(decoded)) {}

  Charge charge;
  std::vector<Node> nodes;
  std::unique_ptr<PageAttachment> attachment;

  /// If its nodes came packed: their bytes and a flag for each, and how much its charge leaves for those that still
  /// are.
  std::vector<Bytes> packed;
  std::vector<std::once_flag> unpacked;
  std::atomic<std::int64_t> roomBytes = 0;
  ChunkExtent extent;
};

/// A node in memory. Its header is in the world's frame, and its geometry in its chunk's. Neither changes, once it is
/// unpacked, so any thread that holds its page may read them. The rest belongs to the pager's thread.
struct PagedNode : NodeHeader {
  enum class Fetch : std::uint8_t { kIdle, kUnderWay, kDamaged };

  const Geometry& geometry;
  Page* page = nullptr;
  /// Its children, if they are in memory.
  std::shared_ptr<Page> below;
  Fetch fetch = Fetch::kIdle;

  /// One of its geometry's paints, and one of its positions, as they are placed in the world.
  [[nodiscard]] Paint paint(std::size_t index) const;
  [[nodiscard]] glm::dvec3 metresOf(const glm::vec3& position) const;
};

/// Sibling nodes in memory. A page that is evicted while someone holds it stays valid, and charged.
struct Page {
  Page(Ledger& ledger, const Cost& cost) : charge(ledger, cost) {}

  /// What it takes besides its chunk.
  Charge charge;
  std::shared_ptr<DecodedChunk> chunk;
  /// Present if the chunk is of a shared shape. `rotation` is then its matrix.
  std::optional<Placement> placement;
  glm::dmat3 rotation{1};
  std::vector<PagedNode> nodes;
  /// Their bounds once more, in metres from `origin`, so that many are tested at once.
  std::vector<FloatBox> boxes;
  glm::dvec3 origin{0};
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
  /// Settles ties in the order of eviction, alike in every run.
  std::uint64_t name = 0;
};

}  // namespace gangway::paging
