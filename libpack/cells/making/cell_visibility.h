#pragma once

#include <unordered_map>
#include <vector>

#include "libpack/cells/casting/cut_scene.h"

namespace gangway::packing {

/// The half side of the smallest cube about the cell's centre that holds a point.
[[nodiscard]] inline float reachOf(const glm::vec3& point) {
  return std::max({std::abs(point.x), std::abs(point.y), std::abs(point.z)});
}

struct SeenMeshlet {
  /// Of the scene's nodes, and of that node's meshlets.
  std::uint32_t node = 0;
  std::uint32_t meshlet = 0;
  std::uint32_t triangles = 0;
  FloatBox bounds;
  /// A cull box that reaches less far than this can do without it.
  float reachMetres = 0;
  /// How many rays met it, and how many of the even ones ended on it. The second stands for its pixels.
  std::uint32_t finds = 0;
  std::uint32_t pixels = 0;
  CastRay firstRay;
};

/// Where one of the even rays ended.
struct RayEnd {
  /// A direction, for the sky.
  glm::vec3 point{0};
  bool sky = false;
  /// The error of the node there, over its distance.
  float errorRadians = 0;
};

/// What rays from all over one cell have seen of a scene: its potentially visible set, by sampling. It works on the
/// current oneTBB arena, and its results do not depend on the threads.
class CellVisibility {
 public:
  /// `library` must outlive it.
  CellVisibility(NodeLibrary& library, const Box& viewpoints, double errorRadians)
      : scene_(library, viewpoints, errorRadians) {}

  /// Casts about so many rays evenly, as people look: more of them near the horizon than up or down.
  void lookAround(std::uint32_t rays);
  /// Casts about so many beside those that found something rare within `reachMetres`. What is seen through a gap has
  /// neighbours that are too (Wonka et al., "Guided Visibility Sampling", 2006).
  void lookCloser(std::uint32_t rays, float reachMetres);

  [[nodiscard]] const CutScene& scene() const { return scene_; }
  [[nodiscard]] const std::vector<SeenMeshlet>& seen() const { return seen_; }
  [[nodiscard]] const std::vector<RayEnd>& ends() const { return ends_; }

 private:
  using Bundler = std::function<std::vector<CastRay>(std::size_t bundle, std::uint64_t seed)>;
  void castBundles(std::size_t bundles, bool even, const Bundler& raysOf);

  CutScene scene_;
  std::vector<SeenMeshlet> seen_;
  std::unordered_map<std::uint64_t, std::uint32_t> places_;
  std::vector<RayEnd> ends_;
  std::uint64_t bundlesCast_ = 0;
};

}  // namespace gangway::packing
