#include "librender/draw/keeper.h"

#include "librender/select/node_notes.h"

namespace gangway {
namespace {

/// The pool never shrinks, so the budget is divided once: of every so many bytes, one is for main memory.
constexpr std::uint64_t kShares = 10;

std::uint64_t arrayBytes(const DecodedSize& size) {
  return size.vertices * sizeof(Vertex) + size.triangles * sizeof(MeshletTriangle);
}

}  // namespace

GeometryKeeper::GeometryKeeper(Place place, std::uint64_t budgetBytes)
    : place_(place), pool_(budgetBytes / kShares * (kShares - 1)) {}

std::uint64_t GeometryKeeper::residentBytes(const DecodedSize& size) const {
  if (place_ == Place::kMainMemory) return arrayBytes(size) + size.otherBytes;
  return std::max(GeometryPool::bytesFor(size) / (kShares - 1) + 1, size.otherBytes) * kShares;
}

std::uint64_t GeometryKeeper::transitBytes(const DecodedSize& size) const {
  return place_ == Place::kMainMemory ? 0 : arrayBytes(size);
}

void GeometryKeeper::adopt(Page& page) {
  auto notes = std::make_unique<PageNotes>();
  notes->nodes.resize(page.nodes.size());
  if (place_ == Place::kGraphicsMemory) {
    std::vector<PooledNode> pooled = pool_.add(page.nodes);
    for (std::size_t i = 0; i < pooled.size(); ++i) {
      notes->nodes[i].pooled = std::make_shared<const PooledNode>(std::move(pooled[i]));
      page.nodes[i].geometry.vertices = std::vector<Vertex>();
      page.nodes[i].geometry.triangles = std::vector<MeshletTriangle>();
    }
  }
  page.attachment = std::move(notes);
}

}  // namespace gangway
