#pragma once

#include <cstdint>
#include <memory>

#include "librender/methods/reference/reference_batch.h"
#include "librender/methods/reference/reference_options.h"

namespace gangway::render::inline methods::reference {

/// What the display keeps of the batches so far. This is all that `ids`, `histogram` and reprojection differ in.
class ReferenceHistory {
 public:
  struct Choice {
    /// The newest batch that it rests on. Null if there has been none.
    std::shared_ptr<const ReferenceBatch> batch;
    /// What to draw. Null if the batch's pictures are.
    std::shared_ptr<const VisibilityTree> visibility;
  };

  virtual ~ReferenceHistory() = default;

  /// Each is for a later frame than the one before.
  virtual void add(std::shared_ptr<const ReferenceBatch> batch) = 0;
  /// `frame` never goes back.
  [[nodiscard]] virtual Choice at(std::uint64_t frame) = 0;
  /// Told what the display took for the last choice.
  virtual void noteDrawn(double /*ms*/) {}
};

/// For `ids`: all that has been seen, with a timestamp. While the display is slower than `framesPerSecond`, the least
/// recently seen is pruned, but never what the last batch before the frame saw, or any after it.
[[nodiscard]] std::unique_ptr<ReferenceHistory> rememberRecent(double framesPerSecond);

/// For `histogram`: what has a mean of more than `thresholdPixels` in the `views` batches that end with the last one
/// before the frame, or in those that end with the next after it.
[[nodiscard]] std::unique_ptr<ReferenceHistory> rememberFiltered(int views, double thresholdPixels);

/// For reprojection: the batch that is nearest to the frame.
[[nodiscard]] std::unique_ptr<ReferenceHistory> rememberNearest();

}  // namespace gangway::render::inline methods::reference
