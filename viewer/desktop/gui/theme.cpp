#include "viewer/desktop/gui/theme.h"

#include <initializer_list>

namespace gangway::viewer::desktop {

void applyTheme(float scale) {
  ImGuiStyle& style = ImGui::GetStyle();
  style = ImGuiStyle();
  style.WindowPadding = {10, 8};
  style.FramePadding = {7, 4};
  style.ItemSpacing = {6, 6};
  style.CellPadding = {4, 2};
  style.WindowMinSize = {1, 1};
  style.ScrollbarSize = 11;
  style.WindowRounding = 6;
  style.PopupRounding = style.FrameRounding = style.GrabRounding = style.TabRounding = style.ChildRounding = 4;
  style.DisabledAlpha = 0.4F;
  style.ScaleAllSizes(scale);
  style.WindowMinSize = {1, 1};

  const auto paint = [&](std::initializer_list<ImGuiCol> places, ImU32 colour) {
    for (const ImGuiCol place : places) style.Colors[place] = ImGui::ColorConvertU32ToFloat4(colour);
  };
  paint({ImGuiCol_Text}, ink::kPlain);
  paint({ImGuiCol_TextDisabled}, ink::kFaint);
  paint({ImGuiCol_WindowBg, ImGuiCol_MenuBarBg, ImGuiCol_Tab}, ink::kPanel);
  paint({ImGuiCol_PopupBg}, IM_COL32(44, 49, 58, 255));
  paint({ImGuiCol_FrameBg, ImGuiCol_TitleBg, ImGuiCol_TitleBgActive}, ink::kWell);
  paint({ImGuiCol_Button, ImGuiCol_Border, ImGuiCol_Separator, ImGuiCol_TableBorderLight, ImGuiCol_FrameBgHovered,
         ImGuiCol_FrameBgActive},
        IM_COL32(58, 64, 76, 255));
  paint({ImGuiCol_ButtonHovered, ImGuiCol_HeaderHovered, ImGuiCol_TabHovered, ImGuiCol_ScrollbarGrab},
        IM_COL32(74, 83, 99, 255));
  paint({ImGuiCol_ButtonActive, ImGuiCol_Header, ImGuiCol_HeaderActive, ImGuiCol_TabActive, ImGuiCol_TextSelectedBg},
        ink::kChosen);
  paint({ImGuiCol_SliderGrab, ImGuiCol_SliderGrabActive}, ink::kChosen);
  paint({ImGuiCol_CheckMark, ImGuiCol_PlotHistogram}, ink::kAccent);
  paint({ImGuiCol_TableRowBgAlt}, IM_COL32(255, 255, 255, 8));
  // Dimming fades in over many frames, which a viewer at rest does not draw.
  paint({ImGuiCol_ScrollbarBg, ImGuiCol_ModalWindowDimBg}, 0);
}

}  // namespace gangway::viewer::desktop
