#pragma once

#include <imgui.h>

#include <cstdint>
#include <glm/vec2.hpp>
#include <string>
#include <string_view>

#include "libbase/colour.h"
#include "libbase/wording.h"
#include "viewer/desktop/gui/theme.h"

// ImGui reads "%" and "##" in what it is given, and sets no script but the simplest. These widgets take any text as
// text, so users' words go through them and never straight to ImGui.
namespace gangway::viewer::desktop::ui {

/// Pixels from the window's top left.
struct Area {
  glm::vec2 corner{0, 0};
  glm::vec2 size{0, 0};
};

[[nodiscard]] inline ImVec2 im(glm::vec2 place) { return {place.x, place.y}; }
[[nodiscard]] inline glm::vec2 vec(ImVec2 place) { return {place.x, place.y}; }
[[nodiscard]] inline ImU32 im(Colour colour) { return IM_COL32(colour.red, colour.green, colour.blue, 255); }
/// So many lines of text, in whole pixels. Every length is given so, and follows the display's scale.
[[nodiscard]] float em(float lines);

void text(std::string_view words, ImU32 colour = ink::kPlain);
/// Wraps at the window's edge, or at `width`.
void paragraph(std::string_view words, ImU32 colour = ink::kPlain, float width = 0);
void heading(std::string_view words);
/// A faint label, and room for a widget that fills the rest of the line.
void label(std::string_view words);
void fact(std::string_view name, std::string_view value);
/// For the last item.
void tooltip(std::string_view words);

[[nodiscard]] float widthOf(std::string_view words);
/// Draws one line, cut short with an ellipsis if it is wider than `room`. Returns its width.
float drawText(glm::vec2 corner, std::string_view words, ImU32 colour, float room = 1e9F);
/// The same, but it is the middle that is left out, since names in one list often differ only at the end.
float drawName(glm::vec2 corner, std::string_view name, ImU32 colour, float room);

/// `words` are our own. A `width` of 0 fits them.
bool button(std::string_view words, bool on = false, float width = 0);
/// A button with no face until the cursor is over it.
bool flatButton(std::string_view words, std::string_view tip, bool on = false);
/// The width of each of `count` buttons that share the rest of the line.
[[nodiscard]] float shareOfLine(int count);
/// A line of a list or a menu. It is known by the ID stack, not by its words.
bool choice(std::string_view words, bool chosen = false);
bool beginCombo(const char* id, std::string_view shown);
/// Gives the keyboard to the field that is laid out next.
void focusNextField();
/// True when Enter is pressed in it.
bool field(const char* id, std::string_view hint, std::string& value, ImGuiInputTextFlags flags = 0);
/// Gives the keyboard to the field that is laid out next.
void focusNextField();
/// True when Enter is pressed in it. Ctrl+Enter starts a new line.
bool textBox(const char* id, std::string& value, float lines);

/// A fixed, opaque window, which the compositor keeps. Close it with ImGui::End.
void beginPanel(std::string_view name, const Area& area, ImGuiWindowFlags flags = 0);
/// ImGui leaves a menu open at Esc. Call it before any window of a frame.
void closeMenuAtEscape();
/// A modal window in the middle, open while `open` is. Esc closes it. If it returns true, call ImGui::EndPopup.
bool beginDialog(const char* title, bool& open, glm::vec2 sizeEms);

}  // namespace gangway::viewer::desktop::ui
