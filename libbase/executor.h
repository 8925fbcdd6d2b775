#pragma once

#include <chrono>
#include <cstdint>
#include <functional>
#include <future>
#include <memory>

namespace gangway::inline base {

/// Tasks that are begun in the order given. Destroying it drops those that have not begun, and waits for the others.
/// Any thread may call any method.
class TaskQueue {
 public:
  using Clock = std::chrono::steady_clock;
  using Task = std::packaged_task<void()>;

  virtual ~TaskQueue() = default;

  /// The tasks behind one that is not yet due do not wait for it.
  virtual void post(Task task, Clock::time_point notBefore) = 0;
  /// Drops the tasks that have not begun.
  virtual void clear() = 0;

  /// Posts `function`, which is destroyed, with all that it holds, before its result is ready.
  template <class Function>
  auto run(Function function, Clock::time_point notBefore = {}) {
    std::packaged_task task([held = std::make_unique<Function>(std::move(function))]() mutable {
      const std::unique_ptr<Function> running = std::move(held);
      return (*running)();
    });
    auto result = task.get_future();
    post(Task(std::move(task)), notBefore);
    return result;
  }
};

/// How much of the machine a queue's tasks may take.
enum class Pace : std::uint8_t {
  kPrompt,
  /// They give way to frames. No frame may ever wait for one.
  kAfterFrames,
  /// They are held back by rests between them, and never by a low priority. A frame may come to need one that has
  /// begun, or a lock that it holds, and on a busy machine a thread of low priority hardly runs at all.
  kSparing,
};

/// Runs the work that its caller does not wait for. It must outlive its queues.
class Executor {
 public:
  virtual ~Executor() = default;

  /// Up to `width` of its tasks may run at once. With a width of 1, all run on the same thread.
  [[nodiscard]] virtual std::unique_ptr<TaskQueue> makeQueue(unsigned width, Pace pace) = 0;

  /// Returns once `done` does. A task that has been posted, or one that it posts, must bring that about. It is not for
  /// use within a task.
  virtual void waitUntil(const std::function<bool()>& done) = 0;

  /// False if tasks run on the caller's own thread, so that waiting on a task's future would never end.
  [[nodiscard]] virtual bool hasThreads() const = 0;
};

/// It gives each queue threads of its own.
[[nodiscard]] Executor& threadExecutor();

}  // namespace gangway::inline base
