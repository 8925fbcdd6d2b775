#pragma once

#include "viewer/desktop/workspace/commands.h"

namespace gangway::viewer::desktop {

class Workspace;

// What the actions do to a workspace. Those that belong to the window or the panels do nothing here.

void perform(Workspace& workspace, Action action);
/// False if there is nothing for it to act on.
[[nodiscard]] bool isPossible(const Workspace& workspace, Action action);
/// Whether the mode or the switch that it stands for is on.
[[nodiscard]] bool isOn(const Workspace& workspace, Action action);

}  // namespace gangway::viewer::desktop
