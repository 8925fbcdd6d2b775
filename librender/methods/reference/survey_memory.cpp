#include "librender/methods/reference/survey_memory.h"

#include <algorithm>
#include <cmath>
#include <deque>
#include <utility>

#include "librender/methods/reference/tally.h"

namespace gangway {
namespace {

using Surveys = std::deque<std::shared_ptr<const Survey>>;

/// How many are for `frame` or earlier.
std::size_t countPast(const Surveys& surveys, std::uint64_t frame) {
  return std::ranges::count_if(surveys, [frame](const auto& survey) { return survey->frame <= frame; });
}

class Recent : public SurveyMemory {
 public:
  explicit Recent(double framesPerSecond) : targetMs_(1000 / framesPerSecond) {}

  void add(std::shared_ptr<const Survey> survey) override {
    const auto stamp = static_cast<double>(survey->frame);
    for (const Reference& reference : survey->references)
      seen_.add(reference.sighting, [stamp](double, std::uint32_t) { return stamp; });
    stamps_.push_back(survey->frame);
    if (stamps_.size() > kMostSurveys) prune(1);
    briefing_ = {std::move(survey)};
  }

  Briefing at(std::uint64_t frame) override {
    frame_ = frame;
    if (briefing_.survey && !briefing_.front) briefing_.front = std::make_shared<const Front>(seen_.above(pruned_));
    return briefing_;
  }

  void noteDrawn(double ms) override {
    const std::ptrdiff_t spare = std::ranges::upper_bound(stamps_, frame_) - stamps_.begin() - 1;
    if (ms > targetMs_ && spare > 0)
      prune(static_cast<std::ptrdiff_t>(std::ceil(static_cast<double>(spare) * (1 - targetMs_ / ms))));
  }

 private:
  /// Bounds the memory of a display that is never slow.
  static constexpr std::size_t kMostSurveys = 256;

  void prune(std::ptrdiff_t surveys) {
    pruned_ = static_cast<double>(stamps_[surveys - 1]);
    stamps_.erase(stamps_.begin(), stamps_.begin() + surveys);
    seen_.forget(pruned_);
    briefing_.front.reset();
  }

  double targetMs_;
  /// A score is the timestamp of the last survey that saw it. Those up to `pruned_` are gone, and `stamps_` are left.
  Tally seen_;
  double pruned_ = 0;
  std::deque<std::uint64_t> stamps_;
  std::uint64_t frame_ = 0;
  Briefing briefing_;
};

class Filtered : public SurveyMemory {
 public:
  Filtered(std::size_t views, double thresholdPixels) : views_(views), thresholdPixels_(thresholdPixels) {}

  void add(std::shared_ptr<const Survey> survey) override { surveys_.push_back(std::move(survey)); }

  Briefing at(std::uint64_t frame) override {
    if (surveys_.empty()) return {};
    while (countPast(surveys_, frame) > views_) surveys_.pop_front();
    const std::size_t past = countPast(surveys_, frame);
    const std::size_t next = std::min(past + 1, surveys_.size());
    if (briefing_.survey != surveys_[next - 1] || last_ != (past > 0 ? surveys_[past - 1] : nullptr)) {
      Tally means = meansBefore(past);
      if (next > past) means.raiseTo(meansBefore(next));
      briefing_ = {surveys_[next - 1], std::make_shared<const Front>(means.above(thresholdPixels_))};
      last_ = past > 0 ? surveys_[past - 1] : nullptr;
    }
    return briefing_;
  }

 private:
  [[nodiscard]] Tally meansBefore(std::size_t end) const {
    const std::size_t count = std::min(end, views_);
    const auto scoring = [count](double mean, std::uint32_t pixels) {
      return mean + pixels / static_cast<double>(count);
    };
    Tally means;
    for (std::size_t i = end - count; i < end; ++i) {
      for (const Reference& reference : surveys_[i]->references) means.add(reference.sighting, scoring);
    }
    return means;
  }

  std::size_t views_;
  double thresholdPixels_;
  Surveys surveys_;
  /// The briefing is from the surveys that end with this one, and with its own.
  std::shared_ptr<const Survey> last_;
  Briefing briefing_;
};

class Nearest : public SurveyMemory {
 public:
  void add(std::shared_ptr<const Survey> survey) override { surveys_.push_back(std::move(survey)); }

  Briefing at(std::uint64_t frame) override {
    // From a camera that is behind, more of what is now in view is in the picture, so the earlier wins a tie.
    while (surveys_.size() > 1 && surveys_[0]->frame + surveys_[1]->frame < 2 * frame) surveys_.pop_front();
    return {surveys_.empty() ? nullptr : surveys_.front()};
  }

 private:
  Surveys surveys_;
};

}  // namespace

std::unique_ptr<SurveyMemory> rememberRecent(double framesPerSecond) {
  return std::make_unique<Recent>(framesPerSecond);
}

std::unique_ptr<SurveyMemory> rememberFiltered(int views, double thresholdPixels) {
  return std::make_unique<Filtered>(views, thresholdPixels);
}

std::unique_ptr<SurveyMemory> rememberNearest() { return std::make_unique<Nearest>(); }

}  // namespace gangway
