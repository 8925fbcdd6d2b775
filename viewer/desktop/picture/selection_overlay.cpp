#include "viewer/desktop/picture/overlays.h"
#include "viewer/desktop/workspace/workspace.h"

namespace gangway::viewer::desktop {

void showSelection(const Workspace& workspace, const Sketch& sketch, bool withCorners) {
  // More rings than this would cover the picture.
  constexpr std::size_t kMostRings = 64;
  const float radius = ui::em(0.55F);
  const auto isSmall = [&](const Box& box) {
    return box.longestSide() < 2 * radius * sketch.metresPerPixel(box.centre());
  };
  const Box& bounds = workspace.selection.bounds();
  const query::PartIndex* index = workspace.session.index();
  if (bounds.empty() || index == nullptr) return;
  const auto ring = [&](const Box& box) {
    const std::optional<glm::vec2> place = sketch.placeOf(box.centre());
    if (!place || !isSmall(box)) return;
    ImGui::GetWindowDrawList()->AddCircle(ui::im(*place), radius, ink::kPlain, 0, ui::em(0.12F) + 2);
    ImGui::GetWindowDrawList()->AddCircle(ui::im(*place), radius, ink::kChosen, 0, ui::em(0.12F));
  };
  if (isSmall(bounds)) return ring(bounds);
  if (withCorners) sketch.box(bounds, ink::kAccent, 0.12F, 0.12);
  // The parts of one group lie together, and are found by its corners.
  if (workspace.selection.row() || workspace.selection.count() > kMostRings) return;
  workspace.session.marks().selected.forEach([&](query::Item part) { ring(index->boundsOf(part)); });
}

}  // namespace gangway::viewer::desktop
