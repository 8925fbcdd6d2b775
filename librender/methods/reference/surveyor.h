#pragma once

#include <cstdint>
#include <deque>
#include <memory>
#include <optional>
#include <vector>

#include "libpage/motion.h"
#include "librender/methods/reference/reference_pipes.h"
#include "librender/methods/reference/survey.h"

namespace gangway {

/// Keeps reference pipes busy with cameras, and collects what they saw. It never waits for them.
class Surveyor {
 public:
  struct News {
    /// Earlier surveys are of no more use: the camera has jumped, the view shows other things, or a pipe is lost.
    bool afresh = false;
    /// Each is for a later frame than all before it. Stale ones have been rejected.
    std::vector<std::shared_ptr<const Survey>> surveys;
  };

  /// `pipes` must outlive it.
  Surveyor(ReferencePipes& pipes, const ReferenceOptions& options, Quarry quarry);

  /// Call it once for each frame in motion. Throws what a pipe has thrown.
  [[nodiscard]] News advance(const View& view, const MotionPredictor& motion);
  /// The timestamp of that frame.
  [[nodiscard]] std::uint64_t frame() const { return frame_; }

  /// Its clock, which does not count the time that is left out.
  [[nodiscard]] std::chrono::steady_clock::time_point now() const {
    return std::chrono::steady_clock::now() - leftOut_;
  }
  void leaveOutTime(std::chrono::steady_clock::duration time) { leftOut_ += time; }

 private:
  /// A survey that pipes are working on. It has an answer for each reference, and then for the wide one.
  struct Round {
    Survey survey;
    std::vector<ReferencePipes::Answer> answers;
    int framesWaited = 0;
    bool stale = false;
  };

  [[nodiscard]] int framesAhead() const;
  Round start(std::size_t firstPipe, const View& view, const MotionPredictor& motion);
  /// Takes in the answers, and returns true, once all have come.
  bool gather(Round& round) const;
  /// Null if it is stale.
  std::shared_ptr<const Survey> finish(Round round, const MotionPredictor& motion);

  ReferencePipes& pipes_;
  ReferenceOptions options_;
  Quarry quarry_;
  /// With kBasic, one for each pipe. Otherwise all pipes work on one.
  std::vector<std::optional<Round>> rounds_;
  /// How many frames the last few rounds took.
  std::deque<int> delays_{1};
  View last_;
  std::chrono::steady_clock::duration leftOut_{};
  std::uint64_t frame_ = 0;
  /// The latest timestamps that have been asked for, and handed on.
  std::uint64_t asked_ = 0;
  std::uint64_t delivered_ = 0;
};

}  // namespace gangway
