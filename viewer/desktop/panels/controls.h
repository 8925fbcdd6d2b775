#pragma once

#include <initializer_list>
#include <string_view>

#include "viewer/desktop/workspace/commands.h"

namespace gangway::viewer::desktop {

/// What a widget does and asks, whether the action is the window's or the workspace's.
class Controls {
 public:
  virtual void perform(Action action) = 0;
  [[nodiscard]] virtual bool isPossible(Action action) const = 0;
  [[nodiscard]] virtual bool isOn(Action action) const = 0;

  /// Each shows the action's name and key, and is grey if it is not possible.
  void menuItems(std::initializer_list<Action> actions);
  void toolButton(Action action, std::string_view face);
  void button(Action action, std::string_view face, float width = 0);

 protected:
  ~Controls() = default;
};

}  // namespace gangway::viewer::desktop
