#pragma once

#include <imgui_internal.h>

#include <algorithm>
#include <span>

// All that differs between Dear ImGui 1.86 and 1.90.
namespace gangway::viewer::desktop::ui {

#if IMGUI_VERSION_NUM >= 19000

constexpr ImGuiKey kKeypadEnter = ImGuiKey_KeypadEnter;

/// Makes a key that is held count as newly pressed in the next frame. `key` is its place in ImGuiIO::KeysDown.
inline void pressAgain(int key) { ImGui::GetKeyData(static_cast<ImGuiKey>(key))->DownDuration = -1; }

/// 1.90.1 gives the focus only to a field in the scope that has it already.
inline void enterFocusScope() { ImGui::GetCurrentContext()->NavFocusScopeId = ImGui::GetCurrentFocusScope(); }

inline std::span<ImDrawList* const> listsOf(const ImDrawData& data) { return data.CmdLists; }

/// `lists` must outlive the use of `data`.
inline void setLists(ImDrawData& data, std::span<ImDrawList*> lists) {
  data.CmdListsCount = static_cast<int>(lists.size());
  data.CmdLists.resize(data.CmdListsCount);
  std::ranges::copy(lists, data.CmdLists.begin());
}

#else

constexpr ImGuiKey kKeypadEnter = ImGuiKey_KeyPadEnter;

inline void pressAgain(int key) { ImGui::GetIO().KeysDownDuration[key] = -1; }

inline void enterFocusScope() {}

inline std::span<ImDrawList* const> listsOf(const ImDrawData& data) {
  return {data.CmdLists, static_cast<std::size_t>(data.CmdListsCount)};
}

inline void setLists(ImDrawData& data, std::span<ImDrawList*> lists) {
  data.CmdListsCount = static_cast<int>(lists.size());
  data.CmdLists = lists.data();
}

#endif

}  // namespace gangway::viewer::desktop::ui
