#include "viewer/desktop/open/store_watch.h"

#include <sys/stat.h>

#include <condition_variable>
#include <mutex>
#include <optional>
#include <tuple>

#include "formats/store/store.h"
#include "libbase/cancel.h"
#include "libbase/read_failure.h"

namespace gangway::viewer::desktop {
namespace {

constexpr std::chrono::seconds kInterval{2};

/// It changes whenever the file is written or replaced.
using Stamp = std::tuple<ino_t, off_t, std::time_t, long>;

std::optional<Stamp> stampOf(const std::filesystem::path& path) {
  struct stat status {};
  if (::stat(path.c_str(), &status) != 0) return std::nullopt;
  return Stamp{status.st_ino, status.st_size, status.st_ctim.tv_sec, status.st_ctim.tv_nsec};
}

/// Empty if there is no store that opens, as while one is being copied there.
std::optional<std::uint64_t> contentHashOf(const std::filesystem::path& path) {
  std::optional<std::uint64_t> hash;
  try {
    readOnce([&] { hash = Store(path).contentHash(); });
  } catch (const FileError&) {
    return std::nullopt;
  }
  return hash;
}

}  // namespace

StoreWatch::StoreWatch(const Store& store, std::function<void()> wake)
    : store_(store), wake_(std::move(wake)), thread_([this](const std::stop_token& stop) { watch(stop); }) {}

void StoreWatch::awaitParts() {
  Parts unasked = Parts::kUnasked;
  parts_.compare_exchange_strong(unasked, Parts::kAwaited);
}

void StoreWatch::watch(const std::stop_token& stop) {
  std::mutex mutex;
  std::unique_lock lock(mutex);
  std::condition_variable_any stopped;
  std::optional<Stamp> known;
  while (!stopped.wait_for(lock, stop, kInterval, [&] { return stop.stop_requested(); })) {
    if (parts_ == Parts::kAwaited) tryParts(stop);
    const std::optional<Stamp> stamp = stampOf(store_.path());
    if (stamp && stamp == known) continue;
    const std::optional<std::uint64_t> hash = contentHashOf(store_.path());
    known = hash ? stamp : std::nullopt;
    const bool other = hash && hash != store_.contentHash();
    if (replaced_.exchange(other) != other) wake_();
  }
}

void StoreWatch::tryParts(const std::stop_token& stop) {
  try {
    readOnce([&] { store_.forEachPart([&](const Part& /*part*/) { throwIfStopped(stop); }); });
    parts_ = Parts::kReadable;
    wake_();
  } catch (const ReadFailure&) {
    // They are still awaited.
  } catch (const FileError&) {
    parts_ = Parts::kDamaged;
  } catch (const Cancelled&) {
  }
}

}  // namespace gangway::viewer::desktop
