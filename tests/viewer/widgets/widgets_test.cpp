#include "viewer/desktop/gui/widgets.h"

#include <backends/imgui_impl_opengl3.h>

#include <catch2/catch.hpp>
#include <functional>
#include <optional>

#include "librender/gl/context.h"
#include "viewer/desktop/gui/typesetter.h"

using namespace gangway;
using namespace gangway::render::gl;
using namespace gangway::viewer::desktop;
using namespace std::string_literals;

namespace {

using Widget = std::function<void(std::string_view)>;

/// Dear ImGui with the viewer's fonts, and no window.
class Layout {
 public:
  Layout() {
    ImGui::CreateContext();
    ImGui::GetIO().IniFilename = nullptr;
    ImGui::GetIO().DisplaySize = {1000, 400};
    REQUIRE(ImGui_ImplOpenGL3_Init("#version 450 core"));
    ImGui_ImplOpenGL3_NewFrame();
    typesetter_.emplace(1);
  }
  Layout(const Layout&) = delete;
  Layout& operator=(const Layout&) = delete;
  ~Layout() {
    ImGui_ImplOpenGL3_Shutdown();
    ImGui::DestroyContext();
  }

  /// How many more glyphs the widget draws with `words` than with none.
  static int glyphsOf(const Widget& widget, std::string_view words) {
    constexpr int kGlyphVertices = 4;
    return (verticesOf(widget, words) - verticesOf(widget, "")) / kGlyphVertices;
  }

 private:
  static int verticesOf(const Widget& widget, std::string_view words) {
    ImGui::NewFrame();
    ui::beginPanel("test", {{0, 0}, {1000, 400}});
    widget(words);
    const int vertices = ImGui::GetWindowDrawList()->VtxBuffer.Size;
    ImGui::End();
    ImGui::EndFrame();
    return vertices;
  }

  std::unique_ptr<GlContext> context_ = createHeadlessContext();
  std::optional<Typesetter> typesetter_;
};

}  // namespace

TEST_CASE("each widget that shows users' words draws every visible letter of them", "[names]") {
  const Layout layout;
  const std::map<std::string, Widget> widgets{
      {"text", [](auto words) { ui::text(words); }},
      {"paragraph", [](auto words) { ui::paragraph(words); }},
      {"heading", [](auto words) { ui::heading(words); }},
      {"fact", [](auto words) { ui::fact("", words); }},
      {"name",
       [](auto words) {
         ui::drawName({10, 10}, words, IM_COL32_WHITE, 900);
       }},
      {"choice", [](auto words) { ui::choice(words); }},
      {"combo", [](auto words) { ui::beginCombo("##combo", words); }},
      {"field", [](auto words) { ui::field("##field", "", *std::make_unique<std::string>(words)); }}};
  for (const std::string& words : {"label##id###more"s, "%s%n%%%d{}"s, "a\x1B[2J\tb\r"s, "<b>&amp;"s, "zero\0byte"s}) {
    const auto visible = std::ranges::count_if(words, [](char letter) { return letter > ' '; });
    for (const auto& widget : widgets) {
      CAPTURE(words, widget.first);
      CHECK(Layout::glyphsOf(widget.second, words) == visible);
    }
  }
}
