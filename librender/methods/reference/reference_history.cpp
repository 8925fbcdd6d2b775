#include "librender/methods/reference/reference_history.h"

#include <algorithm>
#include <cmath>
#include <deque>
#include <utility>

#include "librender/methods/reference/tally.h"

namespace gangway::render::inline methods::reference {
namespace {

using Surveys = std::deque<std::shared_ptr<const ReferenceBatch>>;

/// How many are for `frame` or earlier.
std::size_t countPast(const Surveys& batches, std::uint64_t frame) {
  return std::ranges::count_if(batches, [frame](const auto& batch) { return batch->frame <= frame; });
}

class Recent : public ReferenceHistory {
 public:
  explicit Recent(double framesPerSecond) : targetMs_(1000 / framesPerSecond) {}

  void add(std::shared_ptr<const ReferenceBatch> batch) override {
    const auto stamp = static_cast<double>(batch->frame);
    for (const Reference& reference : batch->references)
      seen_.add(reference.result, [stamp](double, std::uint32_t) { return stamp; });
    stamps_.push_back(batch->frame);
    if (stamps_.size() > kMostBatches) prune(1);
    choice_ = {std::move(batch)};
  }

  Choice at(std::uint64_t frame) override {
    frame_ = frame;
    if (choice_.batch && !choice_.visibility)
      choice_.visibility = std::make_shared<const VisibilityTree>(seen_.above(pruned_));
    return choice_;
  }

  void noteDrawn(double ms) override {
    const std::ptrdiff_t spare = std::ranges::upper_bound(stamps_, frame_) - stamps_.begin() - 1;
    if (ms > targetMs_ && spare > 0)
      prune(static_cast<std::ptrdiff_t>(std::ceil(static_cast<double>(spare) * (1 - targetMs_ / ms))));
  }

 private:
  /// Bounds the memory of a display that is never slow.
  static constexpr std::size_t kMostBatches = 256;

  void prune(std::ptrdiff_t batches) {
    pruned_ = static_cast<double>(stamps_[batches - 1]);
    stamps_.erase(stamps_.begin(), stamps_.begin() + batches);
    seen_.forget(pruned_);
    choice_.visibility.reset();
  }

  double targetMs_;
  /// A score is the timestamp of the last batch that saw it. Those up to `pruned_` are gone, and `stamps_` are left.
  Tally seen_;
  double pruned_ = 0;
  std::deque<std::uint64_t> stamps_;
  std::uint64_t frame_ = 0;
  Choice choice_;
};

class Filtered : public ReferenceHistory {
 public:
  Filtered(std::size_t views, double thresholdPixels) : views_(views), thresholdPixels_(thresholdPixels) {}

  void add(std::shared_ptr<const ReferenceBatch> batch) override { batches_.push_back(std::move(batch)); }

  Choice at(std::uint64_t frame) override {
    if (batches_.empty()) return {};
    while (countPast(batches_, frame) > views_) batches_.pop_front();
    const std::size_t past = countPast(batches_, frame);
    const std::size_t next = std::min(past + 1, batches_.size());
    if (choice_.batch != batches_[next - 1] || last_ != (past > 0 ? batches_[past - 1] : nullptr)) {
      Tally means = meansBefore(past);
      if (next > past) means.raiseTo(meansBefore(next));
      choice_ = {batches_[next - 1], std::make_shared<const VisibilityTree>(means.above(thresholdPixels_))};
      last_ = past > 0 ? batches_[past - 1] : nullptr;
    }
    return choice_;
  }

 private:
  [[nodiscard]] Tally meansBefore(std::size_t end) const {
    const std::size_t count = std::min(end, views_);
    const auto scoring = [count](double mean, std::uint32_t pixels) {
      return mean + pixels / static_cast<double>(count);
    };
    Tally means;
    for (std::size_t i = end - count; i < end; ++i) {
      for (const Reference& reference : batches_[i]->references) means.add(reference.result, scoring);
    }
    return means;
  }

  std::size_t views_;
  double thresholdPixels_;
  Surveys batches_;
  /// The choice is from the batches that end with this one, and with its own.
  std::shared_ptr<const ReferenceBatch> last_;
  Choice choice_;
};

class Nearest : public ReferenceHistory {
 public:
  void add(std::shared_ptr<const ReferenceBatch> batch) override { batches_.push_back(std::move(batch)); }

  Choice at(std::uint64_t frame) override {
    // From a camera that is behind, more of what is now in view is in the picture, so the earlier wins a tie.
    while (batches_.size() > 1 && batches_[0]->frame + batches_[1]->frame < 2 * frame) batches_.pop_front();
    return {batches_.empty() ? nullptr : batches_.front()};
  }

 private:
  Surveys batches_;
};

}  // namespace

std::unique_ptr<ReferenceHistory> rememberRecent(double framesPerSecond) {
  return std::make_unique<Recent>(framesPerSecond);
}

std::unique_ptr<ReferenceHistory> rememberFiltered(int views, double thresholdPixels) {
  return std::make_unique<Filtered>(views, thresholdPixels);
}

std::unique_ptr<ReferenceHistory> rememberNearest() { return std::make_unique<Nearest>(); }

}  // namespace gangway::render::inline methods::reference
