#include "libpage/loader.h"

#include <pthread.h>

#include <algorithm>
#include <utility>

#include "formats/store.h"

namespace gangway {

Loader::Loader(const Store& store) : store_(store) {
  // Even on one core, a second reader keeps a slow disk busy.
  const unsigned threads = std::clamp(std::thread::hardware_concurrency() / 2, 2U, 8U);
  for (unsigned i = 0; i < threads; ++i) threads_.emplace_back([this] { work(true); });
  for (unsigned i = 0; i < threads / 2; ++i) threads_.emplace_back([this] { work(false); });
}

Loader::~Loader() {
  const std::scoped_lock lock(mutex_);
  stopping_ = true;
  added_.notify_all();
}

void Loader::add(Load load) {
  const std::scoped_lock lock(mutex_);
  (load.urgent ? urgent_ : background_).push_back(std::move(load));
  added_.notify_all();
}

std::vector<Load> Loader::withdraw() {
  const std::scoped_lock lock(mutex_);
  std::vector<Load> loads;
  for (std::deque<Load>* queue : {&urgent_, &background_}) {
    std::ranges::move(*queue, std::back_inserter(loads));
    queue->clear();
  }
  return loads;
}

std::vector<Load> Loader::takeFinished(bool wait) {
  std::unique_lock lock(mutex_);
  done_.wait(lock, [&] { return !wait || !finished_.empty(); });
  return std::exchange(finished_, {});
}

void Loader::work(bool urgent) {
  // Where this is refused, prefetching merely competes with frames.
  const sched_param none{};
  if (!urgent) pthread_setschedparam(pthread_self(), SCHED_IDLE, &none);
  std::deque<Load>& queue = urgent ? urgent_ : background_;
  std::unique_lock lock(mutex_);
  while (true) {
    added_.wait(lock, [&] { return stopping_ || !queue.empty(); });
    if (stopping_) return;
    Load load = std::move(queue.front());
    queue.pop_front();
    lock.unlock();
    try {
      load.nodes = store_.readUnplaced(load.link);
    } catch (...) {
      load.failure = std::current_exception();
    }
    lock.lock();
    finished_.push_back(std::move(load));
    done_.notify_all();
  }
}

}  // namespace gangway
