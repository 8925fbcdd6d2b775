#include <array>

#include "viewer/desktop/picture/overlays.h"
#include "viewer/desktop/workspace/workspace.h"
#include "viewer/session/tools/section_handles.h"

namespace gangway::viewer::desktop {
namespace {

constexpr float kStalkEms = 2.2F;

ImU32 colourOf(const SectionHandle& handle) {
  for (int axis = 0; axis < 3; ++axis) {
    if (std::abs(handle.normal[axis]) > 0.999) return ink::kAxes[axis];
  }
  return ink::kWarning;
}

/// A square of the plane, of the same size in any picture.
void drawSheet(const Sketch& sketch, const SectionHandle& handle) {
  const glm::dmat3 axes = axesOf({.target = handle.normal});
  const double half = sketch.metresPerPixel(handle.anchor) * sketch.area().size.y / 6;
  constexpr std::array<glm::dvec3, 5> kCorners{{{-1, -1, 0}, {1, -1, 0}, {1, 1, 0}, {-1, 1, 0}, {-1, -1, 0}}};
  for (std::size_t i = 0; i + 1 < kCorners.size() && half > 0; ++i) {
    sketch.line(handle.anchor + axes * kCorners[i] * half, handle.anchor + axes * kCorners[i + 1] * half,
                colourOf(handle), 0.12F);
  }
}

/// Returns how far the user has dragged it since the last layout, in metres.
double showHandle(const Sketch& sketch, const SectionHandle& handle) {
  const glm::dvec3 tip = handle.anchor + handle.normal * (sketch.metresPerPixel(handle.anchor) * ui::em(kStalkEms));
  const std::optional<glm::vec2> place = sketch.placeOf(tip);
  const float radius = ui::em(0.45F);
  // One that is dragged out of sight keeps its button, and so the drag.
  ImGui::SetCursorScreenPos(ui::im(place.value_or(sketch.area().corner - 4 * radius) - 1.5F * radius));
  ImGui::PushID(handle.id);
  ImGui::InvisibleButton("handle", {3 * radius, 3 * radius});
  ImGui::PopID();
  const bool lit = ImGui::IsItemHovered() || ImGui::IsItemActive();
  if (lit) ImGui::SetMouseCursor(ImGuiMouseCursor_Hand);
  if (place) {
    sketch.line(handle.anchor, tip, colourOf(handle), 0.12F);
    ImGui::GetWindowDrawList()->AddCircleFilled(ui::im(*place), radius + (lit ? 3.0F : 1.5F), ink::kPlain);
    ImGui::GetWindowDrawList()->AddCircleFilled(ui::im(*place), radius, colourOf(handle));
  }
  if (!ImGui::IsItemActive() || ImGui::IsItemActivated()) return 0;
  const ImVec2 moved = ImGui::GetIO().MouseDelta;
  return metresDragged(handle, sketch.camera(), sketch.area().size, {moved.x, -moved.y});
}

}  // namespace

void showSectionHandles(Workspace& workspace, const Sketch& sketch) {
  const Sections sections = workspace.session.sections();
  if (sections.box) sketch.box(*sections.box, ink::kPlain, 0.12F);
  for (const SectionHandle& handle : handlesOf(sections, sketch.camera().target)) {
    if (handle.id >= kFirstPlaneHandle) drawSheet(sketch, handle);
    if (const double metres = showHandle(sketch, handle); metres != 0) {
      workspace.setSections(pushed(sections, handle.id, metres));
    }
  }
}

}  // namespace gangway::viewer::desktop
