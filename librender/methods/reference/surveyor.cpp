#include "librender/methods/reference/surveyor.h"

#include <algorithm>
#include <utility>

#include "libbase/stopwatch.h"
#include "librender/methods/reference/placement.h"

namespace gangway {
namespace {

constexpr std::size_t kDelaysKept = 3;

bool showsTheSame(const View& a, const View& b) {
  return a.review == b.review && a.sizePixels == b.sizePixels && a.camera.orthographic() == b.camera.orthographic();
}

bool ready(const ReferencePipes::Answer& answer) {
  return answer.wait_for(std::chrono::seconds(0)) == std::future_status::ready;
}

}  // namespace

Surveyor::Surveyor(ReferencePipes& pipes, const ReferenceOptions& options, Quarry quarry)
    : pipes_(pipes),
      options_(options),
      quarry_(quarry),
      rounds_(options.placement == ReferencePlacement::kBasic ? pipes.count() : 1) {}

/// A survey that takes d frames is the newest from then until the next comes, d frames later. Aiming at the last of
/// those frames leaves each of them between two surveys.
int Surveyor::framesAhead() const {
  if (options_.placement != ReferencePlacement::kPredictive) return 0;
  return std::min(2 * std::ranges::max(delays_) - 1, options_.mostFramesAhead);
}

Surveyor::Round Surveyor::start(std::size_t firstPipe, const View& view, const MotionPredictor& motion) {
  asked_ = frame_ + framesAhead();
  Round round{{.frame = asked_, .asked = now(), .projective = options_.projective}};
  const std::vector<Camera> cameras = placeCameras(options_, motion, pipes_.count() / rounds_.size(), framesAhead());
  for (std::size_t i = 0; i < cameras.size(); ++i) {
    round.survey.references.push_back({referenceView(options_, view, cameras[i], quarry_)});
    round.answers.push_back(pipes_.ask(firstPipe + i, round.survey.references[i].view, quarry_));
  }
  if (quarry_ == Quarry::kPicture) {
    const View wide = wideView(referenceView(options_, view, motion.predict(framesAhead()), quarry_));
    round.survey.wide = Reference{wide};
    round.answers.push_back(pipes_.ask(firstPipe, wide, quarry_));
  }
  return round;
}

bool Surveyor::gather(Round& round) const {
  if (!std::ranges::all_of(round.answers, ready)) return false;
  Survey& survey = round.survey;
  for (std::size_t i = 0; i < round.answers.size(); ++i) {
    std::optional<Sighting> sighting = round.answers[i].get();
    if (sighting) (i < survey.references.size() ? survey.references[i] : *survey.wide).sighting = std::move(*sighting);
    round.stale = round.stale || !sighting;
  }
  round.answers.clear();
  return round.stale || leftOut_.count() == 0 || msBetween(survey.asked, now()) >= survey.ms();
}

std::shared_ptr<const Survey> Surveyor::finish(Round round, const MotionPredictor& motion) {
  Survey& survey = round.survey;
  if (round.stale || survey.frame <= delivered_) return nullptr;
  // The first survey of a place includes loading it, which says little of the next.
  if (delivered_ > 0) delays_.push_back(round.framesWaited);
  if (delays_.size() > kDelaysKept) delays_.pop_front();
  delivered_ = survey.frame;

  if (options_.placement == ReferencePlacement::kPredictive) {
    const Camera likeliest = motion.predict(static_cast<double>(std::max(survey.frame, frame_) - frame_));
    std::iter_swap(survey.references.begin(),
                   std::ranges::min_element(survey.references, {}, [&](const Reference& each) {
                     return mismatch(each.view.camera, likeliest);
                   }));
    survey.references.resize(1);
  }
  return std::make_shared<const Survey>(std::move(survey));
}

Surveyor::News Surveyor::advance(const View& view, const MotionPredictor& motion) {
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
      if (auto survey = finish(*std::exchange(round, {}), motion)) news.surveys.push_back(std::move(survey));
    }
    if (frame_ + framesAhead() > asked_) round = start(i, view, motion);
  }
  return news;
}

}  // namespace gangway
