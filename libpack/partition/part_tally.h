#pragma once

#include <span>

#include "formats/store/part.h"
#include "libpack/mesh/weld.h"

namespace gangway::packing {

/// How a surface's area is spread about its centroid, in metres.
struct Moments {
  double area = 0;
  glm::dvec3 centroid{0};
  /// The integrals of xy, yz, zx and the squared distance, from the centroid.
  glm::dvec4 second{0};

  void add(const Moments& other);
};

/// What some of a part's triangles add to its entry.
struct PartTally {
  /// What is left of them on the grid. A part's is the best of its portions'.
  enum class Fate : std::uint8_t { kEmpty, kFlattened, kDrawn };

  std::uint64_t triangles = 0;
  /// Those with a corner that is not finite, or that the grid does not reach. They count for nothing below.
  std::uint64_t brokenTriangles = 0;
  /// In metres, before quantisation.
  Box bounds;
  std::uint64_t shapeHash = 0;
  std::uint64_t placementHash = 0;
  Moments moments;
  /// The commonest colour, and how many have it.
  std::uint64_t colourTriangles = 0;
  Colour colour;
  Fate fate = Fate::kEmpty;
  /// As in SnapLoss.
  bool lostPiece = false;
  /// The step of the source's single precision, if it has run corners together. Otherwise 0.
  float deformingStepMetres = 0;

  void add(const PartTally& other);
  [[nodiscard]] PartSignature signature() const;
};

/// All but what the grid does to them.
[[nodiscard]] PartTally tallyOf(std::span<const PlacedMesh> meshes, const Grid& grid);

}  // namespace gangway::packing
