#include "viewer/session/marks/naming.h"
#include "viewer/session/tools/tree_rows.h"
#include "viewer/web/review/panels.h"

namespace gangway::viewer::web {
namespace {

using query::Item;

class FindPanel final : public Panel {
 public:
  explicit FindPanel(Desk& desk) : desk_(desk), tree_(desk.index()) {}

  void addTo(Commands& commands) override {
    commands["treeWindow"] = [this](const Call& call) { treeWindow_.take(call); };
    commands["foundWindow"] = [this](const Call& call) { foundWindow_.take(call); };
    commands["search"] = [this](const Call& call) {
      foundWindow_.first = 0;
      desk_.session.search({call.text("text")});
    };
    commands["toggleRow"] = [this](const Call& call) { tree_.toggle(call.get<Item>("item")); };
    commands["chooseRow"] = [this](const Call& call) { choose(call); };
    commands["switchRow"] = [this](const Call& call) {
      const Item item = call.get<Item>("item");
      const bool gone = tree_.countIn(desk_.session.marks().hidden, item) == tree_.countIn(desk_.index().all(), item);
      gone ? desk_.session.show(tree_.partsOf(item)) : desk_.session.hide(tree_.partsOf(item));
    };
    commands["selectFound"] = [this](const Call& /*call*/) {
      if (const auto& found = desk_.session.found()) desk_.session.select(found->parts);
    };
  }

  void update() override {
    const std::optional<Item> row = desk_.selection.row();
    if (std::exchange(followed_, row) == row || !row || std::exchange(chosenInTree_, std::nullopt) == row) return;
    revealed_ = {{"item", *row}, {"row", tree_.reveal(*row)}};
  }

  void describe(Json& state) override {
    state["tree"] = treeWindow_.over(tree_.listed().size(), [this](std::size_t row) {
      const Item item = tree_.listed()[row];
      Json described = rowOf(item, tree_.labelOf(item));
      described["depth"] = tree_.depthOf(item);
      described["open"] = tree_.childrenOf(item).empty() ? Json() : Json(tree_.isOpen(item));
      return described;
    });
    state["revealed"] = revealed_;
    const std::shared_ptr<const query::SearchResult>& found = desk_.session.found();
    Json& listed = state["found"];
    if (!found) return;
    listed = foundWindow_.over(found->rows.size(), [&](std::size_t row) {
      const Item item = found->rows[row];
      Json described = rowOf(item, desk_.index().labelOf(item));
      const std::optional<Item> parent = desk_.index().parentOf(item);
      described["within"] = parent ? readablePathOf(desk_.index(), *parent) : "";
      return described;
    });
    listed.update({{"text", found->query.text}, {"parts", found->parts.count()}, {"fault", found->fault}});
  }

 private:
  void choose(const Call& call) {
    const Item item = call.get<Item>("item");
    const Selecting how = call.get<bool>("adding") ? Selecting::kToggle : Selecting::kReplace;
    if (!desk_.session.found()) chosenInTree_ = item;
    tree_.folderOf(item) != nullptr ? desk_.session.select(tree_.partsOf(item), how)
                                    : desk_.selection.choose(item, how);
    if (call.get<bool>("zoom")) desk_.zoomTo(TheSelection{});
  }

  [[nodiscard]] Json rowOf(Item item, std::string_view label) const {
    const Marks& marks = desk_.session.marks();
    const std::size_t parts = tree_.countIn(desk_.index().all(), item);
    const auto share = [&](const query::PartSet& set) {
      const std::size_t count = tree_.countIn(set, item);
      return count == 0 ? "none" : count < parts ? "some" : "all";
    };
    return {{"item", item},
            {"label", label},
            {"parts", parts},
            {"selected", share(marks.selected)},
            {"hidden", share(marks.hidden)},
            {"ghosted", share(marks.ghosted)}};
  }

  Desk& desk_;
  TreeRows tree_;
  Window treeWindow_;
  Window foundWindow_;
  /// The tree scrolls to the selection, unless that was made there.
  std::optional<Item> followed_;
  std::optional<Item> chosenInTree_;
  Json revealed_;
};

}  // namespace

std::unique_ptr<Panel> createFindPanel(Desk& desk) { return std::make_unique<FindPanel>(desk); }

}  // namespace gangway::viewer::web
