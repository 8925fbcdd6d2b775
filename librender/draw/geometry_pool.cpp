#include "librender/draw/geometry_pool.h"

#include <algorithm>

namespace gangway {
namespace {

constexpr std::uint64_t kSlotBytes = 1600 * sizeof(PoolVertex);
constexpr std::uint64_t kMostBufferBytes = 64 << 20;

constexpr std::uint64_t bytesOf(std::uint64_t vertices, std::uint64_t triangles) {
  return vertices * sizeof(PoolVertex) + triangles * 3 * sizeof(std::uint16_t);
}

}  // namespace

/// Fills one slot after another with meshlets.
class GeometryPool::SlotWriter {
 public:
  SlotWriter(GeometryPool& pool, std::vector<Slot>& taken) : pool_(pool), taken_(taken) {}

  /// `place` is filled in by the next `flush`.
  void add(const Geometry& geometry, const Meshlet& meshlet, std::span<const Finish> palette, const Shading& shading,
           PooledMeshlet& place) {
    if (bytesOf(vertices_.size() + meshlet.vertexCount, indices_.size() / 3 + meshlet.triangleCount) > kSlotBytes)
      flush();
    place.firstIndex = static_cast<std::uint32_t>(indices_.size());
    places_.push_back(&place);
    for (const MeshletTriangle& triangle :
         std::span(geometry.triangles).subspan(meshlet.firstTriangle, meshlet.triangleCount)) {
      for (const std::uint8_t corner : triangle)
        indices_.push_back(static_cast<std::uint16_t>(vertices_.size() + corner));
    }
    for (const auto& [position, normal, paint] :
         std::span(geometry.vertices).subspan(meshlet.firstVertex, meshlet.vertexCount)) {
      vertices_.push_back(
          {position, shading.lit(palette[paint], normal, false), shading.lit(palette[paint], normal, true)});
    }
  }

  void flush() {
    if (places_.empty()) return;
    const Slot slot = taken_.emplace_back(pool_.takeSlot());
    const std::span vertices = std::as_bytes(std::span(vertices_));
    const std::span indices = std::as_bytes(std::span(indices_));
    glNamedBufferSubData(slot.buffer, slot.offsetBytes, std::ssize(vertices), vertices.data());
    glNamedBufferSubData(slot.buffer, slot.offsetBytes + std::ssize(vertices), std::ssize(indices), indices.data());
    for (PooledMeshlet* place : places_) {
      place->buffer = slot.buffer;
      place->baseVertex = slot.offsetBytes / sizeof(PoolVertex);
      place->firstIndex += (slot.offsetBytes + vertices.size()) / sizeof(std::uint16_t);
    }
    vertices_.clear();
    indices_.clear();
    places_.clear();
  }

 private:
  GeometryPool& pool_;
  std::vector<Slot>& taken_;
  std::vector<PoolVertex> vertices_;
  std::vector<std::uint16_t> indices_;
  std::vector<PooledMeshlet*> places_;
};

std::uint64_t GeometryPool::bytesFor(const DecodedSize& size) {
  constexpr std::uint64_t kLeastFillBytes = kSlotBytes - bytesOf(kMaxMeshletVertices, kMaxMeshletTriangles);
  return (bytesOf(size.vertices, size.triangles) + kLeastFillBytes - 1) / kLeastFillBytes * kSlotBytes;
}

GeometryPool::Slot GeometryPool::takeSlot() {
  const std::scoped_lock lock(mutex_);
  if (free_.empty()) {
    const std::uint64_t roomBytes = capacityBytes_ - std::min(allocatedBytes_, capacityBytes_);
    const std::uint64_t wantedBytes = std::clamp(allocatedBytes_, kMostBufferBytes / 16, kMostBufferBytes);
    const std::uint64_t slots = std::max<std::uint64_t>(std::min(wantedBytes, roomBytes) / kSlotBytes, 1);
    const GLuint buffer = buffers_.emplace_back().name();
    glNamedBufferStorage(buffer, static_cast<GLsizeiptr>(slots * kSlotBytes), nullptr, GL_DYNAMIC_STORAGE_BIT);
    checkGl();
    allocatedBytes_ += slots * kSlotBytes;
    for (std::uint64_t slot = slots; slot-- > 0;)
      free_.push_back({buffer, static_cast<std::uint32_t>(slot * kSlotBytes)});
  }
  const Slot slot = free_.back();
  free_.pop_back();
  return slot;
}

std::vector<PooledNode> GeometryPool::add(std::span<const PagedNode> nodes, const Shading& shading) {
  const auto giveBack = [this](const std::vector<Slot>* slots) {
    const std::unique_ptr<const std::vector<Slot>> owned(slots);
    const std::scoped_lock lock(mutex_);
    free_.insert(free_.end(), slots->begin(), slots->end());
  };
  const std::shared_ptr<std::vector<Slot>> lease(new std::vector<Slot>, giveBack);
  std::vector<PooledNode> pooled(nodes.size());
  SlotWriter writer(*this, *lease);
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    const Geometry& geometry = nodes[i].geometry;
    const std::vector<Finish> palette = shading.palette(geometry.paints);
    pooled[i] = {std::vector<PooledMeshlet>(geometry.meshlets.size()), lease};
    for (std::size_t m = 0; m < geometry.meshlets.size(); ++m) {
      writer.add(geometry, geometry.meshlets[m], palette, shading, pooled[i].meshlets[m]);
    }
  }
  writer.flush();
  unpublished_ = true;
  return pooled;
}

void GeometryPool::publish() {
  if (std::exchange(unpublished_, false)) glFinish();
}

}  // namespace gangway
