#pragma once

#include <exception>
#include <stop_token>

namespace gangway::inline base {

/// Thrown by long work whose stop token was triggered.
struct Cancelled : std::exception {};

inline void throwIfStopped(const std::stop_token& stop) {
  if (stop.stop_requested()) throw Cancelled();
}

}  // namespace gangway::inline base
