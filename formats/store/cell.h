#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "formats/store/far_field.h"
#include "formats/store/manifest.h"

namespace gangway::inline formats {

class Store;

/// Some meshlets of one node.
struct NearPiece {
  /// The node's chunk, and its place there.
  ChunkKey key = 0;
  std::optional<Placement> placement;
  std::uint8_t sibling = 0;
  /// A bit for each meshlet, the lowest first. Those past its end are not chosen.
  std::vector<std::uint8_t> meshlets;
};

/// Names a chunk of NearPieces: the geometry in a cull box that may be seen from its cell, at one scale of detail.
struct NearLink {
  ChunkKey key = 0;
  /// The vertices and triangles are exact, and the other bytes a bound.
  DecodedSize size;
  /// The LOD scale: a node's error is at most this share of its distance from the cell.
  double errorRadians = 0;
};

/// A region of viewpoints, and where its data lies.
struct CellRecord {
  Box viewpoints;
  ChunkKey occluders = 0;
  ChunkKey farField = 0;
  std::uint64_t farBytes = 0;
  std::uint64_t farTriangles = 0;
  /// The coarse one is quick to load, and serves until the fine one has arrived.
  NearLink coarse;
  NearLink fine;

  [[nodiscard]] std::array<ChunkKey, 4> keys() const { return {occluders, farField, coarse.key, fine.key}; }
};

/// An upper bound on what a piece adds to NearLink::size, apart from the vertices and triangles.
[[nodiscard]] std::uint64_t otherBytesOfPiece(const Geometry& whole, std::size_t chosenMeshlets);

/// Pieces are in order of key.
[[nodiscard]] Chunk sealNearPieces(std::span<const NearPiece> pieces);
[[nodiscard]] Chunk sealOccluders(const std::vector<GridBox>& occluders);
[[nodiscard]] Chunk sealFarField(const FarField& field);
[[nodiscard]] Chunk sealCellIndex(const std::vector<CellRecord>& cells);

/// True if the store has cells, and they were made for its geometry.
[[nodiscard]] bool hasFreshCells(const Store& store);

// Any thread may call these, and each throws a FileError that names a damaged chunk.

/// The manifest has a link to them, stale or not.
[[nodiscard]] std::vector<CellRecord> readCellIndex(const Store& store);
/// The bounds of the nodes that cover the most pixels from the cell, the best first.
[[nodiscard]] std::vector<GridBox> readOccluders(const Store& store, const CellRecord& cell);
[[nodiscard]] FarField readFarField(const Store& store, const CellRecord& cell);
/// A node for each piece, in the world, with no children and with only its chosen meshlets.
[[nodiscard]] std::vector<Node> readNearGeometry(const Store& store, const NearLink& link);

/// No more occluders are stored.
constexpr std::size_t kMaxOccluders = 1024;

}  // namespace gangway::inline formats
