#pragma once

#include <functional>
#include <optional>

#include "viewer/desktop/gui/widgets.h"

namespace gangway::viewer::desktop::ui {

/// A list of any length, of which only the rows in sight cost anything. It scrolls by whole rows: ImGui scrolls by
/// pixels in a float, which is too coarse for a million rows.
class LongList {
 public:
  /// Draws one row, with its index on the ID stack.
  using Row = std::function<void(std::size_t index, const Area& area)>;

  /// Fills the rest of the window but for `marginBelow`.
  void show(const char* id, std::size_t count, float marginBelow, const Row& row);
  /// Brings a row into sight, if it is not, when the list is next shown.
  void reveal(std::size_t index) { wanted_ = static_cast<ImS64>(index); }

 private:
  ImS64 top_ = 0;
  float wheelRows_ = 0;
  std::optional<ImS64> wanted_;
};

/// Makes `area` the last item, and lights it if it is chosen or under the cursor. True when it is pressed.
bool rowButton(const Area& area, bool chosen);
/// Where a row's text starts, `indent` from its left.
[[nodiscard]] glm::vec2 textCorner(const Area& area, float indent);

}  // namespace gangway::viewer::desktop::ui
