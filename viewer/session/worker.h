#pragma once

#include <functional>
#include <stop_token>

#include "libbase/executor.h"

namespace gangway::viewer::inline session {

/// Runs jobs one at a time, in the order given. When it is destroyed it stops the one that is running, through its
/// token, and drops the rest. Jobs must not throw.
class Worker {
 public:
  using Job = std::function<void(const std::stop_token&)>;

  Worker(Executor& executor, Pace pace) : queue_(executor.makeQueue(1, pace)) {}
  ~Worker() {
    queue_->clear();
    stop_.request_stop();
  }

  void post(Job job) {
    queue_->run([job = std::move(job), stop = stop_.get_token()] { job(stop); });
  }

 private:
  std::stop_source stop_;
  std::unique_ptr<TaskQueue> queue_;
};

}  // namespace gangway::viewer::inline session
