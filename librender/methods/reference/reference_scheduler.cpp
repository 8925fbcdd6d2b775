#include "librender/methods/reference/reference_scheduler.h"

#include <algorithm>
#include <utility>

#include "libbase/stopwatch.h"
#include "librender/methods/reference/placement.h"

namespace gangway::render::inline methods::reference {
namespace {

constexpr std::size_t kDelaysKept = 3;

bool showsTheSame(const View& a, const View& b) {
  return a.review == b.review && a.sizePixels == b.sizePixels && a.camera.orthographic() == b.camera.orthographic();
}

bool ready(const ReferencePipes::Answer& answer) {
  return answer.wait_for(std::chrono::seconds(0)) == std::future_status::ready;
}

}  // namespace

ReferenceScheduler::ReferenceScheduler(ReferencePipes& pipes, const ReferenceOptions& options, ReferenceKind kind,
                                       const PausableClock& clock)
    : pipes_(pipes),
      options_(options),
      kind_(kind),
      clock_(clock),
      rounds_(options.placement == ReferencePlacement::kBasic ? pipes.count() : 1) {}

/// A batch that takes d frames is the newest from then until the next comes, d frames later. Aiming at the last of
/// those frames leaves each of them between two batches.
int ReferenceScheduler::framesAhead() const {
  if (options_.placement != ReferencePlacement::kPredictive) return 0;
  return std::min(2 * std::ranges::max(delays_) - 1, options_.mostFramesAhead);
}

ReferenceScheduler::Round ReferenceScheduler::start(std::size_t firstPipe, const View& view,
                                                    const paging::MotionPredictor& motion) {
  asked_ = frame_ + framesAhead();
  Round round{{.frame = asked_, .asked = clock_.now(), .projective = options_.projective}};
  const std::vector<Camera> cameras = placeCameras(options_, motion, pipes_.count() / rounds_.size(), framesAhead());
  for (std::size_t i = 0; i < cameras.size(); ++i) {
    round.batch.references.push_back({referenceView(options_, view, cameras[i], kind_)});
    round.answers.push_back(pipes_.ask(firstPipe + i, round.batch.references[i].view, kind_));
  }
  if (kind_ == ReferenceKind::kPicture) {
    const View wide = wideView(referenceView(options_, view, motion.predict(framesAhead()), kind_));
    round.batch.wide = Reference{wide};
    round.answers.push_back(pipes_.ask(firstPipe, wide, kind_));
  }
  return round;
}

bool ReferenceScheduler::gather(Round& round) const {
  if (!std::ranges::all_of(round.answers, ready)) return false;
  ReferenceBatch& batch = round.batch;
  for (std::size_t i = 0; i < round.answers.size(); ++i) {
    std::optional<ReferenceResult> result = round.answers[i].get();
    if (result) (i < batch.references.size() ? batch.references[i] : *batch.wide).result = std::move(*result);
    round.stale = round.stale || !result;
  }
  round.answers.clear();
  return round.stale || !clock_.hasStoodStill() || msBetween(batch.asked, clock_.now()) >= batch.ms();
}

std::shared_ptr<const ReferenceBatch> ReferenceScheduler::finish(Round round, const paging::MotionPredictor& motion) {
  ReferenceBatch& batch = round.batch;
  if (round.stale || batch.frame <= delivered_) return nullptr;
  // The first batch of a place includes loading it, which says little of the next.
  if (delivered_ > 0) delays_.push_back(round.framesWaited);
  if (delays_.size() > kDelaysKept) delays_.pop_front();
  delivered_ = batch.frame;

  if (options_.placement == ReferencePlacement::kPredictive) {
    const Camera likeliest = motion.predict(static_cast<double>(std::max(batch.frame, frame_) - frame_));
    std::iter_swap(batch.references.begin(), std::ranges::min_element(batch.references, {}, [&](const Reference& each) {
                     return mismatch(each.view.camera, likeliest);
                   }));
    batch.references.resize(1);
  }
  return std::make_shared<const ReferenceBatch>(std::move(batch));
}

ReferenceScheduler::News ReferenceScheduler::advance(const View& view, const paging::MotionPredictor& motion) {
  const bool keepingUp = pipes_.keepingUp();
  News news{.afresh = !showsTheSame(std::exchange(last_, view), view) || motion.jumped() || !keepingUp};
  // What was predicted before a rest or a jump lies in the past.
  frame_ = (news.afresh || motion.setOff() ? std::max(frame_, asked_) : frame_) + 1;
  if (news.afresh) delivered_ = 0;

  for (std::size_t i = 0; i < rounds_.size(); ++i) {
    std::optional<Round>& round = rounds_[i];
    if (round) {
      ++round->framesWaited;
      round->stale = round->stale || news.afresh;
      if (!gather(*round)) continue;
      if (auto batch = finish(*std::exchange(round, {}), motion)) news.batches.push_back(std::move(batch));
    }
    if (frame_ + framesAhead() > asked_) round = start(i, view, motion);
  }
  return news;
}

}  // namespace gangway::render::inline methods::reference
