#include "viewer/desktop/gui/widgets.h"

#include <imgui_internal.h>
#include <imgui_stdlib.h>

#include <algorithm>
#include <cmath>

#include "viewer/desktop/gui/compositor.h"
#include "viewer/desktop/gui/imgui_versions.h"
#include "viewer/desktop/gui/typesetter.h"

namespace gangway::viewer::desktop::ui {
namespace {

constexpr float kLabelEms = 5;

/// Draws `words` in the frame of the last widget, whose corner this is.
void drawInFrame(ImDrawList& list, glm::vec2 corner, float width, std::string_view words) {
  const glm::vec2 padding = vec(ImGui::GetStyle().FramePadding);
  const ImVec4 clip(corner.x, corner.y, corner.x + width - padding.x, corner.y + ImGui::GetFrameHeight());
  list.AddText(nullptr, 0, im(corner + padding), ImGui::GetColorU32(ImGuiCol_Text), typeset(words).c_str(), nullptr, 0,
               &clip);
}

}  // namespace

float em(float lines) { return std::round(lines * ImGui::GetFontSize()); }

void text(std::string_view words, ImU32 colour) {
  ImGui::PushStyleColor(ImGuiCol_Text, colour);
  ImGui::TextUnformatted(typeset(words).c_str());
  ImGui::PopStyleColor();
}

void paragraph(std::string_view words, ImU32 colour, float width) {
  ImGui::PushTextWrapPos(width > 0 ? ImGui::GetCursorPosX() + width : 0);
  text(words, colour);
  ImGui::PopTextWrapPos();
}

void heading(std::string_view words) {
  ImGui::Spacing();
  text(words, ink::kAccent);
}

void label(std::string_view words) {
  ImGui::AlignTextToFramePadding();
  text(words, ink::kFaint);
  ImGui::SameLine(em(kLabelEms));
  ImGui::SetNextItemWidth(-FLT_MIN);
}

void fact(std::string_view name, std::string_view value) {
  text(name, ink::kFaint);
  ImGui::SameLine(em(kLabelEms));
  paragraph(value);
}

void tooltip(std::string_view words) {
  if (words.empty() || !ImGui::IsItemHovered(ImGuiHoveredFlags_AllowWhenDisabled) || ImGui::IsAnyMouseDown()) return;
  ImGui::PushStyleVar(ImGuiStyleVar_Alpha, 1);
  ImGui::PushStyleVar(ImGuiStyleVar_WindowPadding, {em(0.5F), em(0.3F)});
  ImGui::BeginTooltip();
  paragraph(words, ink::kPlain, em(26));
  ImGui::EndTooltip();
  ImGui::PopStyleVar(2);
}

float widthOf(std::string_view words) { return ImGui::CalcTextSize(typeset(words).c_str()).x; }

float drawText(glm::vec2 corner, std::string_view words, ImU32 colour, float room) {
  std::string line = typeset(words);
  std::ranges::replace(line, '\n', ' ');
  if (ImGui::CalcTextSize(line.c_str()).x > room) {
    const float ellipsis = ImGui::CalcTextSize("…").x;
    if (room < ellipsis) return 0;
    const char* end = nullptr;
    ImGui::GetFont()->CalcTextSizeA(ImGui::GetFontSize(), room - ellipsis, 0, line.c_str(), nullptr, &end);
    line.replace(end - line.c_str(), std::string::npos, "…");
  }
  ImGui::GetWindowDrawList()->AddText(im(corner), colour, line.c_str());
  return ImGui::CalcTextSize(line.c_str()).x;
}

float drawName(glm::vec2 corner, std::string_view name, ImU32 colour, float room) {
  constexpr float kEndShare = 0.45F;
  // A line that was shaped is in the order of the screen, and cannot be set a second time.
  if (widthOf(name) <= room || typeset(name) != name) return drawText(corner, name, colour, room);
  std::size_t end = name.size();
  for (std::size_t at = name.size(); at-- > 0;) {
    if ((name[at] & 0xC0) == 0x80) continue;
    if (widthOf(name.substr(at)) > room * kEndShare) break;
    end = at;
  }
  const float start = drawText(corner, name, colour, room - widthOf(name.substr(end)));
  return start + drawText(corner + glm::vec2(start, 0), name.substr(end), colour);
}

bool button(std::string_view words, bool on, float width) {
  if (on) {
    for (const ImGuiCol place : {ImGuiCol_Button, ImGuiCol_ButtonHovered}) ImGui::PushStyleColor(place, ink::kChosen);
  }
  const bool pressed = ImGui::Button(typeset(words).c_str(), {width, 0});
  if (on) ImGui::PopStyleColor(2);
  return pressed;
}

bool flatButton(std::string_view words, std::string_view tip, bool on) {
  ImGui::PushStyleColor(ImGuiCol_Button, 0);
  const bool pressed = button(words, on);
  ImGui::PopStyleColor();
  tooltip(tip);
  return pressed;
}

float shareOfLine(int count) {
  const float gap = ImGui::GetStyle().ItemSpacing.x;
  return std::floor((ImGui::GetContentRegionAvail().x + gap) / static_cast<float>(count) - gap);
}

bool choice(std::string_view words, bool chosen) {
  const glm::vec2 corner = vec(ImGui::GetCursorScreenPos());
  const float room = ImGui::GetContentRegionAvail().x;
  const bool pressed = ImGui::Selectable("##choice", chosen);
  if (drawText(corner, words, ink::kPlain, room) < widthOf(words)) tooltip(words);
  return pressed;
}

bool beginCombo(const char* id, std::string_view shown) {
  ImDrawList& list = *ImGui::GetWindowDrawList();
  const glm::vec2 corner = vec(ImGui::GetCursorScreenPos());
  const float width = ImGui::CalcItemWidth() - ImGui::GetFrameHeight();
  const bool open = ImGui::BeginCombo(id, nullptr, ImGuiComboFlags_HeightLarge);
  drawInFrame(list, corner, width, shown);
  return open;
}

void focusNextField() {
  ImGui::SetKeyboardFocusHere();
  enterFocusScope();
}

bool field(const char* id, std::string_view hint, std::string& value, ImGuiInputTextFlags flags) {
  // ImGui edits letter by letter, so a field shows its text shaped only while it is not being edited.
  currentTypesetter().load(value);
  ImGuiStorage& storage = *ImGui::GetStateStorage();
  const bool shaped = !storage.GetBool(ImGui::GetID(id)) && typeset(value) != value;
  if (shaped) ImGui::PushStyleColor(ImGuiCol_Text, 0);
  const bool entered =
      ImGui::InputTextWithHint(id, typeset(hint).c_str(), &value, flags | ImGuiInputTextFlags_EnterReturnsTrue);
  storage.SetBool(ImGui::GetID(id), ImGui::IsItemActive());
  if (shaped) {
    ImGui::PopStyleColor();
    drawInFrame(*ImGui::GetWindowDrawList(), vec(ImGui::GetItemRectMin()), ImGui::GetItemRectSize().x, value);
  }
  return entered;
}

bool textBox(const char* id, std::string& value, float lines) {
  currentTypesetter().load(value);
  return ImGui::InputTextMultiline(id, &value, {-FLT_MIN, em(lines) + 2 * ImGui::GetStyle().FramePadding.y},
                                   ImGuiInputTextFlags_CtrlEnterForNewLine | ImGuiInputTextFlags_EnterReturnsTrue);
}

void beginPanel(std::string_view name, const Area& area, ImGuiWindowFlags flags) {
  ImGui::SetNextWindowPos(im(area.corner));
  ImGui::SetNextWindowSize({std::max(area.size.x, 1.0F), std::max(area.size.y, 1.0F)});
  ImGui::PushStyleVar(ImGuiStyleVar_WindowRounding, 0);
  ImGui::PushStyleVar(ImGuiStyleVar_WindowBorderSize, 0);
  ImGui::Begin((std::string(kPanelPrefix) + std::string(name)).c_str(), nullptr,
               flags | ImGuiWindowFlags_NoTitleBar | ImGuiWindowFlags_NoResize | ImGuiWindowFlags_NoMove |
                   ImGuiWindowFlags_NoBringToFrontOnFocus | ImGuiWindowFlags_NoFocusOnAppearing |
                   ImGuiWindowFlags_NoNavFocus);
  ImGui::PopStyleVar(2);
}

void closeMenuAtEscape() {
  const ImVector<ImGuiPopupData>& popups = ImGui::GetCurrentContext()->OpenPopupStack;
  if (popups.empty() || !ImGui::IsKeyPressed(ImGui::GetKeyIndex(ImGuiKey_Escape))) return;
  const ImGuiWindow* top = popups.back().Window;
  if (top != nullptr && (top->Flags & ImGuiWindowFlags_Modal) == 0) ImGui::ClosePopupToLevel(popups.Size - 1, true);
}

bool beginDialog(const char* title, bool& open, glm::vec2 sizeEms) {
  if (!open && !ImGui::IsPopupOpen(title)) return false;
  if (!ImGui::IsPopupOpen(title)) ImGui::OpenPopup(title);
  const glm::vec2 screen = vec(ImGui::GetIO().DisplaySize);
  ImGui::SetNextWindowPos(im(screen / 2.0F), ImGuiCond_Always, {0.5F, 0.5F});
  ImGui::SetNextWindowSize({std::min(em(sizeEms.x), screen.x), std::min(em(sizeEms.y), screen.y)});
  bool kept = true;
  if (!ImGui::BeginPopupModal(title, &kept, ImGuiWindowFlags_NoResize | ImGuiWindowFlags_NoMove)) {
    open = open && kept;
    return false;
  }
  if (ImGui::IsKeyPressed(ImGui::GetKeyIndex(ImGuiKey_Escape))) open = false;
  if (open) return true;
  ImGui::CloseCurrentPopup();
  ImGui::EndPopup();
  return false;
}

}  // namespace gangway::viewer::desktop::ui
