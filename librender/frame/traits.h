#pragma once

#include <cstdint>
#include <memory>

namespace gangway::render::inline frame {

class MemoryKeeper;
struct ModelAccess;

/// How the hierarchy is kept in memory. Two methods that agree on it can use one tree.
struct Keeping {
  bool inGraphicsMemory = true;
  /// Cuts hold the whole model, wherever the camera looks.
  bool outOfView = false;
  /// In main memory, a node's geometry is not decoded until it is drawn.
  bool packed = false;
  /// Makes a keeper of the method's own, if the usual one for the above will not do.
  std::unique_ptr<MemoryKeeper> (*makeKeeper)(const ModelAccess& model, std::uint64_t budgetBytes) = nullptr;

  bool operator==(const Keeping&) const = default;
};

/// What the frame must know of a method, and all that it does know.
struct Traits {
  Keeping keeping;
  /// How many cuts it should be given before the first is taken, for its stages to overlap.
  int depth = 1;
  /// It takes its occluders from the frame before, so a still is worth a first pass to find them.
  bool learns = false;
  /// A frame in motion may lack what is visible.
  bool approximate = false;
  /// What it takes of the budget, for geometry that it pages by itself.
  std::uint64_t ownBytes = 0;
};

}  // namespace gangway::render::inline frame
