#pragma once

#include <memory>
#include <vector>

#include <algorithm>
#include "librender/frame/cut.h"

namespace gangway::render::inline frame {

struct MeshletRef {
  /// Of the cut, and of that entry's node.
  std::uint32_t entry = 0;
  std::uint32_t meshlet = 0;
};

/// How far triangles that are already projected may reach beyond the picture.
constexpr int kGuardPixels = 256;

/// Triangles that are already projected, clipped and lit.
struct ScreenMesh {
  struct Vertex {
    /// As `Lens::toScreen` gives it.
    glm::vec3 position;
    Colour colour;
  };

  /// The indices before `endIndex`, and after the last run's, are drawn only within `pixels`.
  struct Run {
    PixelRect pixels;
    std::uint32_t endIndex = 0;
  };

  std::vector<Vertex> vertices;
  std::vector<std::uint32_t> indices;
  std::vector<Run> runs;
};

/// Some of the pixels that a meshlet owns.
struct Label {
  MeshletRef ref;
  std::uint32_t pixels = 0;
};

/// What culling hands to drawing. Opaque things are in order from near to far, and transparent ones from far to near.
struct VisibleSet {
  std::shared_ptr<const Cut> cut;
  /// 1 for each entry of the cut whose box may be visible. The pager is guided by this.
  std::vector<std::uint8_t> seen;
  /// Geometry that is in graphics memory.
  std::vector<MeshletRef> opaque;
  std::vector<MeshletRef> transparent;
  /// Geometry that comes with the set.
  std::vector<ScreenMesh> opaqueMeshes;
  std::vector<ScreenMesh> transparentMeshes;
  /// From a method that counts pixels, in place of geometry. A meshlet may have several.
  std::vector<Label> labels;
  /// In stereo, what the left eye and the right need of it, if the method can tell. Triangles that come with the set
  /// are only here.
  std::vector<VisibleSet> eyes;
  /// How many nodes have something in it.
  std::uint64_t objects = 0;
  /// Nothing that is visible from the cut's view is missing.
  bool exact = true;
  /// Another method found it, in place of the one that was chosen.
  bool fallback = false;
  double occludersMs = 0;
  double cullMs = 0;

  /// The triangles that come with it, for the eye that has the most. Each is sent once for each pane that sees it.
  [[nodiscard]] std::uint64_t ownTriangles() const {
    std::uint64_t triangles = 0;
    for (const auto* meshes : {&opaqueMeshes, &transparentMeshes}) {
      for (const ScreenMesh& mesh : *meshes) triangles += mesh.indices.size() / 3;
    }
    for (const VisibleSet& eye : eyes) triangles = std::max(triangles, eye.ownTriangles());
    return triangles;
  }
};

}  // namespace gangway::render::inline frame
