#pragma once

#include <atomic>
#include <functional>
#include <thread>

namespace gangway::inline formats {
class Store;
}

namespace gangway::viewer::desktop {

/// Looks at an open store's path every few seconds. It does so on a thread of its own, since a share can be slow to
/// answer, and by asking, since nothing tells one machine of what another has done to a share.
class StoreWatch {
 public:
  /// `store` must outlive it. `wake` is called from that thread when a getter has changed.
  StoreWatch(const Store& store, std::function<void()> wake);

  /// Whether the path now leads to a store that opens, and has other contents.
  [[nodiscard]] bool replaced() const { return replaced_; }
  /// Has it try the part tables from now on, until they can be read or prove to be damaged.
  void awaitParts();
  [[nodiscard]] bool partsReadable() const { return parts_ == Parts::kReadable; }

 private:
  enum class Parts { kUnasked, kAwaited, kReadable, kDamaged };

  void watch(const std::stop_token& stop);
  void tryParts(const std::stop_token& stop);

  const Store& store_;
  std::function<void()> wake_;
  std::atomic<bool> replaced_ = false;
  std::atomic<Parts> parts_ = Parts::kUnasked;
  std::jthread thread_;
};

}  // namespace gangway::viewer::desktop
