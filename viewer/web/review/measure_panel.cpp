#include "viewer/session/marks/lengths.h"
#include "viewer/session/tools/measure_tool.h"
#include "viewer/web/review/panels.h"

namespace gangway::viewer::web {
namespace {

class MeasurePanel final : public Panel {
 public:
  explicit MeasurePanel(Desk& desk) : desk_(desk), tool_(desk.session) {}

  void addTo(Commands& commands) override {
    commands["measureKind"] = [this](const Call& call) { tool_.setKind(call.get<Measurement::Kind>("kind")); };
    commands["measureSnapping"] = [this](const Call& call) { tool_.snapping = call.get<bool>("snapping"); };
    commands["measureHover"] = [this](const Call& call) { tool_.hover(desk_.sightOf(call)); };
    commands["measureLeave"] = [this](const Call& /*call*/) { tool_.hover(std::nullopt); };
    commands["measureClick"] = [this](const Call& call) { tool_.click(desk_.sightOf(call)); };
    commands["measureCancel"] = [this](const Call& /*call*/) { tool_.cancel(); };
    commands["setUnit"] = [this](const Call& call) { desk_.session.setUnit(call.get<LengthUnit>("unit")); };
    commands["removeMeasurement"] = [this](const Call& call) {
      std::vector<Measurement>& all = desk_.session.measurements();
      if (!call.has("row")) return all.clear();
      if (const auto row = call.get<std::uint32_t>("row"); row < all.size()) all.erase(all.begin() + row);
    };
  }

  void describe(Json& state) override {
    Json& made = state["measurements"] = Json::array();
    for (const Measurement& measurement : desk_.session.measurements()) made.push_back(described(measurement));
    Json clicks = Json::array();
    for (const query::Hit& click : tool_.clicks()) clicks.push_back(click.point);
    const std::optional<Measurement> preview = tool_.preview();
    const std::optional<query::Hit>& hovered = tool_.hovered();
    state["measuring"] = {
        {"kind", tool_.kind()},
        {"unit", desk_.session.unit()},
        {"snapping", tool_.snapping},
        {"prompt", tool_.prompt()},
        {"clicks", clicks},
        {"hovered", hovered ? Json{{"point", hovered->point}, {"on", hovered->on}} : Json()},
        {"preview", preview && tool_.kind() != Measurement::Kind::kClearance ? described(*preview) : Json()}};
  }

 private:
  [[nodiscard]] Json described(const Measurement& measurement) const {
    using enum Measurement::Kind;
    const LengthUnit unit = desk_.session.unit();
    const bool straight = measurement.kind == kDistance || measurement.kind == kClearance;
    return {{"kind", nameOf(measurement.kind)},
            {"value", formatValue(measurement, unit)},
            {"legs", straight ? formatPoint(measurement.deltaMetres(), unit, "Δ") : ""},
            {"outline", measurement.outline()},
            {"labelAt", labelPlaceOf(measurement)},
            {"outdated", measurement.outdated}};
  }

  Desk& desk_;
  MeasureTool tool_;
};

}  // namespace

std::unique_ptr<Panel> createMeasurePanel(Desk& desk) { return std::make_unique<MeasurePanel>(desk); }

}  // namespace gangway::viewer::web
