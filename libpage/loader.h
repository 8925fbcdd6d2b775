#pragma once

#include <exception>
#include <functional>
#include <map>
#include <mutex>
#include <utility>
#include <vector>

#include "libbase/byte_source.h"
#include "libbase/executor.h"
#include "libbase/read_failure.h"

namespace gangway::paging {

/// What a Loader needs to know of each of its jobs.
struct LoadJob {
  /// A frame lacks it, or is very likely to soon.
  bool urgent = true;
  /// It is not begun sooner. Those behind it do not wait for it.
  Backoff::Clock::time_point notBefore{};
  std::exception_ptr failure{};
};

/// How many jobs a loader runs at once, of those that are urgent and of the rest.
struct LoaderWidths {
  unsigned urgent = 0;
  unsigned background = 0;
};

/// Runs jobs that read a store, in the order given, and keeps them until they are taken back. `Job` is a LoadJob. Each
/// is tried once. One whose bytes are NotYet there counts as not begun, and waits to be withdrawn, so nothing may wait
/// for it. Use it on one thread.
template <class Job>
class Loader {
 public:
  Loader(Executor& executor, LoaderWidths widths, std::function<void(Job&)> read)
      : executor_(executor),
        read_(std::move(read)),
        urgent_(executor.makeQueue(widths.urgent, Pace::kPrompt)),
        background_(widths.background > 0 ? executor.makeQueue(widths.background, Pace::kSparing) : nullptr) {}

  void add(Job job) {
    TaskQueue& queue = job.urgent || !background_ ? *urgent_ : *background_;
    const Backoff::Clock::time_point notBefore = job.notBefore;
    const std::uint64_t number = added_++;
    {
      const std::scoped_lock lock(mutex_);
      waiting_.emplace(number, std::move(job));
    }
    queue.post(TaskQueue::Task([this, number] { run(number); }), notBefore);
  }

  /// Takes back the jobs that have not begun.
  [[nodiscard]] std::vector<Job> withdraw() {
    urgent_->clear();
    if (background_) background_->clear();
    const std::scoped_lock lock(mutex_);
    std::vector<Job> jobs;
    for (auto& [number, job] : waiting_) jobs.push_back(std::move(job));
    waiting_.clear();
    return jobs;
  }

  /// With `wait`, it blocks until there is one; some job must then be under way.
  [[nodiscard]] std::vector<Job> takeFinished(bool wait) {
    const auto anyFinished = [this] {
      const std::scoped_lock lock(mutex_);
      return !finished_.empty();
    };
    if (wait) executor_.waitUntil(anyFinished);
    const std::scoped_lock lock(mutex_);
    return std::exchange(finished_, {});
  }

 private:
  void run(std::uint64_t number) {
    std::unique_lock lock(mutex_);
    auto entry = waiting_.extract(number);
    if (!entry) return;
    lock.unlock();
    Job& job = entry.mapped();
    try {
      readOnce([&] { read_(job); });
    } catch (const NotYet&) {
      lock.lock();
      waiting_.insert(std::move(entry));
      return;
    } catch (...) {
      job.failure = std::current_exception();
    }
    lock.lock();
    finished_.push_back(std::move(job));
  }

  Executor& executor_;
  std::function<void(Job&)> read_;
  std::uint64_t added_ = 0;
  std::mutex mutex_;
  std::map<std::uint64_t, Job> waiting_;
  std::vector<Job> finished_;
  std::unique_ptr<TaskQueue> urgent_;
  std::unique_ptr<TaskQueue> background_;
};

}  // namespace gangway::paging
