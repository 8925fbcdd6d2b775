#include "librender/gl/draw/pool_keeper.h"

#include "librender/frame/node_notes.h"

namespace gangway::render::gl {
namespace {

/// The pool never shrinks, so of every so many bytes of the budget, it leaves one to main memory.
constexpr std::uint64_t kShares = 10;

struct PooledChunk : paging::PageAttachment {
  std::vector<PooledNode> nodes;
};

}  // namespace

PoolKeeper::PoolKeeper(std::uint64_t budgetBytes) : pool_(budgetBytes / kShares * (kShares - 1)) {}

void PoolKeeper::adopt(paging::Page& page) {
  MemoryKeeper::adopt(page);
  paging::DecodedChunk& chunk = *page.chunk;
  if (!chunk.attachment) {
    auto pooled = std::make_unique<PooledChunk>();
    pooled->nodes = pool_.add(chunk.nodes);
    chunk.attachment = std::move(pooled);
    for (Node& node : chunk.nodes) {
      node.geometry.vertices = std::vector<Vertex>();
      node.geometry.triangles = std::vector<MeshletTriangle>();
    }
  }
  const std::span<NodeNotes> notes = notesOf(page);
  for (std::size_t i = 0; i < notes.size(); ++i)
    notes[i].kept = &static_cast<const PooledChunk&>(*chunk.attachment).nodes[i];
}

std::unique_ptr<MemoryKeeper> createKeeper(const ModelAccess& model, Keeping keeping, std::uint64_t budgetBytes) {
  if (keeping.makeKeeper != nullptr) return keeping.makeKeeper(model, budgetBytes);
  if (keeping.inGraphicsMemory) return std::make_unique<PoolKeeper>(budgetBytes);
  return std::make_unique<MemoryKeeper>();
}

}  // namespace gangway::render::gl
