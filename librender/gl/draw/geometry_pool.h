#pragma once

#include <memory>
#include <mutex>
#include <span>
#include <vector>

#include "formats/store/node.h"
#include "librender/frame/cut.h"
#include "librender/gl/objects.h"
#include "librender/raster/slicer.h"

namespace gangway::render::gl {

/// Where a meshlet lies in the pool. Its indices have 16 bits.
struct PooledMeshlet {
  GLuint buffer = 0;
  std::uint32_t baseVertex = 0;
  std::uint32_t firstIndex = 0;
  /// From `baseVertex`.
  std::uint16_t firstVertex = 0;
};

struct PooledNode : KeptGeometry {
  std::vector<PooledMeshlet> meshlets;
  /// Gives the slots back once no node of the chunk is left.
  std::shared_ptr<const void> lease;
};

/// Null if the entry's geometry is in main memory.
[[nodiscard]] inline const PooledNode* pooledOf(const CutEntry& entry) {
  return static_cast<const PooledNode*>(entry.kept);
}

/// Copies some meshlets of an entry from the pool, with one wait for the device.
[[nodiscard]] std::vector<raster::MeshletCopy> readMeshlets(const CutEntry& entry,
                                                            std::span<const std::uint32_t> which);

/// Keeps geometry in a few large buffers, which all pipes share. They are divided into equal slots, each with the
/// vertices and indices of some meshlets, so the pool cannot fragment. Use it on the display pipe's thread.
class GeometryPool {
 public:
  /// It grows as it is filled, to at most `capacityBytes` unless more is put in. It must outlive all that it returns.
  explicit GeometryPool(std::uint64_t capacityBytes) : capacityBytes_(capacityBytes) {}

  /// The most that nodes of this size take.
  [[nodiscard]] static std::uint64_t bytesFor(const DecodedSize& size);
  /// How large it has grown once it has held this much: the largest number, if that is beyond its capacity.
  [[nodiscard]] std::uint64_t grownBytes(std::uint64_t heldBytes) const;
  /// Uploads the nodes of one chunk.
  [[nodiscard]] std::vector<PooledNode> add(std::span<const Node> nodes);
  /// Makes what has been added visible to the other pipes.
  void publish();

 private:
  struct Slot {
    GLuint buffer;
    std::uint32_t offsetBytes;
  };
  class SlotWriter;

  /// The slots of the next buffer, at that size. None once it is at its capacity.
  [[nodiscard]] std::uint64_t growthSlots(std::uint64_t allocatedBytes) const;
  Slot takeSlot();

  std::uint64_t capacityBytes_;
  std::uint64_t allocatedBytes_ = 0;
  std::vector<GlBuffer> buffers_;
  /// A lease may end on any thread.
  std::mutex mutex_;
  std::vector<Slot> free_;
  bool unpublished_ = false;
};

}  // namespace gangway::render::gl
