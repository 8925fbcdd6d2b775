#pragma once

#include <chrono>
#include <optional>

namespace gangway::viewer::desktop {

/// The viewer's times are all on this clock.
[[nodiscard]] inline double clockSeconds() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

/// Empty stands for never.
[[nodiscard]] inline std::optional<double> earlier(std::optional<double> a, std::optional<double> b) {
  return !b || (a && *a < *b) ? a : b;
}

}  // namespace gangway::viewer::desktop
