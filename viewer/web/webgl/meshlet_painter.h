#pragma once

#include <unordered_map>

#include "librender/frame/cut.h"
#include "viewer/web/webgl/ring.h"

namespace gangway::viewer::web::webgl {

/// Draws meshlets into the framebuffer that is bound.
///
/// WebGL has no base vertex and no indirect draws, and each call is dear. So a meshlet is an instance, whose vertices
/// the shader reads from the ring, and those of about one size go out in one call.
class MeshletPainter {
 public:
  enum class Layer : std::uint8_t {
    kOpaque,
    /// Blended triangles, in the order given.
    kGlass,
    /// Blended triangles, in roughly that order.
    kVeil,
  };

  /// Throws Refusal.
  explicit MeshletPainter(std::uint64_t ringBytes);

  void begin(const render::Lens& lens, Layer layer);
  /// Returns what its triangles of that layer count as. The entry's look must last until the next `finish`.
  std::uint32_t add(const render::CutEntry& entry, std::uint32_t meshlet);
  /// Draws all that has been added. More may be added afterwards.
  void finish();

 private:
  enum class Kind : std::uint8_t { kStrands, kTwoSided, kSolid };
  static constexpr std::size_t kKinds = 3;
  /// A meshlet is drawn as if it had the next multiple of this many triangles.
  static constexpr std::size_t kStepTriangles = 8;
  static constexpr std::size_t kSizes = kMaxMeshletTriangles / kStepTriangles;

  /// The attributes of meshlet.vert.
  struct Instance {
    std::uint32_t firstVertex;
    std::uint32_t firstTriangle;
    std::uint32_t palette;
    std::uint32_t unused;
    render::TriangleMask shown;
    glm::vec3 offset;
    glm::mat3 turn;
    glm::vec3 shift;
  };

  [[nodiscard]] std::uint32_t placePalette(const render::NodeLook& look);
  void draw(Kind kind, std::size_t triangles, std::span<const Instance> instances) const;

  Program triangles_;
  Program strands_;
  Ring ring_;
  Texture paletteTexture_;
  VertexArray array_;
  Buffer corners_;
  Buffer strandCorners_;
  Buffer instances_;

  Layer layer_ = Layer::kOpaque;
  std::array<std::array<std::vector<Instance>, kSizes>, kKinds> waiting_;
  std::vector<render::Finish> palettes_;
  std::unordered_map<const render::NodeLook*, std::uint32_t> palettePlaces_;
};

}  // namespace gangway::viewer::web::webgl
