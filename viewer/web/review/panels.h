#pragma once

#include "viewer/web/review/desk.h"

namespace gangway::viewer::web {

// `desk` must outlive each of these, and have its index.

/// The tree and the search.
[[nodiscard]] std::unique_ptr<Panel> createFindPanel(Desk& desk);
/// The selection, its properties, and what is hidden, ghosted and coloured.
[[nodiscard]] std::unique_ptr<Panel> createMarksPanel(Desk& desk);
[[nodiscard]] std::unique_ptr<Panel> createSectionPanel(Desk& desk);
[[nodiscard]] std::unique_ptr<Panel> createMeasurePanel(Desk& desk);
/// A visitor's own views, each as a views file, by GUID.
using OwnViews = std::map<std::string, std::string>;
/// Saved views, issues, BCF, and the review as a link.
[[nodiscard]] std::unique_ptr<Panel> createViewsPanel(Desk& desk, const OwnViews& own);
[[nodiscard]] std::unique_ptr<Panel> createMarkupPanel(Desk& desk);
/// `list` is a clash list, or empty.
[[nodiscard]] std::unique_ptr<Panel> createClashPanel(Desk& desk, const std::string& list);

}  // namespace gangway::viewer::web
