#include <array>
#include <cmath>
#include <glm/trigonometric.hpp>

#include <fmt/core.h>

#include "viewer/desktop/gui/icons.h"
#include "viewer/desktop/panels/tool_panels.h"
#include "viewer/desktop/workspace/workspace.h"
#include "viewer/session/control/navigation.h"
#include "viewer/session/marks/lengths.h"
#include "viewer/session/tools/section_handles.h"

namespace gangway::viewer::desktop {
namespace {

constexpr std::array kAxisNames{"X", "Y", "Z"};

/// A field to drag or to type in, in the user's unit.
void editLength(const char* id, const Workspace& workspace, double& metres) {
  const Unit& unit = unitOf(workspace.session.unit());
  const std::string format = fmt::format("%.{}f {}", unit.decimals, unit.symbol);
  const Camera& camera = workspace.pilot.camera();
  const double metresPerPixel =
      heightAtDepth(camera, glm::distance(camera.eye, camera.target)) / workspace.view.sizePixels.y;
  double value = metres / unit.metres;
  const bool changed =
      ImGui::DragScalar(id, ImGuiDataType_Double, &value, static_cast<float>(metresPerPixel / unit.metres), nullptr,
                        nullptr, format.c_str());
  constexpr double kFarthestMetres = 1e12;
  if (changed && std::abs(value * unit.metres) < kFarthestMetres) metres = value * unit.metres;
}

/// The axis that a unit normal runs along, either way.
std::optional<int> axisOf(const glm::dvec3& normal) {
  for (int axis = 0; axis < 3; ++axis) {
    if (std::abs(normal[axis]) > 1 - 1e-12) return axis;
  }
  return std::nullopt;
}

void showNewPlanes(const Workspace& workspace, Sections& sections) {
  const glm::dvec3 toEye = -axesOf(workspace.pilot.camera())[2];
  const float width = ui::shareOfLine(4);
  for (int axis = 0; axis < 3; ++axis) {
    if (ui::button(kAxisNames[axis], false, width))
      sections.planes.push_back(planeAcross(axis, workspace.focus(), workspace.pilot.camera()));
    ImGui::SameLine();
  }
  if (ui::button("View", false, width)) sections.planes.push_back(planeThrough(workspace.focus(), toEye));
  ui::tooltip("A plane that faces you. To cut along a surface, right-click it.");
}

/// Turns a plane about its handle.
void editAngles(glm::dvec4& plane, const glm::dvec3& anchor) {
  const bool level = plane.x == 0 && plane.y == 0;
  glm::vec2 degrees =
      glm::degrees(glm::dvec2(level ? 0 : std::atan2(plane.y, plane.x), std::asin(std::clamp(plane.z, -1.0, 1.0))));
  ui::label("Turn, tilt");
  if (!ImGui::DragFloat2("##angles", &degrees.x, 0.5F, -360, 360, "%.1f°", ImGuiSliderFlags_AlwaysClamp)) return;
  const glm::dvec2 radians = glm::radians(glm::dvec2(degrees));
  plane = planeThrough(anchor, {std::cos(radians.x) * std::cos(radians.y), std::sin(radians.x) * std::cos(radians.y),
                                std::sin(radians.y)});
}

/// False if the user has removed it.
bool editPlane(Workspace& workspace, glm::dvec4& plane, const SectionHandle& handle) {
  const std::optional<int> axis = axisOf(handle.normal);
  ImGui::Separator();
  ImGui::AlignTextToFramePadding();
  ui::text("Plane " + std::to_string(handle.id - kFirstPlaneHandle + 1));
  ImGui::SameLine(ImGui::GetContentRegionMax().x - ui::em(5.3F));
  if (ui::flatButton(icon::kShown, "Look straight at the cut")) {
    Camera camera = workspace.pilot.camera();
    camera = shifted(camera, handle.anchor - camera.target);
    workspace.goTo(clearOf(facing(camera, -handle.normal), workspace.shownBounds()));
  }
  ImGui::SameLine(0, 0);
  if (ui::flatButton(icon::kFlip, "Cut away the other side")) plane = -plane;
  ImGui::SameLine(0, 0);
  const bool kept = !ui::flatButton(icon::kTrash, "Remove it");

  // A plane across an axis is placed by its coordinate, whichever side it keeps.
  const glm::dvec4 unit = unitPlane(plane);
  const double sign = axis ? unit[*axis] : 1;
  double metres = unit.w * sign;
  ui::label(axis ? std::string("At ") + kAxisNames[*axis] : "Offset");
  editLength("##offset", workspace, metres);
  if (metres != unit.w * sign) plane = {glm::dvec3(unit), metres * sign};
  editAngles(plane, handle.anchor);
  return kept;
}

void editBox(const Workspace& workspace, Sections& sections) {
  for (int id = 0; sections.box && id < kFirstPlaneHandle; ++id) {
    const bool upper = id % 2 == 1;
    if (!upper) {
      ImGui::AlignTextToFramePadding();
      ui::text(kAxisNames[id / 2], ink::kAxes[id / 2]);
    }
    ImGui::SameLine(upper ? 0 : ui::em(1.6F));
    ImGui::SetNextItemWidth(ui::shareOfLine(upper ? 1 : 2));
    const double before = (upper ? sections.box->max : sections.box->min)[id / 2];
    double after = before;
    ImGui::PushID(id);
    editLength("##face", workspace, after);
    ImGui::PopID();
    if (after != before) sections = pushed(sections, id, upper ? after - before : before - after);
  }
}

}  // namespace

void showSectionPanel(Workspace& workspace, Controls& controls) {
  const Sections before = workspace.session.sections();
  Sections sections = before;
  ui::heading("Box");
  controls.button(Action::kSectionBox, workspace.selection.count() > 0 ? "Around selection" : "Around all",
                  ui::shareOfLine(2));
  ImGui::SameLine();
  ImGui::BeginDisabled(!sections.box);
  if (ui::button("Remove", false, ui::shareOfLine(1))) sections.box.reset();
  ImGui::EndDisabled();
  editBox(workspace, sections);

  ui::heading("Add a plane across");
  showNewPlanes(workspace, sections);
  for (const SectionHandle& handle : handlesOf(sections, workspace.pilot.camera().target)) {
    if (handle.id < kFirstPlaneHandle) continue;
    const auto plane = sections.planes.begin() + (handle.id - kFirstPlaneHandle);
    ImGui::PushID(handle.id);
    const bool kept = editPlane(workspace, *plane, handle);
    ImGui::PopID();
    if (kept) continue;
    sections.planes.erase(plane);
    break;
  }
  if (sections != before) workspace.setSections(sections);
  if (sections == Sections{}) return;
  ImGui::Separator();
  ui::paragraph("Drag a handle in the picture, or a number here. Click a number to type it.", ink::kFaint);
  controls.button(Action::kClearSections, "Remove all", ui::shareOfLine(1));
}

}  // namespace gangway::viewer::desktop
