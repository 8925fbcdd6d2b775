#pragma once

#include <optional>
#include <span>
#include <string_view>

#include "librender/viewer/control/input.h"

namespace gangway {

// `key` and `modifiers` are GLFW's. Letters go by their place on a US keyboard, so that W A S D keep their shape.

[[nodiscard]] std::optional<Action> actionOf(int key, int modifiers);
[[nodiscard]] std::optional<Motion> motionOf(int key, int modifiers);

/// A row of the help. One without a meaning is a heading.
struct HelpRow {
  std::string_view keys;
  std::string_view meaning;
};

[[nodiscard]] std::span<const HelpRow> helpRows();

}  // namespace gangway
