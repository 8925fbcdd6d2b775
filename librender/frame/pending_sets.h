#pragma once

#include <deque>
#include <future>

#include "librender/frame/visible_set.h"

namespace gangway::render::inline frame {

/// The visible sets that other threads are working on, the oldest first.
class PendingSets {
 public:
  void push(std::future<VisibleSet> set) { sets_.push_back(std::move(set)); }
  [[nodiscard]] std::size_t size() const { return sets_.size(); }
  [[nodiscard]] bool oldestIsReady() const {
    return sets_.front().wait_for(std::chrono::seconds(0)) == std::future_status::ready;
  }

  /// It waits for the set, and throws what its thread did.
  VisibleSet takeOldest() {
    std::future<VisibleSet> set = std::move(sets_.front());
    sets_.pop_front();
    return set.get();
  }

  /// The threads may hold the shared states a moment longer, so the sets are moved out of them.
  void discard() {
    while (!sets_.empty()) {
      try {
        takeOldest();
      } catch (const std::exception&) {
        // A failure that matters comes again with the next cut.
      }
    }
  }

 private:
  std::deque<std::future<VisibleSet>> sets_;
};

}  // namespace gangway::render::inline frame
