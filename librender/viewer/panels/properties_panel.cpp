#include "librender/viewer/panels/properties_panel.h"

#include "formats/store.h"
#include "librender/review/lengths.h"
#include "librender/viewer/panels/find_panel.h"
#include "librender/viewer/workspace.h"

namespace gangway {
namespace {

bool beginRows() {
  if (!ImGui::BeginTable("rows", 2, ImGuiTableFlags_RowBg | ImGuiTableFlags_PadOuterX)) return false;
  ImGui::TableSetupColumn("key", ImGuiTableColumnFlags_WidthStretch, 2);
  ImGui::TableSetupColumn("value", ImGuiTableColumnFlags_WidthStretch, 3);
  return true;
}

/// A click on the value opens a menu, to which `moreItems` may add.
void row(std::string_view key, const std::string& value, const std::function<void()>& moreItems = {}) {
  ImGui::TableNextColumn();
  ui::paragraph(key, ink::kFaint);
  ImGui::TableNextColumn();
  ImGui::PushID(ImGui::TableGetRowIndex());
  ui::paragraph(value);
  if (ImGui::BeginPopupContextItem("menu")) {
    if (ImGui::MenuItem("Copy")) ImGui::SetClipboardText(value.c_str());
    if (moreItems) moreItems();
    ImGui::EndPopup();
  }
  ImGui::PopID();
}

std::string byAxis(const glm::dvec3& metres, LengthUnit unit) {
  return "X  " + formatLength(metres.x, unit) + "\nY  " + formatLength(metres.y, unit) + "\nZ  " +
         formatLength(metres.z, unit);
}

void boundsRows(const Box& bounds, LengthUnit unit) {
  if (bounds.empty()) return;
  row("Size", byAxis(bounds.size(), unit));
  row("Centre", byAxis(bounds.centre(), unit));
}

void showModel(const Workspace& workspace) {
  const Manifest& manifest = workspace.store().manifest();
  ui::text("Nothing is selected", ink::kFaint);
  if (!beginRows()) return;
  row("Store", workspace.store().path().string());
  row("Sources", ui::withCommas(manifest.sources.size()));
  row("Parts", ui::withCommas(manifest.parts()));
  row("Triangles", ui::withCommas(manifest.triangles()));
  boundsRows(manifest.bounds, workspace.session.unit());
  ImGui::EndTable();
}

void propertyRows(Workspace& workspace, FindPanel& find, const Properties& properties) {
  for (const Properties::value_type& property : properties) {
    row(property.first, property.second, [&] {
      if (ImGui::MenuItem("Find parts with this value")) find.search({property.first + "=" + property.second});
      if (ImGui::MenuItem("Colour by this property")) {
        workspace.session.colourBy({ColourScheme::By::kProperty, property.first});
      }
    });
  }
}

}  // namespace

void showProperties(Workspace& workspace, FindPanel& find) {
  const Selection& selection = workspace.selection;
  const PartIndex* index = workspace.session.index();
  if (selection.count() == 0 || index == nullptr) return showModel(workspace);
  const std::optional<Item> item = selection.row();
  const std::optional<Part>& part = selection.description();
  ui::paragraph(item ? std::string(shownNameOf(*index, *item)) : ui::counted(selection.count(), "part"), ink::kAccent);
  if (!beginRows()) return;
  if (part) {
    propertyRows(workspace, find, part->properties);
    row("Path", part->path);
    if (selection.count() > 1) row("Parts", ui::withCommas(selection.count()));
    if (part->triangles > 0) row("Triangles", ui::withCommas(part->triangles));
  }
  boundsRows(part && selection.count() == 1 ? part->bounds : selection.bounds(), workspace.session.unit());
  ImGui::EndTable();
}

}  // namespace gangway
