#include "viewer/desktop/gui/compositor.h"

#include <backends/imgui_impl_opengl3.h>
#include <imgui.h>
#include <xxhash.h>

#include <algorithm>
#include <utility>
#include <vector>

#include "librender/gl/scene_lock.h"
#include "viewer/desktop/gui/imgui_versions.h"

namespace gangway::viewer::desktop {
namespace {

struct Layer {
  std::vector<ImDrawList*> lists;
  std::uint64_t hash = 0;
};

/// The name of a child window is its parent's, a slash and its own.
std::string panelOf(const ImDrawList& list) {
  const std::string_view name = list._OwnerName != nullptr ? list._OwnerName : "";
  return name.starts_with(kPanelPrefix) ? std::string(name.substr(0, name.find('/'))) : "";
}

std::map<std::string, Layer> layersOf(const ImDrawData& data) {
  std::map<std::string, Layer> layers{{"", {}}};
  for (ImDrawList* list : ui::listsOf(data)) {
    Layer& layer = layers[panelOf(*list)];
    layer.lists.push_back(list);
    layer.hash = XXH3_64bits_withSeed(list->VtxBuffer.Data, list->VtxBuffer.size_in_bytes(), layer.hash);
    for (const ImDrawCmd& command : list->CmdBuffer) {
      layer.hash = XXH3_64bits_withSeed(&command.ClipRect, sizeof command.ClipRect, layer.hash);
    }
  }
  return layers;
}

bool floats(const ImDrawList* list) {
  return !list->VtxBuffer.empty() &&
         (list->_OwnerName == nullptr || std::string_view(list->_OwnerName) != kPictureWindow);
}

void render(ImDrawData data, Layer& layer) {
  ui::setLists(data, layer.lists);
  if (data.CmdListsCount > 0) render::gl::SceneLock::runAlone([&] { ImGui_ImplOpenGL3_RenderDrawData(&data); });
}

glm::ivec2 sizeOf(const ImDrawData& data) { return {data.DisplaySize.x, data.DisplaySize.y}; }

}  // namespace

bool Compositor::differs(const ImDrawData& data) const {
  std::map<std::string, std::uint64_t> hashes;
  for (const auto& [name, layer] : layersOf(data)) hashes[name] = layer.hash;
  return hashes != drawnHashes_ || sizeOf(data) != sizePixels_;
}

void Compositor::forget() { drawnHashes_.clear(); }

void Compositor::resize(glm::ivec2 sizePixels) {
  sizePixels_ = sizePixels;
  texture_ = {};
  glTextureStorage2D(texture_.name(), 1, GL_RGBA8, sizePixels.x, sizePixels.y);
  glNamedFramebufferTexture(framebuffer_.name(), GL_COLOR_ATTACHMENT0, texture_.name(), 0);
  forget();
}

bool Compositor::draw(const ImDrawData& data, bool kept, const std::function<void()>& drawPicture) {
  if (sizeOf(data) != sizePixels_) resize(sizeOf(data));
  std::map<std::string, Layer> layers = layersOf(data);
  std::map<std::string, std::uint64_t> hashes;
  glBindFramebuffer(GL_FRAMEBUFFER, framebuffer_.name());
  for (auto& [name, layer] : layers) {
    hashes[name] = layer.hash;
    if (name.empty() || drawnHashes_[name] == layer.hash) continue;
    render(data, layer);
    kept = false;
  }
  const bool floating = std::ranges::any_of(layers[""].lists, floats);
  const bool whole = std::exchange(floated_, floating) || floating || !kept || hashes.size() != drawnHashes_.size();
  drawnHashes_ = std::move(hashes);

  glBindFramebuffer(GL_FRAMEBUFFER, 0);
  glDisable(GL_SCISSOR_TEST);
  if (whole && layers.size() > 1) {
    glBlitNamedFramebuffer(framebuffer_.name(), 0, 0, 0, sizePixels_.x, sizePixels_.y, 0, 0, sizePixels_.x,
                           sizePixels_.y, GL_COLOR_BUFFER_BIT, GL_NEAREST);
  }
  drawPicture();
  glBindFramebuffer(GL_FRAMEBUFFER, 0);
  render(data, layers[""]);
  return whole;
}

}  // namespace gangway::viewer::desktop
