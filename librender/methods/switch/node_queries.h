#pragma once

#include "librender/methods/switch/depth_tests.h"

namespace gangway::render::inline methods::switching {

struct NodeVerdicts {
  /// For each entry of the cut: 1 if its box may be visible, and 1 if that is at too few pixels to be worth refining.
  std::vector<std::uint8_t> seen;
  std::vector<std::uint8_t> faint;
};

/// Tests a cut's hierarchy with occlusion queries, starting from the frontier that `seenBefore` marks, and not
/// from the root. Its occluded nodes go first, and their children a level at a time if they have come into view. Its
/// visible nodes are queued behind them, and read last. Nodes that show at fewer than `faintPixels` are faint.
[[nodiscard]] NodeVerdicts queryNodes(DepthTests& tests, const Cut& cut, std::span<const std::uint8_t> seenBefore,
                                      std::uint32_t faintPixels);

}  // namespace gangway::render::inline methods::switching
