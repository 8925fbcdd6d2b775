#include "viewer/session/tools/markup_tool.h"
#include "viewer/web/review/panels.h"

namespace gangway::viewer::web {
namespace {

class MarkupPanel final : public Panel {
 public:
  explicit MarkupPanel(Desk& desk) : desk_(desk), tool_(desk.session, desk.viewName) {}

  void addTo(Commands& commands) override {
    commands["markupPen"] = [this](const Call& call) {
      tool_.finishTyping();
      tool_.pen = call.has("pen") ? std::optional(call.get<Annotation::Kind>("pen")) : std::nullopt;
    };
    commands["markupPress"] = [this](const Call& call) { tool_.press(aimOf(call)); };
    commands["markupDrag"] = [this](const Call& call) { tool_.drag(aimOf(call)); };
    commands["markupRelease"] = [this](const Call& call) { tool_.release(aimOf(call)); };
    commands["markupWords"] = [this](const Call& call) { tool_.type(call.text("words")); };
    commands["markupFinish"] = [this](const Call& /*call*/) { tool_.finishTyping(); };
    commands["markupRemove"] = [this](const Call& /*call*/) { tool_.remove(); };
    commands["markupUndo"] = [this](const Call& /*call*/) { tool_.undo(); };
  }

  void update() override {
    tool_.update();
    if (tool_.takeWishForWords()) tell("wantsWords");
  }

  void describe(Json& state) override {
    const SavedView* view = desk_.session.saved().findView(desk_.viewName);
    const Markup& markup = tool_.markup();
    Json figures = Json::array();
    for (const Figure& figure : view != nullptr ? tool_.figures(view->camera) : std::vector<Figure>()) {
      const Annotation& mark = markup[figures.size()];
      figures.push_back({{"strokes", figure.strokes},
                         {"lines", figure.lines},
                         {"labelAt", figure.labelMiddle},
                         {"dot", orNull(figure.dot)},
                         {"pin", mark.kind == Annotation::Kind::kPin ? Json(mark.place) : Json()},
                         {"colour", figure.colour},
                         {"textColour", figure.textColour()}});
    }
    const std::optional<std::size_t> selected = tool_.selected();
    state["markup"] = {{"camera", view != nullptr ? Json(view->camera) : Json()},
                       {"figures", figures},
                       {"pen", orNull(tool_.pen)},
                       {"selected", orNull(selected)},
                       {"words", selected ? markup[*selected].text : ""},
                       {"canUndo", tool_.canUndo()},
                       {"prompt", tool_.prompt()}};
  }

 private:
  /// The page marks up only while it shows the current view, whose own camera this takes.
  [[nodiscard]] MarkupTool::Aim aimOf(const Call& call) {
    if (const SavedView* view = desk_.session.saved().findView(desk_.viewName)) desk_.camera = view->camera;
    const glm::dvec2 size = desk_.sizePixels;
    return {desk_.camera, (call.get<glm::dvec2>("pixel") - size / 2.0) * glm::dvec2(1, -1) / size.y,
            desk_.sightOf(call)};
  }

  Desk& desk_;
  MarkupTool tool_;
};

}  // namespace

std::unique_ptr<Panel> createMarkupPanel(Desk& desk) { return std::make_unique<MarkupPanel>(desk); }

}  // namespace gangway::viewer::web
