#pragma once

#include <imgui.h>

namespace gangway::viewer::desktop {

namespace ink {
constexpr ImU32 kPlain = IM_COL32(228, 232, 238, 255);
constexpr ImU32 kFaint = IM_COL32(146, 156, 170, 255);
constexpr ImU32 kDim = IM_COL32(88, 97, 111, 255);
constexpr ImU32 kOnChosen = IM_COL32(190, 212, 240, 255);
constexpr ImU32 kRim = IM_COL32(16, 18, 22, 140);
constexpr ImU32 kWarning = IM_COL32(255, 196, 84, 255);
constexpr ImU32 kAccent = IM_COL32(92, 170, 255, 255);
constexpr ImU32 kChosen = IM_COL32(42, 98, 168, 255);
constexpr ImU32 kPanel = IM_COL32(37, 41, 48, 255);
constexpr ImU32 kWell = IM_COL32(27, 30, 36, 255);
/// Under text that lies on the picture.
constexpr ImU32 kPlate = IM_COL32(24, 27, 33, 235);
constexpr ImU32 kMeasure = IM_COL32(255, 214, 64, 255);
/// X, Y and Z.
constexpr ImU32 kAxes[] = {IM_COL32(240, 92, 92, 255), IM_COL32(104, 196, 88, 255), IM_COL32(84, 148, 250, 255)};
}  // namespace ink

/// Sets the current ImGui context's colours and spacing.
void applyTheme(float scale);

}  // namespace gangway::viewer::desktop
