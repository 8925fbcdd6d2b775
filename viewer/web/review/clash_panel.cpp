#include <fmt/core.h>

#include "libquery/clash/clash_list.h"
#include "libquery/clash/report/report.h"
#include "viewer/session/marks/clash_marks.h"
#include "viewer/session/marks/naming.h"
#include "viewer/session/tools/clash_rows.h"
#include "viewer/session/tools/issue_drafts.h"
#include "viewer/web/review/panels.h"

namespace gangway::viewer::web {
namespace {

class ClashPanel final : public Panel {
 public:
  ClashPanel(Desk& desk, const std::string& list) : desk_(desk) {
    if (list.empty()) return;
    query::ClashList decoded = query::decodeClashList(list);
    for (query::Clash& clash : decoded.clashes) {
      for (query::ClashItem& item : clash.items) {
        // A GUID says nothing in a list.
        if (const std::optional<query::Item> row = desk.index().find(item.id)) item.name = desk.index().labelOf(*row);
      }
    }
    list_ = std::make_shared<const query::ClashList>(std::move(decoded));
    summary_ = query::summaryOf(list_->clashes);
    rows_.update(list_, {});
  }

  void addTo(Commands& commands) override {
    commands["clashWindow"] = [this](const Call& call) { window_.take(call); };
    commands["filterClashes"] = [this](const Call& call) {
      const auto status = call.has("status") ? std::optional(call.get<query::ClashStatus>("status")) : std::nullopt;
      rows_.update(list_, {call.text("text"), status});
    };
    commands["showClash"] = [this](const Call& call) { show(idIn(call)); };
    commands["stepClash"] = [this](const Call& call) {
      rows_.step(call.get<int>("steps"));
      if (rows_.current() != nullptr) show(rows_.current()->id);
    };
    commands["leaveClash"] = [this](const Call& /*call*/) {
      if (rows_.current() == nullptr) return;
      std::erase(desk_.session.measurements(), viewOf(*rows_.current()).measurements.front());
      desk_.session.show(desk_.session.marks().ghosted);
      desk_.session.recolour(Everything{}, std::nullopt);
      showing_ = false;
    };
    commands["raiseClash"] = [this](const Call& call) {
      if (rows_.current() == nullptr) return;
      setAuthorName(call.text("author"));
      desk_.session.raiseIssue(issueAbout({*rows_.current()}, desk_.camera, desk_.outlook().aspect),
                               [this](const std::string& name) {
                                 desk_.session.restoreView(desk_.viewName = name,
                                                           [this](const SavedView& view) { desk_.goTo(view.camera); });
                               });
    };
  }

  void describe(Json& state) override {
    Json& clashes = state["clashes"];
    if (!list_) return;
    clashes = window_.over(rows_.rows().size(), [this](std::size_t row) { return rowOf(*rows_.rows()[row]); });
    Json current;
    if (const query::Clash* clash = showing_ ? rows_.current() : nullptr) {
      current = rowOf(*clash);
      query::Clash readable = *clash;
      for (query::ClashItem& item : readable.items) item.path = readablePath(item.path);
      current.update({{"row", orNull(rows_.currentRow())}, {"details", query::detailsOf(readable)}});
    }
    clashes.update({{"summary", summary_},
                    {"when", list_->when},
                    {"outdated", list_->outdated},
                    {"untested", list_->untested},
                    {"current", current}});
  }

 private:
  [[nodiscard]] static Json rowOf(const query::Clash& clash) {
    return {{"id", fmt::format("{:016x}", clash.id)},    {"title", query::titleOf(clash)},
            {"status", query::nameOf(clash.status)},     {"kind", query::kindInWords(clash)},
            {"distance", query::distanceInWords(clash)}, {"storey", clash.storey}};
  }

  void show(std::uint64_t id) {
    const auto find = [&] { return std::ranges::find(rows_.rows(), id, &query::Clash::id) - rows_.rows().begin(); };
    if (find() == std::ssize(rows_.rows())) rows_.update(list_, {});
    if (find() == std::ssize(rows_.rows())) throw std::runtime_error("The clash that the address names is not listed.");
    rows_.choose(static_cast<std::size_t>(find()));
    showing_ = true;
    desk_.viewName.clear();
    desk_.session.showClash(*rows_.current());
    desk_.goTo(rows_.current()->camera());
  }

  Desk& desk_;
  std::shared_ptr<const query::ClashList> list_;
  std::string summary_;
  ClashRows rows_;
  /// Stepping goes on from the current row, even after the visitor has left it.
  bool showing_ = false;
  Window window_;
};

}  // namespace

std::unique_ptr<Panel> createClashPanel(Desk& desk, const std::string& list) {
  return std::make_unique<ClashPanel>(desk, list);
}

}  // namespace gangway::viewer::web
