#pragma once

#include <array>
#include <cstdint>
#include <string_view>
#include <utility>

namespace gangway {

enum class CullMode { kAuto, kNone, kFrustum, kHzb, kCpu, kSwitch };

/// The names that `--cull` takes.
constexpr std::array<std::pair<std::string_view, CullMode>, 6> kCullModeNames{{{"auto", CullMode::kAuto},
                                                                               {"none", CullMode::kNone},
                                                                               {"frustum", CullMode::kFrustum},
                                                                               {"hzb", CullMode::kHzb},
                                                                               {"cpu", CullMode::kCpu},
                                                                               {"switch", CullMode::kSwitch}}};

[[nodiscard]] constexpr std::string_view nameOf(CullMode mode) {
  for (const auto& [name, named] : kCullModeNames) {
    if (named == mode) return name;
  }
  return {};
}

/// The options of `hzb`. The last two make it approximate while the view changes.
struct HzbOptions {
  /// The pyramid's base is this many times smaller than the picture along each side: 1, 2, 4 or 8.
  int shrink = 1;
  /// Each texel of the pyramid takes the Nth farthest of the four below it, from 1 to 4.
  int nthFarthest = 1;
  /// Draw the newest finished visible set from the newest camera, and never wait for culling.
  bool asynchronous = false;

  [[nodiscard]] bool approximate() const { return nthFarthest > 1 || asynchronous; }
};

struct CullOptions {
  CullMode mode = CullMode::kAuto;
  HzbOptions hzb;
  /// With `switch` in motion, a node whose box shows at fewer pixels than this is not refined, whatever its error.
  std::uint32_t faintPixels = 0;

  [[nodiscard]] bool approximate() const { return hzb.approximate() || faintPixels > 0; }
};

/// Whether a frame may wait for the disk, and for a server.
enum class Patience {
  /// Draw now, with coarser levels where chunks are missing.
  kNone,
  /// Hold the frame until it meets its error, or the budget is full.
  kWait,
};

}  // namespace gangway
