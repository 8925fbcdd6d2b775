#pragma once

#include "librender/raster/triangles.h"

namespace gangway::render::raster {

/// With room for one more vector.
constexpr std::size_t kPaddedTriangles = kMaxMeshletTriangles + 8;

/// The rows of one meshlet's triangles that wait to be filled.
struct Spans {
  static constexpr std::size_t kMost = 512;
  static constexpr std::size_t kRoom = kMost + std::size_t{kTilePixels} * 8 + 8;

  /// A byte each for its triangle's place, its first column, its row and its length.
  std::array<std::int32_t, kRoom> words;
  /// At its first pixel.
  std::array<float, kRoom> nearness;
  /// By place: the change of nearness with each pixel across.
  std::array<float, kPaddedTriangles> steps;
  /// By place, under a veil: its mean colour multiplied by its opacity, and that opacity.
  std::array<std::int32_t, kPaddedTriangles> tints;
  std::uint32_t firstId;
};

/// Fills the first `count`, in order, wherever they are nearer than what is there.
void fillSpans(Tile& tile, Stroke::Kind kind, const Spans& spans, std::size_t count);

}  // namespace gangway::render::raster
