#pragma once

#include <span>

#include "librender/frame/visible_set.h"

namespace gangway::render::gl {

/// Some meshlets in the pool, as the buffers that a few multi-draw calls read.
struct DrawList {
  /// As glMultiDrawElementsIndirect reads it.
  struct Command {
    std::uint32_t indices;
    std::uint32_t instances;
    std::uint32_t firstIndex;
    std::uint32_t baseVertex;
    std::uint32_t firstInstance;
  };

  /// A node's pose, and the place of its first paint in `palettes`.
  struct Instance {
    glm::vec3 offset;
    float palette;
    glm::mat3 turn;
    glm::vec3 shift;
    std::uint32_t firstItem = 0;
  };

  /// The commands before `endCommand`, and after the last call's.
  struct Call {
    std::uint32_t buffer;
    bool cullBackFaces;
    bool placed;
    bool strands;
    std::size_t endCommand = 0;
  };

  std::vector<Call> calls;
  std::vector<Command> commands;
  std::vector<Instance> instances;
  std::vector<Finish> palettes;
  std::uint64_t triangles = 0;
};

/// Blended triangles keep their order. Opaque ones are gathered into the fewest calls, and into instances.
/// With `items`, each command lies in one meshlet and has an instance of its own, whose `firstItem` numbers its first
/// triangle: kMaxMeshletTriangles for each earlier place in `meshlets`, and then its own index.
[[nodiscard]] DrawList drawListOf(const Cut& cut, const Lens& lens, std::span<const MeshletRef> meshlets, bool blended,
                                  bool items = false);

}  // namespace gangway::render::gl
