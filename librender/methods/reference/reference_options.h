#pragma once

namespace gangway::render::inline methods::reference {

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

}  // namespace gangway::render::inline methods::reference
