#include "viewer/desktop/gui/long_list.h"

#include <imgui_internal.h>

#include <algorithm>
#include <cmath>

namespace gangway::viewer::desktop::ui {

void LongList::show(const char* id, std::size_t count, float marginBelow, const Row& row) {
  constexpr float kRowsPerNotch = 3;
  ImGui::PushStyleColor(ImGuiCol_ChildBg, ink::kWell);
  ImGui::BeginChild(id, {0, -marginBelow}, false, ImGuiWindowFlags_NoScrollbar | ImGuiWindowFlags_NoScrollWithMouse);
  ImGui::PopStyleColor();
  const Area whole{vec(ImGui::GetWindowPos()), vec(ImGui::GetWindowSize())};
  const float height = em(1.3F);
  const auto total = static_cast<ImS64>(count);
  const ImS64 fitting = std::max<ImS64>(static_cast<ImS64>(whole.size.y / height), 1);

  if (ImGui::IsWindowHovered()) wheelRows_ -= ImGui::GetIO().MouseWheel * kRowsPerNotch;
  top_ += static_cast<ImS64>(wheelRows_);
  wheelRows_ -= std::trunc(wheelRows_);
  if (wanted_ && (*wanted_ < top_ || *wanted_ >= top_ + fitting)) top_ = *wanted_ - fitting / 2;
  wanted_.reset();
  const float bar = total > fitting ? ImGui::GetStyle().ScrollbarSize : 0;
  top_ = std::clamp<ImS64>(top_, 0, std::max<ImS64>(total - fitting, 0));
  if (bar > 0) {
    const ImRect track(im(whole.corner + glm::vec2(whole.size.x - bar, 0)), im(whole.corner + whole.size));
    ImGui::KeepAliveID(ImGui::GetID("bar"));
    ImGui::ScrollbarEx(track, ImGui::GetID("bar"), ImGuiAxis_Y, &top_, fitting, total, ImDrawFlags_RoundCornersAll);
  }
  for (ImS64 index = top_; index < std::min(top_ + fitting + 1, total); ++index) {
    ImGui::PushID(static_cast<int>(index));
    row(index, {whole.corner + glm::vec2(0, static_cast<float>(index - top_) * height), {whole.size.x - bar, height}});
    ImGui::PopID();
  }
  ImGui::EndChild();
}

bool rowButton(const Area& area, bool chosen) {
  ImGui::SetCursorScreenPos(im(area.corner));
  ImGui::InvisibleButton("row", {std::max(area.size.x, 1.0F), area.size.y});
  if (chosen || ImGui::IsItemHovered()) {
    ImGui::GetWindowDrawList()->AddRectFilled(im(area.corner), im(area.corner + area.size),
                                              chosen ? ink::kChosen : ImGui::GetColorU32(ImGuiCol_Button));
  }
  return ImGui::IsItemClicked();
}

glm::vec2 textCorner(const Area& area, float indent) {
  return area.corner + glm::vec2(indent, std::floor((area.size.y - ImGui::GetFontSize()) / 2));
}

}  // namespace gangway::viewer::desktop::ui
