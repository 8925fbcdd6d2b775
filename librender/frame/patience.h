#pragma once

namespace gangway::render::inline frame {

/// Whether a frame may wait for the disk, and for a server.
enum class Patience {
  /// Draw now, with coarser levels where chunks are missing.
  kNone,
  /// Hold the frame until it meets its error, or the budget is full.
  kWait,
};

}  // namespace gangway::render::inline frame
