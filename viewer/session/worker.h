#pragma once

#include <sys/resource.h>

#include <condition_variable>
#include <deque>
#include <functional>
#include <mutex>
#include <thread>

namespace gangway {

/// A thread that runs jobs in the order given. When it is destroyed it stops the one that is running, through its
/// token, and drops the rest. Jobs must not throw.
class Worker {
 public:
  using Job = std::function<void(const std::stop_token&)>;

  enum class Pace { kPrompt, kAfterFrames };

  explicit Worker(Pace pace = Pace::kPrompt)
      : thread_([this, pace](const std::stop_token& stop) {
          // On Linux this is the thread's own. It leaves a quarter of a core that frames compete for.
          constexpr int kNicer = 5;
          if (pace == Pace::kAfterFrames) ::setpriority(PRIO_PROCESS, 0, ::getpriority(PRIO_PROCESS, 0) + kNicer);
          run(stop);
        }) {}

  void post(Job job) {
    const std::lock_guard lock(mutex_);
    jobs_.push_back(std::move(job));
    posted_.notify_one();
  }

 private:
  void run(const std::stop_token& stop) {
    std::unique_lock lock(mutex_);
    while (posted_.wait(lock, stop, [this] { return !jobs_.empty(); }) && !stop.stop_requested()) {
      Job job = std::move(jobs_.front());
      jobs_.pop_front();
      lock.unlock();
      job(stop);
      job = nullptr;
      lock.lock();
    }
  }

  std::mutex mutex_;
  std::condition_variable_any posted_;
  std::deque<Job> jobs_;
  std::jthread thread_;
};

}  // namespace gangway
