#pragma once

#include <condition_variable>
#include <deque>
#include <exception>
#include <mutex>
#include <thread>

#include "libpage/page.h"

namespace gangway {

class Store;

/// The fetching of one node's children.
struct Load {
  PagedNode* parent = nullptr;
  NodesLink link;
  /// A frame lacks it, or is very likely to soon.
  bool urgent = false;
  /// What is set aside for the page, besides its stock.
  Cost pageCost;
  std::unique_ptr<Charge> charge;

  std::vector<Node> nodes;
  std::exception_ptr failure;
};

/// Reads and decodes chunks on threads of its own, in the order given. Loads that are not urgent run at idle
/// priority, so that they take only the time that frames leave.
class Loader {
 public:
  /// `store` must outlive it.
  explicit Loader(const Store& store);
  ~Loader();

  void add(Load load);
  /// Takes back the loads that no thread has begun.
  [[nodiscard]] std::vector<Load> withdraw();
  /// With `wait`, it blocks until there is one; some load must then be under way.
  [[nodiscard]] std::vector<Load> takeFinished(bool wait);

 private:
  void work(bool urgent);

  const Store& store_;
  std::mutex mutex_;
  std::condition_variable added_;
  std::condition_variable done_;
  std::deque<Load> urgent_;
  std::deque<Load> background_;
  std::vector<Load> finished_;
  bool stopping_ = false;
  std::vector<std::jthread> threads_;
};

}  // namespace gangway
