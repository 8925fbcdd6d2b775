#pragma once

#include "librender/gl/context.h"
#include "librender/stage.h"

namespace gangway {

/// A thread with a GL context of its own, and a `Worker` that is made, used and destroyed there.
template <class Worker>
class Pipe {
 public:
  /// The context shares the buffers of `other`. It waits for the worker, and throws what its constructor throws.
  template <class... Arguments>
  explicit Pipe(GlContext& other, const Arguments&... arguments) : context_(other.createShared()) {
    const auto start = [&] {
      context_->makeCurrent();
      try {
        worker_ = std::make_unique<Worker>(arguments...);
      } catch (...) {
        context_->release();
        throw;
      }
    };
    stage_.run(start).get();
  }
  Pipe(const Pipe&) = delete;
  Pipe& operator=(const Pipe&) = delete;
  ~Pipe() {
    stage_.run([this] {
      worker_.reset();
      context_->release();
    });
  }

  /// Calls `task` with the worker, after all earlier tasks, and returns the future of its result.
  template <class Task>
  auto run(Task task) {
    return stage_.run([this, task = std::move(task)]() mutable { return task(*worker_); });
  }

 private:
  std::unique_ptr<GlContext> context_;
  std::unique_ptr<Worker> worker_;
  Stage stage_;
};

}  // namespace gangway
