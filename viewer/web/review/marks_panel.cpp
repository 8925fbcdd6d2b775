#include "viewer/session/marks/lengths.h"
#include "viewer/session/marks/naming.h"
#include "viewer/web/review/panels.h"

namespace gangway::viewer::web {
namespace {

class MarksPanel final : public Panel {
 public:
  explicit MarksPanel(Desk& desk) : desk_(desk), session_(desk.session) {}

  void addTo(Commands& commands) override {
    commands["pick"] = [this](const Call& call) { pick(call); };
    commands["selectPart"] = [this](const Call& call) {
      goToParts(ItemOfPart{idIn(call)}, "The part that the address names is not in this model.");
    };
    commands["selectWhere"] = [this](const Call& call) {
      goToParts(Query{call.text("query"), Query::Field::kWhere},
                "No part of this model matches the query in the address.");
    };
    commands["selectParent"] = [this](const Call& /*call*/) { desk_.selection.chooseParent(); };
    commands["deselect"] = [this](const Call& /*call*/) { session_.select(query::PartSet{}); };
    commands["zoom"] = [this](const Call& /*call*/) { desk_.zoomTo(TheSelection{}); };
    commands["hide"] = [this](const Call& /*call*/) { session_.hide(TheSelection{}); };
    commands["ghost"] = [this](const Call& /*call*/) { session_.ghost(TheSelection{}); };
    commands["isolate"] = [this](const Call& /*call*/) { session_.isolate(TheSelection{}); };
    commands["ghostRest"] = [this](const Call& /*call*/) { session_.isolate(TheSelection{}, Visibility::kGhost); };
    commands["showAll"] = [this](const Call& /*call*/) { session_.show(Everything{}); };
    commands["uncolour"] = [this](const Call& /*call*/) { session_.recolour(Everything{}, std::nullopt); };
    commands["undo"] = [this](const Call& /*call*/) { session_.undo(); };
    commands["redo"] = [this](const Call& /*call*/) { session_.redo(); };
    commands["listProperties"] = [this](const Call& /*call*/) {
      if (keys_.is_null()) session_.listProperties([this](const std::vector<std::string>& keys) { keys_ = keys; });
    };
    commands["colourBy"] = [this](const Call& call) {
      session_.colourBy({call.get<ColourScheme::By>("by"), call.text("property")});
    };
    commands["selectEntry"] = [this](const Call& call) {
      if (const auto& legend = session_.marks().legend)
        session_.select(legend->entries.at(call.get<std::size_t>("entry")).parts);
    };
  }

  void describe(Json& state) override {
    const Marks& marks = session_.marks();
    state["marks"] = {{"revision", session_.review()->looksId()},
                      {"hidden", marks.hidden.count()},
                      {"ghosted", marks.ghosted.count()},
                      {"coloured", !marks.colours.empty()},
                      {"canUndo", session_.canUndo()},
                      {"canRedo", session_.canRedo()}};
    state["selection"] = desk_.selection.count() > 0 ? selection() : Json();
    state["properties"] = keys_;
    Json& legend = state["legend"];
    if (!marks.legend) return;
    legend = {{"by", marks.legend->scheme.by}, {"property", marks.legend->scheme.property}, {"entries", Json::array()}};
    for (const LegendEntry& entry : marks.legend->entries)
      legend["entries"].push_back({{"label", entry.label}, {"colour", entry.colour}, {"parts", entry.count}});
  }

 private:
  void pick(const Call& call) {
    session_.pick(desk_.sightOf(call), [this, adding = call.get<bool>("adding")](const std::optional<query::Hit>& hit) {
      if (hit) session_.select(ItemOfPart{hit->part}, adding ? Selecting::kToggle : Selecting::kReplace);
      if (!hit && !adding) session_.select(query::PartSet{});
    });
  }

  void goToParts(Target target, const char* complaint) {
    session_.select(std::move(target));
    session_.boundsOf(TheSelection{}, [this, complaint](const Box& bounds) {
      if (bounds.empty()) tell("failure", {{"text", complaint}});
      desk_.frame(bounds);
    });
  }

  [[nodiscard]] Json selection() const {
    const TrackedSelection& selection = desk_.selection;
    const query::PartIndex& index = desk_.index();
    Json described{{"parts", selection.count()}, {"bounds", selection.bounds()}, {"row", nullptr}};
    const std::optional<Part>& part = selection.description();
    const Box& bounds = part && selection.count() == 1 ? part->bounds : selection.bounds();
    described["size"] = bounds.empty() ? "" : formatPoint(bounds.size(), session_.unit());
    described["centre"] = bounds.empty() ? "" : formatPoint(bounds.centre(), session_.unit());
    const std::optional<query::Item> row = selection.row();
    if (!row || !part) return described;
    Json groups = Json::array();
    const auto addGroup = [&](const Json& from, const Properties& properties) {
      Json filled = Json::array();
      // Exports are full of fields that nobody filled in.
      for (const auto& [key, value] : properties) {
        if (!value.empty()) filled.push_back(Json::array({key, value}));
      }
      if (!filled.empty()) groups.push_back({{"from", from}, {"properties", filled}});
    };
    Properties own = part->properties;
    for (const auto& above : selection.inheritance())
      std::erase_if(own, [&](const auto& property) { return above.properties.contains(property.first); });
    addGroup(nullptr, own);
    for (const auto& [from, handed] : selection.inheritance()) addGroup(from ? index.labelOf(*from) : "", handed);
    described["row"] = {{"label", index.labelOf(*row)},
                        {"name", part->name},
                        {"path", readablePathOf(index, *row)},
                        {"source", index.nameOf(index.sources()[index.sourceOf(*row)])},
                        {"hasParent", index.parentOf(*row).has_value()},
                        {"groups", groups}};
    return described;
  }

  Desk& desk_;
  ReviewSession& session_;
  Json keys_;
};

}  // namespace

std::unique_ptr<Panel> createMarksPanel(Desk& desk) { return std::make_unique<MarksPanel>(desk); }

}  // namespace gangway::viewer::web
