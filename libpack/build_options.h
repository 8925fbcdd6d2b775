#pragma once

#include <cstdint>

namespace gangway::packing {

enum class Clustering {
  /// Along a minimum spanning tree, by place and size.
  kSpanningTree,
  /// Plain median splits of the objects, for comparison.
  kMedian,
};

/// The options that decide a store's bytes.
struct BuildOptions {
  /// How far quantisation may move a vertex.
  double toleranceMetres = 0.0001;
  /// The most triangles in an object, and so in a leaf. From kMinClusterTriangles to kMaxClusterTriangles.
  std::uint32_t clusterTriangles = 2048;
  Clustering clustering = Clustering::kSpanningTree;
};

constexpr std::uint32_t kMinClusterTriangles = 64;
constexpr std::uint32_t kMaxClusterTriangles = 16384;
constexpr double kMinToleranceMetres = 1e-9;
constexpr double kMaxToleranceMetres = 1;

}  // namespace gangway::packing
