#pragma once

#include <utility>

namespace tbb {

template <class Value>
class enumerable_thread_specific {  // NOLINT(readability-identifier-naming)
 public:
  enumerable_thread_specific() = default;
  explicit enumerable_thread_specific(Value first) : value_(std::move(first)) {}

  Value& local() { return value_; }
  Value* begin() { return &value_; }
  Value* end() { return &value_ + 1; }

 private:
  Value value_;
};

}  // namespace tbb
