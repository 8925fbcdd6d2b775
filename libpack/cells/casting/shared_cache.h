#pragma once

#include <cstdint>
#include <list>
#include <map>
#include <memory>
#include <mutex>

namespace gangway::packing {

/// Keeps the values that were last used, within a budget of bytes. Any thread may call it. A value stays alive, but no
/// longer counts, if it is evicted while someone holds it. `Value` has a method `bytes()`.
template <class Key, class Value>
class SharedCache {
 public:
  explicit SharedCache(std::uint64_t budgetBytes) : budgetBytes_(budgetBytes) {}

  /// `make` returns a shared pointer, and runs with no lock held. Two threads may both make one value.
  template <class Make>
  std::shared_ptr<const Value> get(const Key& key, const Make& make) {
    std::unique_lock lock(mutex_);
    if (const auto found = places_.find(key); found != places_.end()) {
      byUse_.splice(byUse_.end(), byUse_, found->second);
      return found->second->second;
    }
    lock.unlock();
    std::shared_ptr<const Value> value = make();
    lock.lock();
    if (places_.contains(key)) return value;
    places_.emplace(key, byUse_.emplace(byUse_.end(), key, value));
    for (heldBytes_ += value->bytes(); heldBytes_ > budgetBytes_; byUse_.pop_front()) {
      heldBytes_ -= byUse_.front().second->bytes();
      places_.erase(byUse_.front().first);
    }
    return value;
  }

 private:
  using Uses = std::list<std::pair<Key, std::shared_ptr<const Value>>>;

  std::uint64_t budgetBytes_;
  std::uint64_t heldBytes_ = 0;
  std::mutex mutex_;
  Uses byUse_;
  std::map<Key, typename Uses::iterator> places_;
};

}  // namespace gangway::packing
