#pragma once

#include "libbase/executor.h"
#include "libbase/waiting_tasks.h"

namespace gangway::inline base {

/// An executor with no threads. Tasks run, oldest first, when its user has time for one or waits for one. Use it and
/// its queues on one thread.
class CallerExecutor final : public Executor {
 public:
  /// False if none is due.
  bool runOne();

  [[nodiscard]] std::unique_ptr<TaskQueue> makeQueue(unsigned width, Pace pace) override;
  void waitUntil(const std::function<bool()>& done) override;
  [[nodiscard]] bool hasThreads() const override { return false; }

 private:
  WaitingTasks waiting_;
};

}  // namespace gangway::inline base
