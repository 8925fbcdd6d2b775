#pragma once

#include <array>
#include <vector>

#include "libpage/page.h"
#include "viewer/web/webgl/objects.h"

namespace gangway::viewer::web::webgl {

/// The width of the textures that are read as arrays. Every device allows it.
constexpr std::uint32_t kRowTexels = 2048;

/// Keeps the meshlets that were lately drawn in one texture, where the newest overwrite the oldest. So it takes a fixed
/// amount of memory, and a picture that needs more is only slower. A meshlet is a texel for each vertex, and then one
/// for every four triangles.
class Ring {
 public:
  /// Throws Refusal.
  explicit Ring(std::uint64_t sizeBytes);

  /// Where a meshlet of that node starts. It is there from the next `upload` until the one after.
  [[nodiscard]] std::uint32_t place(const paging::PagedNode& node, std::uint32_t meshlet);
  /// `upload` must come before the next `place`.
  [[nodiscard]] bool full() const;
  void upload();

 private:
  using Texel = std::array<std::byte, sizeof(Vertex)>;

  std::uint64_t texels_;
  /// The most that one upload overwrites.
  std::uint64_t mostWaiting_;
  Texture texture_;
  std::vector<Texel> waiting_;
};

}  // namespace gangway::viewer::web::webgl
