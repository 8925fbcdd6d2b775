#pragma once

#include <chrono>
#include <deque>
#include <optional>
#include <set>
#include <string>

#include "librender/cull_options.h"
#include "librender/frame/selector.h"
#include "librender/frame/visible_set.h"

namespace gangway {

class MotionPredictor;
class Servers;

struct Footprint {
  std::uint64_t bytes = 0;
  std::uint64_t peakBytes = 0;
  /// As Pager::damage.
  std::set<std::string> damage;
  /// As PlanOutcome's.
  std::optional<std::string> readFailure;
};

/// One method of culling: cuts go in, and visible sets come out in the same order. Use it on one thread.
class Culler {
 public:
  virtual ~Culler() = default;

  virtual void submit(std::shared_ptr<const Cut> cut) = 0;
  /// The set for the oldest cut that has not been taken. It waits for that if need be.
  virtual VisibleSet take(Patience patience) = 0;
  /// Drops all cuts that it holds.
  virtual void discard() = 0;
  /// How many cuts it should be given before the first is taken, for its stages to overlap.
  [[nodiscard]] virtual int depth() const { return 1; }
  /// Called before a cut is selected for a view that is changing, which `motion` has observed. Returns what the method
  /// has learnt about the levels of detail that the cut needs.
  [[nodiscard]] virtual RefineRule followMotion(const View& /*view*/, const MotionPredictor& /*motion*/) { return {}; }
  /// Told what the display took for a frame that it drew from references.
  virtual void noteDrawn(double /*ms*/) {}
  /// See Renderer::leaveOutTime.
  virtual void leaveOutTime(std::chrono::steady_clock::duration /*time*/) {}
  /// May replace a set whose view is at rest, and is still loading, with something better to look at meanwhile.
  virtual void standIn(VisibleSet& /*set*/) {}

  /// Null if it uses none.
  [[nodiscard]] virtual Servers* servers() { return nullptr; }
  /// Of geometry that it pages for itself.
  [[nodiscard]] virtual Footprint footprint() const { return {}; }
};

/// A method that does all of its work when a set is taken.
class ImmediateCuller : public Culler {
 public:
  void submit(std::shared_ptr<const Cut> cut) final { cuts_.push_back(std::move(cut)); }
  VisibleSet take(Patience /*patience*/) final {
    std::shared_ptr<const Cut> cut = std::move(cuts_.front());
    cuts_.pop_front();
    return cull(std::move(cut));
  }
  void discard() final { cuts_.clear(); }

 private:
  virtual VisibleSet cull(std::shared_ptr<const Cut> cut) = 0;

  std::deque<std::shared_ptr<const Cut>> cuts_;
};

}  // namespace gangway
