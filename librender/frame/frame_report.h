#pragma once

#include <any>
#include <chrono>
#include <cstdint>
#include <optional>
#include <string>

#include "librender/frame/exact_visibility.h"
#include "librender/frame/view.h"

namespace gangway::render::inline frame {

struct FrameReport {
  /// The view that was drawn, and when it was submitted.
  View view;
  std::chrono::steady_clock::time_point submitted;
  /// Sent to the display pipe.
  std::uint64_t triangles = 0;
  std::uint64_t objects = 0;
  /// The largest error of any visible node. Above the view's error, the frame is unrefined.
  float errorPixels = 0;
  /// Chunks that would refine this view are on their way: drawing it again later gives a better picture.
  bool loading = false;
  /// The budget has no room for chunks that this view needs.
  bool starved = false;
  /// Why chunks that this view needs cannot be read for now. Drawing it again, a second or more later, tries again.
  std::optional<std::string> readFailure;
  /// False if culling may have removed something visible, or spared detail. Drawing the same view until it is true
  /// mends that.
  bool exact = true;
  /// The picture is of `view`, but all that is said of it here was found in an earlier frame. Drawing the same view
  /// again mends that.
  bool late = false;
  /// The view's polish is unfinished: drawing it again adds to it.
  bool polishing = false;
  int polishPass = 0;
  /// It is the picture of the frame before, untouched.
  bool repeated = false;
  /// The method in use could not serve it, so it is an ordinary frame that was culled here.
  bool fallback = false;
  /// Its view is not that of the frame before.
  bool inMotion = false;
  /// If the back end was asked to find it.
  std::optional<ExactVisibility> visibility;
  /// What the method in use has to add, in a type of its own.
  std::any findings;

  /// Each stage's own time. Stages of different frames may overlap.
  double selectMs = 0;
  double occludersMs = 0;
  double cullMs = 0;
  double drawMs = 0;
  double waitMs = 0;
  double visibilityMs = 0;
  /// The part of those stages that was shared out among all cores.
  double parallelMs = 0;
  /// Of the time that submitting and drawing it took, the part outside GL.
  double hostMs = 0;
  /// What the graphics device took for the frame before, by its own clock.
  double deviceMs = 0;
  /// What limits the frame rate: the longer of the processor's work and the device's, without any wait for the display.
  double workMs = 0;

  [[nodiscard]] bool refined() const { return errorPixels <= view.errorPixels; }

  /// Null unless `findings` are of that type.
  template <class Findings>
  [[nodiscard]] const Findings* found() const {
    return std::any_cast<Findings>(&findings);
  }
};

}  // namespace gangway::render::inline frame
