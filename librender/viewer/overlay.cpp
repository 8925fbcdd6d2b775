#include "librender/viewer/overlay.h"

#include <backends/imgui_impl_glfw.h>
#include <backends/imgui_impl_opengl3.h>
#include <fmt/core.h>
#include <imgui.h>

#include <array>
#include <filesystem>

#include "librender/viewer/keys.h"
#include "librender/viewer/window.h"

namespace gangway {
namespace {

constexpr const char* kFontFile = "/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf";
constexpr float kFontPixels = 15;
/// Latin, Greek and Cyrillic, for the names of files.
constexpr std::array<ImWchar, 3> kGlyphRanges{0x20, 0x52F, 0};

constexpr ImU32 kPlain = IM_COL32(240, 243, 246, 255);
constexpr ImU32 kFaint = IM_COL32(165, 176, 188, 255);
constexpr ImU32 kAmber = IM_COL32(255, 200, 80, 255);

void text(std::string_view words, ImU32 colour = kPlain) {
  ImGui::PushStyleColor(ImGuiCol_Text, colour);
  ImGui::TextUnformatted(words.data(), words.data() + words.size());
  ImGui::PopStyleColor();
}

void row(std::string_view label, std::string_view value, float labelEms) {
  text(label, kFaint);
  ImGui::SameLine(labelEms * ImGui::GetFontSize());
  text(value);
}

void wrappedText(std::string_view words, ImU32 colour) {
  ImGui::PushTextWrapPos(std::max(ImGui::GetIO().DisplaySize.x * 0.5f, 12 * ImGui::GetFontSize()));
  text(words, colour);
  ImGui::PopTextWrapPos();
}

/// A panel that fits its contents. `place` runs from (0, 0) at the top left to (1, 1) at the bottom right.
template <class Fill>
void panel(const char* name, ImVec2 place, const Fill& fill) {
  const float margin = ImGui::GetFontSize() * 0.7f;
  const ImVec2 size = ImGui::GetIO().DisplaySize;
  ImGui::SetNextWindowPos({margin + place.x * (size.x - 2 * margin), margin + place.y * (size.y - 2 * margin)},
                          ImGuiCond_Always, place);
  constexpr int kFlags = ImGuiWindowFlags_NoDecoration | ImGuiWindowFlags_NoInputs | ImGuiWindowFlags_AlwaysAutoResize;
  if (ImGui::Begin(name, nullptr, kFlags)) fill();
  ImGui::End();
}

std::string shortCount(std::uint64_t count) {
  const auto value = static_cast<double>(count);
  if (value >= 1e6) return fmt::format("{:.2f} M", value / 1e6);
  return value >= 1e4 ? fmt::format("{:.0f} k", value / 1e3) : std::to_string(count);
}

std::string errorInUse(const FrameReport& frame) {
  std::string asked = fmt::format("{:.3g} px", frame.view.errorPixels);
  if (frame.refined()) return asked;
  return asked + (frame.loading ? ", loading" : ", not met");
}

void showFigures(const Figures& figures) {
  constexpr float kLabelEms = 5.5f;
  const auto mebibytes = [](std::uint64_t bytes) { return static_cast<double>(bytes) / (1 << 20); };
  row("Frame", fmt::format("{:.1f} ms", figures.frameMs), kLabelEms);
  row("Triangles", shortCount(figures.frame.triangles), kLabelEms);
  row("Cache",
      fmt::format("{:.1f} of {:.4g} MiB", mebibytes(figures.memory.cacheBytes), mebibytes(figures.memory.budgetBytes)),
      kLabelEms);
  row("Culling", nameOf(figures.cullMode), kLabelEms);
  row("Error", errorInUse(figures.frame), kLabelEms);
}

void showHelp() {
  for (const HelpRow& help : helpRows()) {
    if (help.meaning.empty()) {
      text(help.keys, kAmber);
    } else {
      row(help.keys, help.meaning, 9.5f);
    }
  }
}

void layOut(const OverlayContent& content) {
  ImGui_ImplOpenGL3_NewFrame();
  ImGui_ImplGlfw_NewFrame();
  ImGui::NewFrame();
  if (const auto& figures = content.figures) panel("figures", {0, 0}, [&] { showFigures(*figures); });
  if (!content.status.empty()) panel("status", {0, 1}, [&] { text(content.status); });
  if (!content.notice.empty()) panel("notice", {1, 1}, [&] { wrappedText(content.notice, kPlain); });
  if (!content.warnings.empty()) {
    panel("warnings", {1, 0}, [&] {
      for (const std::string& warning : content.warnings) wrappedText(warning, kAmber);
    });
  }
  if (content.help) panel("help", {0.5f, 0.5f}, showHelp);
  ImGui::Render();
}

void chooseLook(float scale) {
  ImFontConfig font;
  font.SizePixels = kFontPixels * scale;
  ImFontAtlas& fonts = *ImGui::GetIO().Fonts;
  std::error_code ignored;
  if (std::filesystem::is_regular_file(kFontFile, ignored)) {
    fonts.AddFontFromFileTTF(kFontFile, font.SizePixels, nullptr, kGlyphRanges.data());
  } else {
    fonts.AddFontDefault(&font);
  }
  ImGuiStyle& style = ImGui::GetStyle();
  style.WindowRounding = 5;
  style.WindowBorderSize = 0;
  style.WindowPadding = {10, 8};
  style.WindowMinSize = {1, 1};
  style.Colors[ImGuiCol_WindowBg] = {0.07f, 0.09f, 0.12f, 0.86f};
  style.ScaleAllSizes(scale);
}

}  // namespace

Hud::Hud(const Window& window) {
  ImGui::CreateContext();
  ImGui::GetIO().IniFilename = nullptr;
  ImGui::GetIO().ConfigFlags |= ImGuiConfigFlags_NoMouseCursorChange;
  chooseLook(std::max(window.textScale(), 1.0f));
  ImGui_ImplGlfw_InitForOpenGL(window.handle(), /*install_callbacks=*/false);
  if (!ImGui_ImplOpenGL3_Init("#version 450 core")) {
    throw std::runtime_error("the overlay cannot load OpenGL; install libgl1");
  }
}

Hud::~Hud() {
  ImGui_ImplOpenGL3_Shutdown();
  ImGui_ImplGlfw_Shutdown();
  ImGui::DestroyContext();
}

void Hud::draw(const OverlayContent& content) {
  // ImGui sizes a panel by its last layout, and a viewer at rest has no next frame in which to catch up.
  layOut(content);
  layOut(content);
  ImGui_ImplOpenGL3_RenderDrawData(ImGui::GetDrawData());
}

}  // namespace gangway
