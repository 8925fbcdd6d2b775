#pragma once

#include <unordered_map>

#include "formats/store/store.h"
#include "libquery/export/export_options.h"
#include "libquery/export/shapes/shape.h"
#include "libquery/parts/part_index.h"

namespace gangway::query {

/// The coarsest nodes that show an export's parts within its error. Its methods throw FileError.
class ExportCut {
 public:
  /// A node, or a placement of a shared shape with all its nodes.
  struct Piece {
    ChunkKey chunk;
    const NodeHeader& node;
    const Bytes& packed;
    /// Null for a node.
    const Placement* placement;
  };

  /// Both must outlive it.
  ExportCut(const PartIndex& index, const ExportOptions& options);

  /// Always in the same order.
  void forEachPiece(const std::function<void(const Piece&)>& visit) const;
  /// The chosen parts that a piece has, each once. It is far quicker than reading the triangles.
  [[nodiscard]] std::vector<Item> partsOf(const Piece& piece) const;
  /// Of the chosen parts in a node.
  void forEachTriangle(const Piece& node, const std::function<void(Item, const LooseTriangle&)>& visit) const;
  /// Of a placement's shape, in its own frame and colours.
  void forEachShapeTriangle(const Piece& placed, const std::function<void(const LooseTriangle&)>& visit) const;
  /// The same for two placements only if those triangles are.
  [[nodiscard]] std::uint64_t shapeKeyOf(const Piece& placed) const;

  enum class Sectioned : std::uint8_t { kWhole, kPartly, kGone };
  /// What the export's sections leave of a box.
  [[nodiscard]] Sectioned sectioned(const Box& bounds) const;

 private:
  struct ChosenSource {
    std::size_t place = 0;
    Box bounds;
    /// All its parts are chosen, and look as the store has them.
    bool whole = false;
  };

  [[nodiscard]] bool mayHoldChosenParts(const NodeHeader& node) const;
  [[nodiscard]] bool isFineEnough(const NodeHeader& node) const;
  [[nodiscard]] bool canStandIn(const NodeHeader& node) const;
  [[nodiscard]] std::optional<Item> chosenPart(PartId id, std::span<const SourceId> sources) const;

  const PartIndex& index_;
  const Store& store_;
  const ExportOptions& options_;
  std::unordered_map<SourceId, ChosenSource> sources_;
};

}  // namespace gangway::query
