#pragma once

#include <stdexcept>

namespace gangway::viewer::desktop {

/// A window cannot be opened. The message gives the cause; the remedy depends on the command.
struct NoWindow : std::runtime_error {
  using std::runtime_error::runtime_error;
};

}  // namespace gangway::viewer::desktop
