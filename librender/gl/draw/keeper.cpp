#include "librender/gl/draw/keeper.h"

#include "librender/frame/node_notes.h"

namespace gangway {
namespace {

/// The pool never shrinks, so of every so many bytes of the budget, it leaves one to main memory.
constexpr std::uint64_t kShares = 10;

/// What the allocator, the pager's lists and a look with a few paints add to a page, and to each of its nodes.
constexpr std::uint64_t kSpareBytes = 160;

struct PooledStock : PageAttachment {
  std::vector<PooledNode> nodes;
};

std::uint64_t arrayBytes(const DecodedSize& size) {
  return size.vertices * sizeof(Vertex) + size.triangles * sizeof(MeshletTriangle);
}

}  // namespace

GeometryKeeper::GeometryKeeper(Place place, std::uint64_t budgetBytes)
    : place_(place), pool_(budgetBytes / kShares * (kShares - 1)) {}

Cost GeometryKeeper::stockCost(const DecodedSize& size) const {
  if (place_ == Place::kMainMemory) return {arrayBytes(size) + size.otherBytes};
  return {size.otherBytes, GeometryPool::bytesFor(size)};
}

std::uint64_t GeometryKeeper::transitBytes(const DecodedSize& size) const {
  return place_ == Place::kMainMemory ? 0 : arrayBytes(size);
}

std::uint64_t GeometryKeeper::placedBytes(std::size_t nodes) const {
  return sizeof(Page) + kSpareBytes + nodes * (sizeof(PagedNode) + sizeof(NodeNotes) + kSpareBytes);
}

std::uint64_t GeometryKeeper::grownPoolBytes(std::uint64_t heldBytes) const { return pool_.grownBytes(heldBytes); }

void GeometryKeeper::adopt(Page& page) {
  auto notes = std::make_unique<PageNotes>();
  notes->nodes.resize(page.nodes.size());
  Stock& stock = *page.stock;
  if (place_ == Place::kGraphicsMemory && !stock.attachment) {
    auto pooled = std::make_unique<PooledStock>();
    pooled->nodes = pool_.add(stock.nodes);
    stock.attachment = std::move(pooled);
    for (Node& node : stock.nodes) {
      node.geometry.vertices = std::vector<Vertex>();
      node.geometry.triangles = std::vector<MeshletTriangle>();
    }
  }
  for (std::size_t i = 0; stock.attachment && i < notes->nodes.size(); ++i) {
    notes->nodes[i].pooled = &static_cast<const PooledStock&>(*stock.attachment).nodes[i];
  }
  page.attachment = std::move(notes);
}

}  // namespace gangway
