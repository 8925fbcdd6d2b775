#include "viewer/desktop/panels/controls.h"

#include "viewer/desktop/gui/widgets.h"

namespace gangway::viewer::desktop {
namespace {

std::string tipOf(Action action) {
  const Binding& binding = bindingOf(action);
  return std::string(binding.label) + (binding.keys.empty() ? "" : "  (" + std::string(binding.keys) + ")");
}

}  // namespace

void Controls::menuItems(std::initializer_list<Action> actions) {
  for (const Action action : actions) {
    const Binding& binding = bindingOf(action);
    const std::string label(binding.label);
    const std::string keys(binding.keys);
    if (ImGui::MenuItem(label.c_str(), keys.c_str(), isOn(action), isPossible(action))) perform(action);
  }
}

void Controls::toolButton(Action action, std::string_view face) {
  ImGui::BeginDisabled(!isPossible(action));
  const bool pressed = ui::flatButton(face, tipOf(action), isOn(action));
  ImGui::EndDisabled();
  if (pressed) perform(action);
}

void Controls::button(Action action, std::string_view face, float width) {
  ImGui::BeginDisabled(!isPossible(action));
  const bool pressed = ui::button(face, isOn(action), width);
  ui::tooltip(tipOf(action));
  ImGui::EndDisabled();
  if (pressed) perform(action);
}

}  // namespace gangway::viewer::desktop
