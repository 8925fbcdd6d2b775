#include "libbase/caller_executor.h"

#include <thread>

namespace gangway::inline base {
namespace {

class CallerQueue final : public TaskQueue {
 public:
  explicit CallerQueue(WaitingTasks& waiting) : waiting_(waiting) {}
  ~CallerQueue() override { waiting_.drop(*this); }

  void post(Task task, Clock::time_point notBefore) override { waiting_.add(*this, std::move(task), notBefore); }
  void clear() override { waiting_.drop(*this); }

 private:
  WaitingTasks& waiting_;
};

}  // namespace

bool CallerExecutor::runOne() {
  std::optional<TaskQueue::Task> task = waiting_.take();
  if (task) (*task)();
  return task.has_value();
}

std::unique_ptr<TaskQueue> CallerExecutor::makeQueue(unsigned /*width*/, Pace /*pace*/) {
  return std::make_unique<CallerQueue>(waiting_);
}

void CallerExecutor::waitUntil(const std::function<bool()>& done) {
  while (!done()) {
    if (runOne()) continue;
    const std::optional<TaskQueue::Clock::time_point> due = waiting_.nextDue();
    if (!due) throw std::logic_error("no task is left that could end this wait");
    std::this_thread::sleep_until(*due);
  }
}

}  // namespace gangway::inline base
