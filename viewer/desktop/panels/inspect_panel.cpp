#include <fmt/core.h>

#include <array>

#include "librender/methods/cells/cell_visit.h"
#include "librender/modes.h"
#include "viewer/desktop/panels/tool_panels.h"
#include "viewer/desktop/workspace/workspace.h"

namespace gangway::viewer::desktop {
namespace {

struct OverlayChoice {
  render::Overlay overlay;
  const char* name;
  const char* key;
};

constexpr auto kOverlays = std::to_array<OverlayChoice>({
    {render::Overlay::kNone, "None", ""},
    {render::Overlay::kLevels, "Level of detail",
     "Blue is the source triangles. Green, yellow and red are ever coarser."},
    {render::Overlay::kBoxes, "Node boxes", "The box of each node that is drawn."},
    {render::Overlay::kDepthComplexity, "Depth complexity",
     "Surfaces sent for each pixel: blue is 1, and red 16 or more."},
    {render::Overlay::kRejected, "Rejected by culling", "Red is what the culling method left out."},
    {render::Overlay::kCells, "Viewpoint cells",
     "Yellow is this cell, and green its neighbours. Red is its cull box, and white the depth meshes beyond it."},
});

std::string errorInUse(const render::FrameReport& frame) {
  std::string asked = fmt::format("{:.3g} px", frame.view.errorPixels);
  if (frame.refined()) return asked;
  return asked + (frame.loading ? ", loading" : ", not met");
}

std::string cellInUse(const render::FrameReport& frame) {
  const auto* cell = frame.found<render::cells::CellVisit>();
  if (cell == nullptr) return "none";
  return fmt::format("{}{}", cell->index + 1, cell->awaited ? ", loading" : "");
}

void chooseMode(Workspace& workspace, std::string_view mode) {
  try {
    workspace.renderer.setCullMode(mode);
    if (const std::optional<std::string> warning = workspace.renderer.modeWarning())
      workspace.messages.complain(*warning);
  } catch (const std::runtime_error& error) {
    workspace.messages.complain(error.what());
  }
  workspace.frames.redraw();
}

void showCulling(Workspace& workspace) {
  render::View& view = workspace.view;
  ui::label("Method");
  if (ui::beginCombo("##cull", workspace.renderer.cullMode())) {
    for (const std::string_view mode : render::cullModeNames()) {
      if (ImGui::Selectable(std::string(mode).c_str(), mode == workspace.renderer.cullMode()))
        chooseMode(workspace, mode);
    }
    ImGui::EndCombo();
  }
  ui::label("Error");
  ImGui::SliderFloat("##error", &view.errorPixels, 0, 32, "%.1f px",
                     ImGuiSliderFlags_Logarithmic | ImGuiSliderFlags_AlwaysClamp);
  bool frozen = view.frozen.has_value();
  if (ImGui::Checkbox("Freeze the culling camera", &frozen)) {
    view.frozen = frozen ? std::optional(workspace.pilot.camera()) : std::nullopt;
  }
  ui::tooltip("Levels and culling stay as they are for this camera, while you fly around them");
}

}  // namespace

Figures figuresOf(const Workspace& workspace) {
  const std::optional<render::FrameReport>& frame = workspace.frames.shown();
  if (!frame) return {};
  const render::MemoryUse memory = workspace.renderer.memoryUse();
  const auto mebibytes = [](std::uint64_t bytes) { return static_cast<double>(bytes) / (1 << 20); };
  const double ms = workspace.frames.frameMs();
  return {frame->loading ? "loading" : fmt::format("{:.0f} ms", ms),
          {{"Frame", fmt::format("{:.1f} ms", ms)},
           {"Triangles", withCommas(frame->triangles)},
           {"Error", errorInUse(*frame)},
           {"Cell", cellInUse(*frame)},
           {"Cache", fmt::format("{:.1f} of {:.4g} MiB", mebibytes(memory.cacheBytes), mebibytes(memory.budgetBytes))},
           {"Picture", fmt::format("{} × {}", frame->view.sizePixels.x, frame->view.sizePixels.y)},
           {"Device", workspace.renderer.deviceName()}}};
}

void showInspectPanel(Workspace& workspace, const Figures& figures) {
  render::View& view = workspace.view;
  for (const auto& [name, value] : figures.rows) ui::fact(name, value);
  ui::heading("Culling");
  showCulling(workspace);
  ui::heading("Overlay");
  for (const OverlayChoice& choice : kOverlays) {
    if (ImGui::RadioButton(choice.name, view.overlay == choice.overlay)) {
      view.overlay = choice.overlay;
      if (view.overlay == render::Overlay::kCells) chooseMode(workspace, "cells");
    }
  }
  for (const OverlayChoice& choice : kOverlays) {
    if (view.overlay == choice.overlay && view.overlay != render::Overlay::kNone)
      ui::paragraph(choice.key, ink::kFaint);
  }
  ui::heading("At rest");
  ImGui::Checkbox("Ambient occlusion", &view.polish.ambientOcclusion);
  ImGui::Checkbox("Edge lines", &view.polish.edges);
  ImGui::Checkbox("Anti-aliasing", &view.polish.antialiasing);
}

}  // namespace gangway::viewer::desktop
