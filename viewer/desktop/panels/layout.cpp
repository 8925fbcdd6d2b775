#include "viewer/desktop/panels/layout.h"

#include <imgui_internal.h>

#include <algorithm>
#include <cmath>

namespace gangway::viewer::desktop {
namespace {

constexpr float kLeastEms = 10;
constexpr float kMostShare = 0.4F;
/// In a small window the panels give way to the picture, until the user drags them.
constexpr float kUsualShare = 0.25F;
constexpr float kCrampedEms = 14;

/// A strip along a panel's edge, in its padding. True while it is being dragged.
bool dragged(const char* id, const ui::Area& strip, ImGuiMouseCursor cursor) {
  ImGui::PushClipRect(ui::im(strip.corner), ui::im(strip.corner + strip.size), false);
  // It is placed by hand, so that the panel does not take it for content and grow a scroll bar.
  const ImRect box(ui::im(strip.corner), ui::im(strip.corner + strip.size));
  bool hovered = false;
  bool held = false;
  ImGui::KeepAliveID(ImGui::GetID(id));
  ImGui::ButtonBehavior(box, ImGui::GetID(id), &hovered, &held, ImGuiButtonFlags_FlattenChildren);
  if (hovered || held) {
    ImGui::SetMouseCursor(cursor);
    ImGui::GetWindowDrawList()->AddRectFilled(box.Min, box.Max, ink::kChosen);
  }
  ImGui::PopClipRect();
  return held && ImGui::IsMouseDragging(ImGuiMouseButton_Left, 1);
}

float stripWidth() { return ui::em(0.25F); }

}  // namespace

void Layout::arrange(bool panels, bool withTool) {
  const glm::vec2 screen = ui::vec(ImGui::GetIO().DisplaySize);
  const float topHeight = panels ? 2 * ImGui::GetFrameHeight() + ui::em(0.5F) : 0;
  const float statusHeight = panels ? ImGui::GetFrameHeight() + 2 : 0;
  const float height = std::max(screen.y - topHeight - statusHeight, 1.0F);
  const auto widthOf = [&](std::optional<float> chosenEms, float usualEms) {
    const float usual = std::clamp(std::floor(screen.x * kUsualShare), ui::em(kCrampedEms), ui::em(usualEms));
    return std::min(chosenEms ? ui::em(*chosenEms) : usual, std::floor(screen.x * kMostShare));
  };
  const float left = panels ? widthOf(leftEms_, 20) : 0;
  const float right = panels && withTool ? widthOf(toolEms_, 16.5F) : 0;
  const float lower = std::floor(height * propertiesShare_);
  top = {{0, 0}, {screen.x, topHeight}};
  find = {{0, topHeight}, {left, height - lower}};
  properties = {{0, topHeight + height - lower}, {left, lower}};
  picture = {{left, topHeight}, {std::max(screen.x - left - right, 1.0F), height}};
  tool = {{screen.x - right, topHeight}, {right, height}};
  status = {{0, topHeight + height}, {screen.x, statusHeight}};
}

void Layout::showLeftEdge() {
  if (dragged("edge", {find.corner + glm::vec2(find.size.x - stripWidth(), 0), {stripWidth(), find.size.y}},
              ImGuiMouseCursor_ResizeEW)) {
    leftEms_ = std::max(ImGui::GetIO().MousePos.x / ImGui::GetFontSize(), kLeastEms);
  }
}

void Layout::showPropertiesEdge() {
  ImGui::GetWindowDrawList()->AddRectFilled(ui::im(properties.corner),
                                            ui::im(properties.corner + glm::vec2(properties.size.x, 1)),
                                            ImGui::GetColorU32(ImGuiCol_Separator));
  if (dragged("edge", {properties.corner, {properties.size.x, stripWidth()}}, ImGuiMouseCursor_ResizeNS)) {
    propertiesShare_ = std::clamp((status.corner.y - ImGui::GetIO().MousePos.y) / picture.size.y, 0.1F, 0.8F);
  }
}

void Layout::showToolEdge() {
  if (dragged("edge", {tool.corner, {stripWidth(), tool.size.y}}, ImGuiMouseCursor_ResizeEW)) {
    toolEms_ = std::max((top.size.x - ImGui::GetIO().MousePos.x) / ImGui::GetFontSize(), kLeastEms);
  }
}

}  // namespace gangway::viewer::desktop
