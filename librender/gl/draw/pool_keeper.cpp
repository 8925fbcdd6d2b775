#include "librender/gl/draw/pool_keeper.h"

#include "librender/frame/node_notes.h"
#include "librender/gl/draw/geometry_pool.h"

namespace gangway::render::gl {
namespace {

/// The pool never shrinks, so of every so many bytes of the budget, it leaves one to main memory.
constexpr std::uint64_t kShares = 10;

struct PooledChunk : paging::PageAttachment {
  std::vector<PooledNode> nodes;
};

class PoolKeeper final : public MemoryKeeper {
 public:
  explicit PoolKeeper(std::uint64_t budgetBytes) : pool_(budgetBytes / kShares * (kShares - 1)) {}

  [[nodiscard]] paging::Cost chunkCost(const DecodedSize& size) const override {
    return {size.otherBytes, GeometryPool::bytesFor(size)};
  }
  [[nodiscard]] std::uint64_t transitBytes(const DecodedSize& size) const override { return arrayBytes(size); }
  [[nodiscard]] std::uint64_t grownPoolBytes(std::uint64_t heldBytes) const override {
    return pool_.grownBytes(heldBytes);
  }

  void adopt(paging::Page& page) override {
    MemoryKeeper::adopt(page);
    paging::DecodedChunk& chunk = *page.chunk;
    if (!chunk.attachment) upload(chunk);
    const std::span<NodeNotes> notes = notesOf(page);
    for (std::size_t i = 0; i < notes.size(); ++i)
      notes[i].kept = &static_cast<const PooledChunk&>(*chunk.attachment).nodes[i];
  }

  void publish() override { pool_.publish(); }

 private:
  void upload(paging::DecodedChunk& chunk) {
    auto pooled = std::make_unique<PooledChunk>();
    pooled->nodes = pool_.add(chunk.nodes);
    chunk.attachment = std::move(pooled);
    for (Node& node : chunk.nodes) {
      node.geometry.vertices = std::vector<Vertex>();
      node.geometry.triangles = std::vector<MeshletTriangle>();
    }
  }

  GeometryPool pool_;
};

}  // namespace

std::unique_ptr<MemoryKeeper> createKeeper(Keeping keeping, std::uint64_t budgetBytes) {
  if (keeping.inGraphicsMemory) return std::make_unique<PoolKeeper>(budgetBytes);
  return std::make_unique<MemoryKeeper>();
}

}  // namespace gangway::render::gl
