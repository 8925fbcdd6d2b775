#pragma once

#include <algorithm>
#include <condition_variable>
#include <deque>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>
#include <utility>
#include <vector>

#include "libbase/read_failure.h"

namespace gangway {

/// What a Loader needs to know of each of its jobs.
struct LoadJob {
  /// A frame lacks it, or is very likely to soon.
  bool urgent = true;
  /// It is not begun sooner. Those behind it do not wait for it.
  Backoff::Clock::time_point notBefore{};
  std::exception_ptr failure{};
};

/// How many threads a loader has for jobs that are urgent, and for the rest.
struct LoaderThreads {
  unsigned urgent = 0;
  unsigned background = 0;

  [[nodiscard]] static LoaderThreads forThisMachine();
  /// How long a background thread rests after this much work, so that together they leave most of the machine to
  /// frames.
  [[nodiscard]] std::chrono::nanoseconds restAfter(std::chrono::nanoseconds work) const;
};

/// The processor time that this thread has had.
[[nodiscard]] std::chrono::nanoseconds threadTime();

/// Runs jobs that read a store, on threads of its own and in the order given. `Job` is a LoadJob. Each is tried once.
///
/// Background jobs are held back by resting between them, and never by a low priority. A frame may come to need one
/// that has begun, or a lock that it holds, and on a busy machine a thread of low priority hardly runs at all.
template <class Job>
class Loader {
 public:
  Loader(LoaderThreads threads, std::function<void(Job&)> read) : counts_(threads), read_(std::move(read)) {
    for (unsigned i = 0; i < threads.urgent + threads.background; ++i) {
      threads_.emplace_back([this, urgent = i < threads.urgent] { work(urgent ? urgent_ : background_); });
    }
  }
  Loader(const Loader&) = delete;
  Loader& operator=(const Loader&) = delete;
  ~Loader() {
    const std::scoped_lock lock(mutex_);
    stopping_ = true;
    urgent_.added.notify_all();
    background_.added.notify_all();
  }

  void add(Job job) {
    Queue& queue = job.urgent ? urgent_ : background_;
    const std::scoped_lock lock(mutex_);
    queue.jobs.push_back(std::move(job));
    queue.added.notify_all();
  }

  /// Takes back the jobs that no thread has begun.
  [[nodiscard]] std::vector<Job> withdraw() {
    const std::scoped_lock lock(mutex_);
    std::vector<Job> jobs;
    for (Queue* queue : {&urgent_, &background_}) {
      std::ranges::move(queue->jobs, std::back_inserter(jobs));
      queue->jobs.clear();
    }
    return jobs;
  }

  /// With `wait`, it blocks until there is one; some job must then be under way.
  [[nodiscard]] std::vector<Job> takeFinished(bool wait) {
    std::unique_lock lock(mutex_);
    done_.wait(lock, [&] { return !wait || !finished_.empty(); });
    return std::exchange(finished_, {});
  }

 private:
  using Clock = Backoff::Clock;

  struct Queue {
    std::deque<Job> jobs;
    std::condition_variable added;
  };

  void work(Queue& queue) {
    std::unique_lock lock(mutex_);
    while (!stopping_) {
      const Clock::time_point now = Clock::now();
      const auto due = std::ranges::find_if(queue.jobs, [now](const Job& job) { return job.notBefore <= now; });
      if (queue.jobs.empty()) {
        queue.added.wait(lock);
      } else if (due == queue.jobs.end()) {
        const Clock::time_point soonest = std::ranges::min_element(queue.jobs, {}, &Job::notBefore)->notBefore;
        queue.added.wait_until(lock, soonest);
      } else {
        Job job = std::move(*due);
        queue.jobs.erase(due);
        lock.unlock();
        const std::chrono::nanoseconds spent = run(job);
        lock.lock();
        finished_.push_back(std::move(job));
        done_.notify_all();
        if (&queue == &background_) queue.added.wait_for(lock, counts_.restAfter(spent), [this] { return stopping_; });
      }
    }
  }

  /// Returns the processor time that it took.
  std::chrono::nanoseconds run(Job& job) const {
    const std::chrono::nanoseconds before = threadTime();
    try {
      readOnce([&] { read_(job); });
    } catch (...) {
      job.failure = std::current_exception();
    }
    return threadTime() - before;
  }

  LoaderThreads counts_;
  std::function<void(Job&)> read_;
  std::mutex mutex_;
  std::condition_variable done_;
  Queue urgent_;
  Queue background_;
  std::vector<Job> finished_;
  bool stopping_ = false;
  std::vector<std::jthread> threads_;
};

}  // namespace gangway
