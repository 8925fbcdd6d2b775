#pragma once

#include <exception>
#include <glm/mat3x3.hpp>
#include <limits>

#include "libpack/cells/casting/node_library.h"

namespace gangway::packing {

/// The levels of detail that one cell needs of the whole model, to cast rays at. A node is read when a ray first meets
/// its box, so what is hidden costs only its header. Positions are from the cell's centre.
class CutScene {
 public:
  /// No node's error is more than `errorRadians` of its distance from `viewpoints`. `library` must outlive it.
  CutScene(NodeLibrary& library, const Box& viewpoints, double errorRadians);

  [[nodiscard]] const std::vector<NodeAddress>& nodes() const { return nodes_; }
  [[nodiscard]] const Box& viewpoints() const { return viewpoints_; }
  [[nodiscard]] double errorRadians() const { return errorRadians_; }
  /// The bounds of a meshlet of one of `nodes`, which has that `geometry`.
  [[nodiscard]] FloatBox boundsOf(std::uint32_t node, const Geometry& geometry, std::uint32_t meshlet) const;

 private:
  friend class RayCaster;

  NodeLibrary& library_;
  Box viewpoints_;
  double errorRadians_;
  std::vector<NodeAddress> nodes_;
  EmbreeScene scene_;
};

struct CastRay {
  glm::vec3 origin{0};
  /// Of any length. Distances along the ray are in multiples of it.
  glm::vec3 step{0};
  float start = 0;
};

struct RayHit {
  float distance = 0;
  /// Of the scene's nodes.
  std::uint32_t node = 0;
  /// It lives as long as the caster.
  const CastableNode* castable = nullptr;
  std::uint32_t triangle = 0;
  std::uint32_t meshlet = 0;
  /// The weights of the triangle's second and third corners.
  glm::vec2 weights{0};
  bool fromBehind = false;

  [[nodiscard]] bool opaque() const { return castable->geometry.meshlets[meshlet].kind != SurfaceKind::kTransparent; }
};

/// Casts rays on one thread. It holds every node that they have met, so make one for each small bundle of rays.
class RayCaster {
 public:
  /// `scene` must outlive it.
  explicit RayCaster(const CutScene& scene) : scene_(scene), slots_(scene.nodes().size()) {}

  /// The transparent surfaces along the ray in order, and then the first opaque one, if it meets any. They are good
  /// until the next call. Throws FileError if the store is damaged.
  [[nodiscard]] std::span<const RayHit> cast(const CastRay& ray);
  /// The colour of a hit, as the display would light it.
  [[nodiscard]] Colour litColourOf(const RayHit& hit) const;

 private:
  friend class CutScene;

  struct Held {
    std::shared_ptr<const CastableNode> castable;
    /// From the scene's frame to the node's.
    glm::mat3 turn;
    glm::vec3 origin;
  };
  struct Context;

  static void enterNode(const RTCIntersectFunctionNArguments* arguments);
  const Held& hold(std::uint32_t node);
  std::optional<RayHit> firstHit(const CastRay& ray);

  const CutScene& scene_;
  /// For each node, one more than its place in `held_`, or 0.
  std::vector<std::uint32_t> slots_;
  std::vector<Held> held_;
  std::vector<RayHit> hits_;
  /// No exception may pass through Embree.
  std::exception_ptr failure_;
};

}  // namespace gangway::packing
