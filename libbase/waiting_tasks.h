#pragma once

#include <algorithm>
#include <deque>
#include <optional>

#include "libbase/executor.h"

namespace gangway::inline base {

/// The tasks of an executor that have not begun. It has no lock of its own.
class WaitingTasks {
 public:
  using Clock = TaskQueue::Clock;

  void add(const TaskQueue& owner, TaskQueue::Task task, Clock::time_point notBefore) {
    entries_.push_back({&owner, std::move(task), notBefore});
  }

  void drop(const TaskQueue& owner) {
    std::erase_if(entries_, [&](const Entry& entry) { return entry.owner == &owner; });
  }

  /// The first that is due.
  [[nodiscard]] std::optional<TaskQueue::Task> take() {
    const Clock::time_point now = Clock::now();
    const auto due = std::ranges::find_if(entries_, [now](const Entry& entry) { return entry.notBefore <= now; });
    if (due == entries_.end()) return std::nullopt;
    TaskQueue::Task task = std::move(due->task);
    entries_.erase(due);
    return task;
  }

  /// Empty if there are none.
  [[nodiscard]] std::optional<Clock::time_point> nextDue() const {
    if (entries_.empty()) return std::nullopt;
    return std::ranges::min_element(entries_, {}, &Entry::notBefore)->notBefore;
  }

 private:
  struct Entry {
    const TaskQueue* owner;
    TaskQueue::Task task;
    Clock::time_point notBefore;
  };

  std::deque<Entry> entries_;
};

}  // namespace gangway::inline base
