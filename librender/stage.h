#pragma once

#include <condition_variable>
#include <deque>
#include <future>
#include <mutex>
#include <thread>

namespace gangway {

/// A thread that runs tasks in order. It finishes those that it has before it ends.
class Stage {
 public:
  Stage() : thread_([this](const std::stop_token& stop) { work(stop); }) {}

  /// The task is destroyed, with all that it holds, before its result is ready.
  template <class Task>
  auto run(Task task) {
    std::packaged_task packaged([held = std::make_unique<Task>(std::move(task))]() mutable {
      const std::unique_ptr<Task> running = std::move(held);
      return (*running)();
    });
    auto result = packaged.get_future();
    const std::scoped_lock lock(mutex_);
    tasks_.emplace_back(std::move(packaged));
    added_.notify_one();
    return result;
  }

 private:
  void work(const std::stop_token& stop) {
    std::unique_lock lock(mutex_);
    while (added_.wait(lock, stop, [this] { return !tasks_.empty(); })) {
      std::packaged_task<void()> task = std::move(tasks_.front());
      tasks_.pop_front();
      lock.unlock();
      task();
      lock.lock();
    }
  }

  std::mutex mutex_;
  std::condition_variable_any added_;
  std::deque<std::packaged_task<void()>> tasks_;
  std::jthread thread_;
};

}  // namespace gangway
