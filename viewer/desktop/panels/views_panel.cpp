#include <utility>

#include "viewer/desktop/gui/icons.h"
#include "viewer/desktop/panels/tool_panels.h"
#include "viewer/desktop/workspace/workspace.h"

namespace gangway::viewer::desktop {
namespace {

std::string freeName(const ViewsFile& saved) {
  for (std::size_t number = saved.views.size() + 1;; ++number) {
    std::string name = "View " + std::to_string(number);
    if (saved.findView(name) == nullptr) return name;
  }
}

void save(Workspace& workspace, const std::string& name, const std::string& note) {
  workspace.pilot.arrive();
  workspace.viewName = name;
  workspace.session.saveView(name, note, workspace.pilot.camera());
}

}  // namespace

void ViewsPanel::show(Workspace& workspace, Controls& controls) {
  showForm(workspace);
  const bool anyFormer = !workspace.session.saved().history.empty();
  showsHistory_ = showsHistory_ && anyFormer;
  ui::heading(showsHistory_ ? "Click one to bring it back" : "Saved views");
  const float aboutHeight = std::min(ui::em(10), ImGui::GetContentRegionAvail().y / 3);
  const float margin =
      aboutHeight + (anyFormer ? 2.0F : 1.0F) * ImGui::GetFrameHeightWithSpacing() + ImGui::GetStyle().ItemSpacing.y;
  showsHistory_ ? showHistory(workspace, margin) : showList(workspace, margin);
  if (anyFormer && ui::button("Deleted and replaced", showsHistory_, ui::shareOfLine(1)))
    showsHistory_ = !showsHistory_;
  ImGui::BeginChild("about", {0, aboutHeight});
  if (const SavedView* view = workspace.session.saved().findView(workspace.viewName)) {
    if (!view->note.empty()) ui::paragraph(view->note);
    ui::paragraph(view->author + "  " + view->created.substr(0, view->created.find('T')), ink::kFaint);
    if (const query::Missing& missing = workspace.session.missing(); !missing.gone.empty())
      ui::paragraph(missing.inWords(), ink::kWarning);
  }
  ImGui::EndChild();
  controls.button(Action::kImportBcf, "Import BCF…", ui::shareOfLine(2));
  ImGui::SameLine();
  controls.button(Action::kExportBcf, "Export BCF…", ui::shareOfLine(1));
}

void ViewsPanel::showForm(Workspace& workspace) {
  const ViewsFile& saved = workspace.session.saved();
  ui::label("Name");
  if (std::exchange(focusName_, false)) ui::focusNextField();
  bool entered = ui::field("##name", freeName(saved), name_, ImGuiInputTextFlags_AutoSelectAll);
  ui::label("Note");
  entered = ui::textBox("##note", note_, 3) || entered;
  const bool taken = saved.findView(name_) != nullptr;
  if (!ui::button(taken ? "Replace the view of this name" : "Save this view", true, ui::shareOfLine(1)) && !entered) {
    return;
  }
  save(workspace, name_.empty() ? freeName(saved) : name_, std::exchange(note_, ""));
  name_.clear();
}

void ViewsPanel::showList(Workspace& workspace, float marginBelow) {
  const std::vector<SavedView>& views = workspace.session.saved().views;
  std::optional<std::string> removed;
  list_.show("views", views.size(), marginBelow, [&](std::size_t index, const ui::Area& area) {
    const SavedView& view = views[index];
    if (ui::rowButton(area, view.name == workspace.viewName)) workspace.restoreView(view.name);
    ui::tooltip(ui::widthOf(view.name) > area.size.x - ui::em(2) ? view.name : "");
    if (ImGui::BeginPopupContextItem()) {
      if (ImGui::MenuItem("Restore it and edit its note")) {
        workspace.restoreView(view.name);
        name_ = view.name;
        note_ = view.note;
      }
      if (ImGui::MenuItem("Replace it with what is shown now")) save(workspace, view.name, view.note);
      if (ImGui::IsWindowAppearing()) newName_ = view.name;
      ImGui::Separator();
      ui::label("Rename");
      if (ui::field("##rename", "", newName_, ImGuiInputTextFlags_AutoSelectAll) && !newName_.empty()) {
        workspace.session.renameView(view.name, newName_);
        if (workspace.viewName == view.name) workspace.viewName = newName_;
        ImGui::CloseCurrentPopup();
      }
      ImGui::Separator();
      if (ImGui::MenuItem("Delete it")) removed = view.name;
      ImGui::EndPopup();
    }
    ui::drawText(ui::textCorner(area, ui::em(0.4F)), icon::kViews, ink::kFaint);
    ui::drawText(ui::textCorner(area, ui::em(1.7F)), view.name, ink::kPlain, area.size.x - ui::em(2));
  });
  if (removed) workspace.session.removeView(*removed);
}

void ViewsPanel::showHistory(Workspace& workspace, float marginBelow) {
  const std::vector<Former>& history = workspace.session.saved().history;
  history_.show("history", history.size(), marginBelow, [&](std::size_t index, const ui::Area& area) {
    const Former& former = history[history.size() - 1 - index];
    if (ui::rowButton(area, false)) {
      workspace.session.bringBack(former);
      showsHistory_ = false;
    }
    ui::tooltip(former.inWords());
    const float fateWidth = ui::widthOf(former.fateInWords()) + ui::em(0.4F);
    ui::drawText(ui::textCorner(area, ui::em(0.4F)), icon::kUndo, ink::kFaint);
    ui::drawText(ui::textCorner(area, ui::em(1.7F)), former.name(), ink::kPlain, area.size.x - ui::em(2) - fateWidth);
    ui::drawText(ui::textCorner(area, area.size.x - fateWidth), former.fateInWords(), ink::kFaint);
  });
}

}  // namespace gangway::viewer::desktop
