#pragma once

#include <memory>
#include <mutex>
#include <span>
#include <vector>

#include "libpage/page.h"
#include "librender/draw/shading.h"
#include "librender/gl/objects.h"

namespace gangway {

struct PoolVertex {
  glm::vec3 position;
  Colour front;
  Colour back;
};

/// Where a meshlet lies in the pool. Its indices have 16 bits.
struct PooledMeshlet {
  GLuint buffer = 0;
  std::uint32_t baseVertex = 0;
  std::uint32_t firstIndex = 0;
};

struct PooledNode {
  std::vector<PooledMeshlet> meshlets;
  /// Gives the slots back once no node of the page is left.
  std::shared_ptr<const void> lease;
};

/// Keeps geometry in a few large buffers, which all pipes share. They are divided into equal slots, each with the
/// vertices and indices of some meshlets, so the pool cannot fragment. Use it on the display pipe's thread.
class GeometryPool {
 public:
  /// It grows as it is filled, to at most `capacityBytes` unless more is put in. It must outlive all that it returns.
  explicit GeometryPool(std::uint64_t capacityBytes) : capacityBytes_(capacityBytes) {}

  /// The most that nodes of this size take.
  [[nodiscard]] static std::uint64_t bytesFor(const DecodedSize& size);
  /// Lights and uploads the nodes of one page.
  [[nodiscard]] std::vector<PooledNode> add(std::span<const PagedNode> nodes, const Shading& shading);
  /// Makes what has been added visible to the other pipes.
  void publish();

 private:
  struct Slot {
    GLuint buffer;
    std::uint32_t offsetBytes;
  };
  class SlotWriter;

  Slot takeSlot();

  std::uint64_t capacityBytes_;
  std::uint64_t allocatedBytes_ = 0;
  std::vector<GlBuffer> buffers_;
  /// A lease may end on any thread.
  std::mutex mutex_;
  std::vector<Slot> free_;
  bool unpublished_ = false;
};

}  // namespace gangway
