#pragma once

#include <deque>

#include "librender/frame/patience.h"
#include "librender/frame/selector.h"
#include "librender/frame/traits.h"
#include "librender/frame/visible_set.h"

namespace gangway::render::inline frame {

/// One method of culling: cuts go in, and visible sets come out in the same order. Use it on one thread.
class Culler {
 public:
  virtual ~Culler() = default;

  virtual void submit(std::shared_ptr<const Cut> cut) = 0;
  /// The set for the oldest cut that has not been taken. It waits for that if need be.
  virtual VisibleSet take(Patience patience) = 0;
  /// Drops all cuts that it holds.
  virtual void discard() = 0;
  [[nodiscard]] virtual Traits traits() const { return {}; }

  /// What it has learnt about the levels of detail that a view in motion needs. It holds for one selection.
  [[nodiscard]] virtual RefineRule ruleInMotion() { return {}; }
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

}  // namespace gangway::render::inline frame
