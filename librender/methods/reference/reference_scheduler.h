#pragma once

#include <cstdint>
#include <deque>
#include <memory>
#include <optional>
#include <vector>

#include "libbase/stopwatch.h"
#include "libpage/motion.h"
#include "librender/methods/common/reference_pipes.h"
#include "librender/methods/reference/reference_batch.h"
#include "librender/methods/reference/reference_options.h"

namespace gangway::render::inline methods::reference {

/// Keeps reference pipes busy with cameras, and collects what they saw. It never waits for them.
class ReferenceScheduler {
 public:
  struct News {
    /// Earlier batches are of no more use: the camera has jumped, the view shows other things, or a pipe is lost.
    bool afresh = false;
    /// Each is for a later frame than all before it. Stale ones have been rejected.
    std::vector<std::shared_ptr<const ReferenceBatch>> batches;
  };

  /// `pipes` and `clock` must outlive it. Pipes work on while the clock stands still, so what they saw is held back
  /// until they could have finished without that time.
  ReferenceScheduler(ReferencePipes& pipes, const ReferenceOptions& options, ReferenceKind kind,
                     const PausableClock& clock);

  /// Call it once for each frame in motion. Throws what a pipe has thrown.
  [[nodiscard]] News advance(const View& view, const paging::MotionPredictor& motion);
  /// The timestamp of that frame.
  [[nodiscard]] std::uint64_t frame() const { return frame_; }

 private:
  /// A batch that pipes are working on. It has an answer for each reference, and then for the wide one.
  struct Round {
    ReferenceBatch batch;
    std::vector<ReferencePipes::Answer> answers;
    int framesWaited = 0;
    bool stale = false;
  };

  [[nodiscard]] int framesAhead() const;
  Round start(std::size_t firstPipe, const View& view, const paging::MotionPredictor& motion);
  /// Takes in the answers, and returns true, once all have come.
  bool gather(Round& round) const;
  /// Null if it is stale.
  std::shared_ptr<const ReferenceBatch> finish(Round round, const paging::MotionPredictor& motion);

  ReferencePipes& pipes_;
  ReferenceOptions options_;
  ReferenceKind kind_;
  const PausableClock& clock_;
  /// With kBasic, one for each pipe. Otherwise all pipes work on one.
  std::vector<std::optional<Round>> rounds_;
  /// How many frames the last few rounds took.
  std::deque<int> delays_{1};
  View last_;
  std::uint64_t frame_ = 0;
  /// The latest timestamps that have been asked for, and handed on.
  std::uint64_t asked_ = 0;
  std::uint64_t delivered_ = 0;
};

}  // namespace gangway::render::inline methods::reference
