#pragma once

#include <functional>
#include <mutex>
#include <utility>
#include <vector>

namespace gangway::viewer::inline session {

/// Carries the results of jobs, as calls to make, to the thread that asked for them. Any thread may call any method.
class Mailbox {
 public:
  using Letter = std::function<void()>;

  /// `wake`, if given, is called whenever there is news.
  explicit Mailbox(std::function<void()> wake) : wake_(std::move(wake)) {}

  void jobBegun(bool writes) {
    const std::lock_guard lock(mutex_);
    ++jobs_;
    writers_ += writes ? 1 : 0;
  }
  void jobEnded(bool writes) {
    announce([&] {
      --jobs_;
      writers_ -= writes ? 1 : 0;
    });
  }
  void send(Letter letter) {
    announce([&] { letters_.push_back(std::move(letter)); });
  }

  [[nodiscard]] std::vector<Letter> take() {
    const std::lock_guard lock(mutex_);
    return std::exchange(letters_, {});
  }
  [[nodiscard]] bool busy() const {
    const std::lock_guard lock(mutex_);
    return jobs_ > 0 || !letters_.empty();
  }
  /// There is a letter to take, or no job is left that could send one.
  [[nodiscard]] bool nothingToAwait() const {
    const std::lock_guard lock(mutex_);
    return jobs_ == 0 || !letters_.empty();
  }

  [[nodiscard]] bool writing() const {
    const std::lock_guard lock(mutex_);
    return writers_ > 0;
  }

 private:
  template <class Change>
  void announce(const Change& change) {
    {
      const std::lock_guard lock(mutex_);
      change();
    }
    if (wake_) wake_();
  }

  std::function<void()> wake_;
  mutable std::mutex mutex_;
  std::vector<Letter> letters_;
  int jobs_ = 0;
  int writers_ = 0;
};

}  // namespace gangway::viewer::inline session
