#include <sys/resource.h>

#include <condition_variable>
#include <ctime>
#include <mutex>
#include <thread>
#include <vector>

#include "libbase/executor.h"
#include "libbase/waiting_tasks.h"

namespace gangway::inline base {
namespace {

/// What the threads of a sparing queue take together, of all the machine's processor time.
constexpr double kSparingShare = 1.0 / 8;
/// It leaves a thread a quarter of a core that frames compete for.
constexpr int kNicerThanFrames = 5;

std::chrono::nanoseconds threadTime() {
  timespec time{};
  ::clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
  return std::chrono::seconds(time.tv_sec) + std::chrono::nanoseconds(time.tv_nsec);
}

class ThreadQueue final : public TaskQueue {
 public:
  ThreadQueue(unsigned width, Pace pace, std::function<void()> taskEnded)
      : pace_(pace),
        busyShare_(std::min(kSparingShare * std::max(std::thread::hardware_concurrency(), 1U) / width, 1.0)),
        taskEnded_(std::move(taskEnded)) {
    for (unsigned i = 0; i < width; ++i) threads_.emplace_back([this](const std::stop_token& stop) { work(stop); });
  }

  ~ThreadQueue() override {
    for (std::jthread& thread : threads_) thread.request_stop();
  }

  void post(Task task, Clock::time_point notBefore) override {
    const std::scoped_lock lock(mutex_);
    waiting_.add(*this, std::move(task), notBefore);
    ++posts_;
    posted_.notify_all();
  }

  void clear() override {
    const std::scoped_lock lock(mutex_);
    waiting_.drop(*this);
  }

 private:
  void work(const std::stop_token& stop) {
    // On Linux the priority is the thread's own.
    if (pace_ == Pace::kAfterFrames) ::setpriority(PRIO_PROCESS, 0, ::getpriority(PRIO_PROCESS, 0) + kNicerThanFrames);
    while (std::optional<Task> task = next(stop)) {
      const std::chrono::nanoseconds before = pace_ == Pace::kSparing ? threadTime() : std::chrono::nanoseconds();
      (*task)();
      task.reset();
      taskEnded_();
      if (pace_ != Pace::kSparing) continue;
      std::unique_lock lock(mutex_);
      posted_.wait_for(lock, stop, (threadTime() - before) * (1 / busyShare_ - 1), [] { return false; });
    }
  }

  /// Empty once it is to stop.
  std::optional<Task> next(const std::stop_token& stop) {
    std::unique_lock lock(mutex_);
    while (!stop.stop_requested()) {
      if (std::optional<Task> task = waiting_.take()) return task;
      const auto anotherCame = [this, posts = posts_] { return posts_ != posts; };
      const std::optional<Clock::time_point> due = waiting_.nextDue();
      due ? posted_.wait_until(lock, stop, *due, anotherCame) : posted_.wait(lock, stop, anotherCame);
    }
    return std::nullopt;
  }

  Pace pace_;
  double busyShare_;
  std::function<void()> taskEnded_;
  std::mutex mutex_;
  std::condition_variable_any posted_;
  WaitingTasks waiting_;
  std::uint64_t posts_ = 0;
  std::vector<std::jthread> threads_;
};

class ThreadExecutor final : public Executor {
 public:
  std::unique_ptr<TaskQueue> makeQueue(unsigned width, Pace pace) override {
    return std::make_unique<ThreadQueue>(width, pace, [this] {
      const std::scoped_lock lock(mutex_);
      taskEnded_.notify_all();
    });
  }

  void waitUntil(const std::function<bool()>& done) override {
    std::unique_lock lock(mutex_);
    taskEnded_.wait(lock, done);
  }

  [[nodiscard]] bool hasThreads() const override { return true; }

 private:
  std::mutex mutex_;
  std::condition_variable taskEnded_;
};

}  // namespace

Executor& threadExecutor() {
  // It is never destroyed, as a queue may belong to one of a program's globals.
  static Executor& executor = *new ThreadExecutor;
  return executor;
}

}  // namespace gangway::inline base
