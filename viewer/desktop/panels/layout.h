#pragma once

#include <optional>

#include "viewer/desktop/gui/widgets.h"

namespace gangway::viewer::desktop {

/// How the window is divided. The user can drag the edges of the side panels.
class Layout {
 public:
  /// Works the areas out for the window's present size. Without `panels`, the picture fills it.
  void arrange(bool panels, bool withTool);

  /// Each is called within the panel whose edge it is, before anything else.
  void showLeftEdge();
  void showPropertiesEdge();
  void showToolEdge();

  ui::Area top;
  ui::Area find;
  ui::Area properties;
  ui::Area picture;
  ui::Area tool;
  ui::Area status;

 private:
  std::optional<float> leftEms_;
  std::optional<float> toolEms_;
  float propertiesShare_ = 0.45F;
};

}  // namespace gangway::viewer::desktop
