#include "viewer/desktop/gui/typesetter.h"
#include "viewer/desktop/picture/overlays.h"
#include "viewer/desktop/workspace/messages.h"

namespace gangway::viewer::desktop {
namespace {

/// `height` is 0 for the top of the area, and 1 for its bottom.
void showPlate(const std::string& words, ImU32 colour, const ui::Area& area, float height) {
  if (words.empty()) return;
  const std::string set = typeset(words);
  const float wrap = std::max(std::min(ui::em(36), area.size.x * 0.55F), ui::em(10));
  const glm::vec2 padding(ui::em(0.7F), ui::em(0.4F));
  const glm::vec2 size = ui::vec(ImGui::CalcTextSize(set.c_str(), nullptr, false, wrap)) + 2.0F * padding;
  const float margin = ui::em(0.6F);
  const glm::vec2 corner = glm::floor(area.corner + margin + (area.size - 2 * margin - size) * glm::vec2(0.5F, height));
  ImDrawList& list = *ImGui::GetWindowDrawList();
  list.AddRectFilled(ui::im(corner), ui::im(corner + size), ink::kPlate, ui::em(0.3F));
  list.AddText(nullptr, 0, ui::im(corner + padding), colour, set.c_str(), nullptr, wrap);
}

}  // namespace

void showMessages(const Messages& messages, const ui::Area& area) {
  std::string warnings = messages.offered();
  for (const std::string& warning : messages.warnings()) warnings += (warnings.empty() ? "" : "\n") + warning;
  showPlate(warnings, ink::kWarning, area, 0);
  if (messages.complaining()) {
    showPlate(messages.notice() + "\n(Esc closes this)", ink::kWarning, area, 1);
  } else {
    showPlate(messages.notice(), ink::kPlain, area, 1);
  }
}

}  // namespace gangway::viewer::desktop
