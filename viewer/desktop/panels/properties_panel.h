#pragma once

namespace gangway::viewer::desktop {

class FindPanel;
class Workspace;

/// Describes the selection, or the model if there is none, in the current ImGui window. A property's menu starts a
/// search in `find`.
void showProperties(Workspace& workspace, FindPanel& find);

}  // namespace gangway::viewer::desktop
