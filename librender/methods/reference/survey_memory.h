#pragma once

#include <cstdint>
#include <memory>

#include "librender/cull_options.h"
#include "librender/methods/reference/survey.h"

namespace gangway {

/// What the display keeps of the surveys so far. This is all that `ids`, `histogram` and reprojection differ in.
class SurveyMemory {
 public:
  struct Briefing {
    /// The newest survey that it rests on. Null if there has been none.
    std::shared_ptr<const Survey> survey;
    /// What to draw. Null if the survey's pictures are.
    std::shared_ptr<const Front> front;
  };

  virtual ~SurveyMemory() = default;

  /// Each is for a later frame than the one before.
  virtual void add(std::shared_ptr<const Survey> survey) = 0;
  /// `frame` never goes back.
  [[nodiscard]] virtual Briefing at(std::uint64_t frame) = 0;
  /// Told what the display took for the last briefing.
  virtual void noteDrawn(double /*ms*/) {}
};

/// For `ids`: all that has been seen, with a timestamp. While the display is slower than `framesPerSecond`, the least
/// recently seen is pruned, but never what the last survey before the frame saw, or any after it.
[[nodiscard]] std::unique_ptr<SurveyMemory> rememberRecent(double framesPerSecond);

/// For `histogram`: what has a mean of more than `thresholdPixels` in the `views` surveys that end with the last one
/// before the frame, or in those that end with the next after it.
[[nodiscard]] std::unique_ptr<SurveyMemory> rememberFiltered(int views, double thresholdPixels);

/// For reprojection: the survey that is nearest to the frame.
[[nodiscard]] std::unique_ptr<SurveyMemory> rememberNearest();

}  // namespace gangway
