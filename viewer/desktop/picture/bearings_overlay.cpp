#include <algorithm>
#include <array>
#include <bit>
#include <glm/matrix.hpp>

#include "viewer/desktop/picture/overlays.h"
#include "viewer/desktop/workspace/plan.h"
#include "viewer/desktop/workspace/workspace.h"
#include "viewer/session/control/navigation.h"

namespace gangway::viewer::desktop {
namespace {

constexpr float kPlanEms = 11;
constexpr float kMarginEms = 0.6F;

struct AxisEnd {
  int axis;
  bool positive;
  /// The standard view that looks from this end.
  Action view;
  /// Right, up and ahead.
  glm::vec3 seen;
};

void showAxisEnd(Controls& controls, const AxisEnd& end, glm::vec2 middle) {
  ImDrawList& list = *ImGui::GetWindowDrawList();
  const glm::vec2 place = middle + glm::vec2(end.seen.x, -end.seen.y) * ui::em(1.8F);
  const float radius = ui::em(end.positive ? 0.52F : 0.34F);
  if (end.positive) list.AddLine(ui::im(middle), ui::im(place), ink::kAxes[end.axis], ui::em(0.12F));
  list.AddCircleFilled(ui::im(place), radius, end.positive ? ink::kAxes[end.axis] : ink::kWell);
  if (!end.positive) list.AddCircle(ui::im(place), radius, ink::kAxes[end.axis], 0, 1.5F);
  const std::string_view letter = std::string_view("XYZ").substr(end.axis, end.positive ? 1 : 0);
  ui::drawText(glm::round(place - glm::vec2(ui::widthOf(letter), ImGui::GetFontSize()) / 2.0F), letter, ink::kWell);
  ImGui::SetCursorScreenPos(ui::im(place - radius));
  if (ImGui::InvisibleButton(std::string(bindingOf(end.view).label).c_str(), {2 * radius, 2 * radius})) {
    controls.perform(end.view);
  }
  // Nearer ends come later, and take the cursor from this one.
  ImGui::SetItemAllowOverlap();
  ui::tooltip(bindingOf(end.view).label);
}

/// The eye, held within the plan, and a wedge for what it looks at.
void drawPosition(const Sketch& plan, const Camera& camera) {
  const glm::dvec3 place =
      placeInPicture(plan.camera(), plan.area().size, camera.orthographic() ? camera.target : camera.eye);
  const glm::vec2 inset(ui::em(0.3F));
  const glm::vec2 at = plan.area().corner +
                       glm::clamp(glm::vec2(place.x, plan.area().size.y - place.y), inset, plan.area().size - inset);
  const glm::dvec3 right = axesOf(camera)[0];
  const auto heading = static_cast<float>(std::atan2(-right.x, -right.y));
  ImDrawList& list = *ImGui::GetWindowDrawList();
  list.PathLineTo(ui::im(at));
  list.PathArcTo(ui::im(at), ui::em(1.7F), heading - 0.55F, heading + 0.55F);
  list.PathFillConvex(IM_COL32(255, 110, 20, 130));
  list.AddCircleFilled(ui::im(at), ui::em(0.25F) + 1.5F, IM_COL32_WHITE);
  list.AddCircleFilled(ui::im(at), ui::em(0.25F), IM_COL32(240, 90, 10, 255));
}

/// Someone who orbits goes to look at the place, and someone who flies or walks goes to be there.
void goToCursor(Workspace& workspace, const Sketch& plan) {
  const glm::vec2 pixel = ui::vec(ImGui::GetIO().MousePos) - plan.area().corner;
  const glm::dvec3 place = sightLine(plan.camera(), plan.area().size, {pixel.x, plan.area().size.y - pixel.y}).origin;
  const Camera camera = workspace.pilot.camera();
  const glm::dvec3& moved = workspace.pilot.travel() == Travel::kOrbit ? camera.target : camera.eye;
  workspace.goTo(shifted(camera, {place.x - moved.x, place.y - moved.y, 0}));
}

}  // namespace

void showAxes(Controls& controls, const Sketch& sketch) {
  const float radius = ui::em(2.5F);
  const glm::vec2 middle =
      sketch.area().corner + glm::vec2(sketch.area().size.x, 0) + glm::vec2(-1, 1) * (radius + ui::em(kMarginEms));
  ImGui::GetWindowDrawList()->AddCircleFilled(ui::im(middle), radius, IM_COL32(24, 27, 33, 150));
  std::array<AxisEnd, 6> ends{{{0, true, Action::kRight},
                               {0, false, Action::kLeft},
                               {1, true, Action::kBack},
                               {1, false, Action::kFront},
                               {2, true, Action::kTop},
                               {2, false, Action::kBottom}}};
  const glm::dmat3 toCamera = glm::transpose(axesOf(sketch.camera()));
  for (AxisEnd& end : ends) end.seen = toCamera[end.axis] * (end.positive ? 1.0 : -1.0);
  std::ranges::stable_sort(ends, [](const AxisEnd& a, const AxisEnd& b) { return a.seen.z > b.seen.z; });
  for (const AxisEnd& end : ends) showAxisEnd(controls, end, middle);
}

void showPlan(Workspace& workspace, const Sketch& sketch) {
  const float side = ui::em(kPlanEms);
  const bool room = std::min(sketch.area().size.x, sketch.area().size.y) > 2.5F * side;
  workspace.planSidePixels = room ? static_cast<int>(side) : 0;
  const Plan* source = workspace.plan();
  if (!room || source == nullptr) return;
  const std::optional<render::FrameReport>& shown = source->shown();
  if (!shown) return;
  const glm::vec2 size = shown->view.sizePixels;
  const float margin = ui::em(kMarginEms);
  const glm::vec2 corner = sketch.area().corner + glm::vec2(margin, sketch.area().size.y - size.y - margin);
  const Sketch plan(shown->view.camera, {corner, size});
  ImGui::SetCursorScreenPos(ui::im(corner));
  if (ImGui::InvisibleButton("plan", ui::im(size))) goToCursor(workspace, plan);

  ImDrawList& list = *ImGui::GetWindowDrawList();
  list.AddImage(std::bit_cast<ImTextureID>(std::uintptr_t{source->texture()}), ui::im(corner), ui::im(corner + size),
                {0, 1}, {1, 0});
  list.AddRect(ui::im(corner - 1.0F), ui::im(corner + size + 1.0F), ink::kPanel);
  list.PushClipRect(ui::im(corner), ui::im(corner + size), true);
  if (!workspace.selection.bounds().empty()) plan.dot(workspace.selection.bounds().centre(), ink::kAccent);
  drawPosition(plan, sketch.camera());
  list.PopClipRect();
}

}  // namespace gangway::viewer::desktop
