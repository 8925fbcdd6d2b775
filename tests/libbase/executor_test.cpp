#include <atomic>
#include <catch2/catch.hpp>
#include <numeric>
#include <thread>

#include "libbase/caller_executor.h"

using namespace gangway;

using namespace std::chrono_literals;

namespace {

/// Each rule holds with threads and without.
struct EitherExecutor {
  Executor& of(bool threads) { return threads ? threadExecutor() : caller; }

  CallerExecutor caller;
};

}  // namespace

TEST_CASE_METHOD(EitherExecutor, "a queue runs its tasks in order, at any pace", "[executor]") {
  Executor& executor = of(GENERATE(true, false));
  const std::unique_ptr<TaskQueue> queue =
      executor.makeQueue(1, GENERATE(Pace::kPrompt, Pace::kAfterFrames, Pace::kSparing));
  std::vector<int> wanted(50);
  std::iota(wanted.begin(), wanted.end(), 0);
  std::vector<int> ran;
  std::atomic<std::size_t> ended = 0;
  for (const int task : wanted) {
    queue->run([&, task] {
      ran.push_back(task);
      ++ended;
    });
  }
  executor.waitUntil([&] { return ended == wanted.size(); });
  CHECK(ran == wanted);
}

TEST_CASE_METHOD(EitherExecutor, "a task that is not due holds up no other, and runs once it is", "[executor]") {
  Executor& executor = of(GENERATE(true, false));
  const std::unique_ptr<TaskQueue> queue = executor.makeQueue(1, Pace::kPrompt);
  const TaskQueue::Clock::time_point due = TaskQueue::Clock::now() + 30ms;
  std::future<void> never = queue->run([] {}, due + 24h);
  std::future<TaskQueue::Clock::time_point> later = queue->run(TaskQueue::Clock::now, due);
  executor.waitUntil([&] { return later.wait_for(0s) == std::future_status::ready; });
  CHECK(later.get() >= due);
  queue->clear();
  CHECK_THROWS_AS(never.get(), std::future_error);
}

TEST_CASE_METHOD(EitherExecutor, "a task's failure reaches its future, and what it held is gone by then",
                 "[executor]") {
  Executor& executor = of(GENERATE(true, false));
  const std::unique_ptr<TaskQueue> queue = executor.makeQueue(2, Pace::kPrompt);
  const auto held = std::make_shared<int>();
  std::future<void> result = queue->run([held] { throw std::runtime_error("no luck"); });
  executor.waitUntil([&] { return result.wait_for(0s) == std::future_status::ready; });
  CHECK(held.use_count() == 1);
  CHECK_THROWS_WITH(result.get(), "no luck");
}

TEST_CASE("without threads, nothing runs until it is asked for, and a wait that cannot end says so", "[executor]") {
  CallerExecutor executor;
  std::unique_ptr<TaskQueue> queue = executor.makeQueue(4, Pace::kPrompt);
  std::vector<std::thread::id> ranOn;
  for (int i = 0; i < 2; ++i) queue->run([&] { ranOn.push_back(std::this_thread::get_id()); });
  CHECK(ranOn.empty());
  CHECK(executor.runOne());
  queue.reset();
  CHECK_FALSE(executor.runOne());
  CHECK(ranOn == std::vector{std::this_thread::get_id()});
  CHECK_THROWS_AS(executor.waitUntil([] { return false; }), std::logic_error);
}
