#pragma once

#include <array>
#include <cstdint>
#include <string_view>
#include <utility>

namespace gangway {

enum class CullMode { kAuto, kNone, kFrustum, kHzb, kCpu, kSwitch, kHom, kCells, kIds, kHistogram };

/// The names that `--cull` takes.
constexpr std::array<std::pair<std::string_view, CullMode>, 10> kCullModeNames{{{"auto", CullMode::kAuto},
                                                                                {"none", CullMode::kNone},
                                                                                {"frustum", CullMode::kFrustum},
                                                                                {"hzb", CullMode::kHzb},
                                                                                {"cpu", CullMode::kCpu},
                                                                                {"switch", CullMode::kSwitch},
                                                                                {"hom", CullMode::kHom},
                                                                                {"cells", CullMode::kCells},
                                                                                {"ids", CullMode::kIds},
                                                                                {"histogram", CullMode::kHistogram}}};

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

/// The options of `hom`.
struct HomOptions {
  /// A region of the picture that occluders cover by this share hides what is behind it. Below 1 that is approximate,
  /// and holds only while the view changes.
  float opacity = 1;
  /// The most that are drawn into the map.
  std::uint32_t occluderTriangles = 50000;
  /// Inside a cell, occlusion is tested only if more than this many are in view.
  std::uint32_t aboveTriangles = 100000;

  bool operator==(const HomOptions&) const = default;
};

/// Where the cameras of reference pipes go.
enum class ReferencePlacement {
  /// Each pipe in turn takes the current camera.
  kBasic,
  /// All look from the current eye, turned apart.
  kFan,
  /// Each takes one likely future, and the best is used.
  kPredictive,
};

/// How a reference pipe draws labels and counts their pixels.
enum class Labelling {
  /// kCpu on a software driver, and otherwise kCompute.
  kAuto,
  /// With the rasteriser of `cpu`.
  kCpu,
  /// With GL, and the image is read back.
  kReadBack,
  /// With GL and a compute shader. Only the counts are read back.
  kCompute,
};

/// The options of `ids`, `histogram` and reprojection.
struct ReferenceOptions {
  static constexpr int kMostPipes = 8;

  /// 0 gives two for a fan, and otherwise one. With servers, each is a pipe.
  int pipes = 0;
  ReferencePlacement placement = ReferencePlacement::kPredictive;
  /// A reference's sides, as a share of the picture's.
  double scale = 0.5;
  /// Added to the vertical field of view.
  double extraDegrees = 10;
  double fanDegrees = 30;
  int mostFramesAhead = 10;
  Labelling labelling = Labelling::kAuto;
  /// `ids` prunes what it has least recently seen while the display is slower than this.
  double framesPerSecond = 20;
  /// `histogram` draws what has more than `thresholdPixels`, as a mean over this many control views.
  int filterViews = 2;
  double thresholdPixels = 0;
  /// Points take their colour at each pixel from the reference's picture, projected onto them.
  bool projective = false;

  bool operator==(const ReferenceOptions&) const = default;
};

struct CullOptions {
  CullMode mode = CullMode::kAuto;
  HzbOptions hzb;
  /// With `switch` in motion, a node whose box shows at fewer pixels than this is not refined, whatever its error.
  std::uint32_t faintPixels = 0;

  /// In motion, draw the points of reference pictures. The mode then serves at rest. `ids` and `histogram` overrule it.
  bool reproject = false;
  ReferenceOptions references;

  HomOptions hom;
  /// With `cells`, the conservative method that culls near geometry and ordinary frames. kAuto is kCpu on a software
  /// driver, and otherwise kHom.
  CullMode near = CullMode::kAuto;

  [[nodiscard]] bool usesLabels() const { return mode == CullMode::kIds || mode == CullMode::kHistogram; }
  [[nodiscard]] bool usesReferences() const { return usesLabels() || reproject; }
  [[nodiscard]] bool approximate() const {
    return usesReferences() || (mode == CullMode::kHzb && hzb.approximate()) ||
           (mode == CullMode::kSwitch && faintPixels > 0) || (mode == CullMode::kHom && hom.opacity < 1) ||
           mode == CullMode::kCells;
  }
};

/// Whether a frame may wait for the disk, and for a server.
enum class Patience {
  /// Draw now, with coarser levels where chunks are missing.
  kNone,
  /// Hold the frame until it meets its error, or the budget is full.
  kWait,
};

}  // namespace gangway
