#include "librender/gl/draw/geometry_pool.h"

#include <algorithm>
#include <cstring>
#include <limits>

namespace gangway::render::gl {
namespace {

constexpr std::uint64_t kSlotBytes = 1600 * sizeof(Vertex);
constexpr std::uint64_t kMostBufferBytes = 64 << 20;

constexpr std::uint64_t bytesOf(std::uint64_t vertices, std::uint64_t triangles) {
  return vertices * sizeof(Vertex) + triangles * 3 * sizeof(std::uint16_t);
}

std::vector<raster::MeshletCopy> readBack(const Geometry& geometry, const PooledNode& pooled,
                                          std::span<const std::uint32_t> which) {
  std::vector<std::byte> bytes(which.size() * bytesOf(kMaxMeshletVertices, kMaxMeshletTriangles));
  const GlBuffer staging;
  glNamedBufferStorage(staging.name(), std::ssize(bytes), nullptr, GL_MAP_READ_BIT | GL_CLIENT_STORAGE_BIT);
  GLsizeiptr end = 0;
  for (const std::uint32_t index : which) {
    const PooledMeshlet& place = pooled.meshlets[index];
    const auto copy = [&](std::uint64_t offsetBytes, std::uint64_t sizeBytes) {
      glCopyNamedBufferSubData(place.buffer, staging.name(), static_cast<GLintptr>(offsetBytes), end,
                               static_cast<GLsizeiptr>(sizeBytes));
      end += static_cast<GLsizeiptr>(sizeBytes);
    };
    copy(bytesOf(place.baseVertex + place.firstVertex, 0), bytesOf(geometry.meshlets[index].vertexCount, 0));
    copy(place.firstIndex * sizeof(std::uint16_t), bytesOf(0, geometry.meshlets[index].triangleCount));
  }
  glGetNamedBufferSubData(staging.name(), 0, end, bytes.data());
  checkGl();

  std::vector<raster::MeshletCopy> copies;
  const std::byte* at = bytes.data();
  const auto take = [&](void* to, std::size_t sizeBytes) {
    std::memcpy(to, std::exchange(at, at + sizeBytes), sizeBytes);
  };
  for (const std::uint32_t index : which) {
    const Meshlet& meshlet = geometry.meshlets[index];
    raster::MeshletCopy& copy = copies.emplace_back(raster::MeshletCopy{
        std::vector<Vertex>(meshlet.vertexCount), std::vector<MeshletTriangle>(meshlet.triangleCount)});
    take(copy.vertices.data(), bytesOf(meshlet.vertexCount, 0));
    for (MeshletTriangle& triangle : copy.triangles) {
      std::array<std::uint16_t, 3> corners{};
      take(corners.data(), sizeof(corners));
      for (std::size_t k = 0; k < 3; ++k)
        triangle[k] = static_cast<std::uint8_t>(corners[k] - pooled.meshlets[index].firstVertex);
    }
  }
  return copies;
}

}  // namespace

std::vector<raster::MeshletCopy> readMeshlets(const CutEntry& entry, std::span<const std::uint32_t> which) {
  return readBack(entry.node->geometry, *pooledOf(entry), which);
}

/// Fills one slot after another with meshlets.
class GeometryPool::SlotWriter {
 public:
  SlotWriter(GeometryPool& pool, std::vector<Slot>& taken) : pool_(pool), taken_(taken) {}

  /// `place` is filled in by the next `flush`.
  void add(const Geometry& geometry, const Meshlet& meshlet, PooledMeshlet& place) {
    if (bytesOf(vertices_.size() + meshlet.vertexCount, indices_.size() / 3 + meshlet.triangleCount) > kSlotBytes)
      flush();
    place.firstIndex = static_cast<std::uint32_t>(indices_.size());
    place.firstVertex = static_cast<std::uint16_t>(vertices_.size());
    places_.push_back(&place);
    for (const MeshletTriangle& triangle :
         std::span(geometry.triangles).subspan(meshlet.firstTriangle, meshlet.triangleCount)) {
      for (const std::uint8_t corner : triangle)
        indices_.push_back(static_cast<std::uint16_t>(vertices_.size() + corner));
    }
    const auto first = geometry.vertices.begin() + meshlet.firstVertex;
    vertices_.insert(vertices_.end(), first, first + meshlet.vertexCount);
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
      place->baseVertex = slot.offsetBytes / sizeof(Vertex);
      place->firstIndex += (slot.offsetBytes + vertices.size()) / sizeof(std::uint16_t);
    }
    vertices_.clear();
    indices_.clear();
    places_.clear();
  }

 private:
  GeometryPool& pool_;
  std::vector<Slot>& taken_;
  std::vector<Vertex> vertices_;
  std::vector<std::uint16_t> indices_;
  std::vector<PooledMeshlet*> places_;
};

std::uint64_t GeometryPool::bytesFor(const DecodedSize& size) {
  constexpr std::uint64_t kLeastFillBytes = kSlotBytes - bytesOf(kMaxMeshletVertices, kMaxMeshletTriangles);
  return (bytesOf(size.vertices, size.triangles) + kLeastFillBytes - 1) / kLeastFillBytes * kSlotBytes;
}

std::uint64_t GeometryPool::growthSlots(std::uint64_t allocatedBytes) const {
  // What it has not yet taken of the budget is free for main memory, so no step is a large share.
  const std::uint64_t mostBytes = std::clamp(capacityBytes_ / 8, kSlotBytes, kMostBufferBytes);
  const std::uint64_t roomBytes = capacityBytes_ - std::min(allocatedBytes, capacityBytes_);
  return std::min({std::max(allocatedBytes, kMostBufferBytes / 16), mostBytes, roomBytes}) / kSlotBytes;
}

std::uint64_t GeometryPool::grownBytes(std::uint64_t heldBytes) const {
  std::uint64_t bytes = 0;
  while (bytes < heldBytes) {
    const std::uint64_t slots = growthSlots(bytes);
    if (slots == 0) return std::numeric_limits<std::uint64_t>::max();
    bytes += slots * kSlotBytes;
  }
  return bytes;
}

GeometryPool::Slot GeometryPool::takeSlot() {
  const std::scoped_lock lock(mutex_);
  if (free_.empty()) {
    const std::uint64_t slots = std::max<std::uint64_t>(growthSlots(allocatedBytes_), 1);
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

std::vector<PooledNode> GeometryPool::add(std::span<const Node> nodes) {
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
    pooled[i] = {{}, std::vector<PooledMeshlet>(geometry.meshlets.size()), lease};
    for (std::size_t m = 0; m < geometry.meshlets.size(); ++m) {
      writer.add(geometry, geometry.meshlets[m], pooled[i].meshlets[m]);
    }
  }
  writer.flush();
  unpublished_ = true;
  return pooled;
}

void GeometryPool::publish() {
  if (std::exchange(unpublished_, false)) glFinish();
}

}  // namespace gangway::render::gl
