#include <set>

#include "formats/documents/views_json.h"
#include "libbase/stamps.h"
#include "viewer/session/issues/figures.h"
#include "viewer/session/issues/view_list.h"
#include "viewer/session/marks/view_marks.h"
#include "viewer/web/review/panels.h"
#include "viewer/web/review/row_marks.h"

namespace gangway::viewer::web {
namespace {

std::string printView(SavedView view) { return printViews({.views = {std::move(view)}}); }

SavedView parseView(const std::string& text, const char* origin) {
  try {
    ViewsFile file = parseViews(text, origin);
    require(file.views.size() == 1, "it is not one view");
    return std::move(file.views.front());
  } catch (const MalformedData& fault) {
    throw FileError(origin, fault.what(), "ask for it again");
  }
}

/// Whether the publication's copy of a visitor's view has all that the visitor has said in it.
bool holdsAllOf(const SavedView& published, const SavedView& own) {
  const auto hasMark = [&](const Annotation& mark) { return std::ranges::count(published.markup, mark) > 0; };
  const auto hasWords = [&](const Comment& comment) {
    return published.issue && hasComment(published.issue->comments, comment);
  };
  return published.name == own.name && published.note == own.note && std::ranges::all_of(own.markup, hasMark) &&
         (!own.issue || std::ranges::all_of(own.issue->comments, hasWords));
}

class ViewsPanel final : public Panel {
 public:
  ViewsPanel(Desk& desk, const OwnViews& own) : desk_(desk), session_(desk.session) {
    for (const SavedView& view : session_.saved().views) fixed_.insert(view.name);
    published_ = fixed_;
    for (const auto& [guid, text] : own) {
      try {
        adopt(parseView(text, "An issue that this browser has kept"));
      } catch (const FileError& error) {
        tell("failure", {{"text", error.what()}});
        unread_[guid] = text;
      }
    }
  }

  void addTo(Commands& commands) override {
    commands["restoreView"] = [this](const Call& call) { restore(call.text("name")); };
    commands["leaveView"] = [this](const Call& /*call*/) { desk_.viewName.clear(); };
    commands["saveView"] = [this](const Call& call) {
      setAuthorName(call.text("author"));
      desk_.viewName = session_.saved().freeName(call.text("name"));
      session_.saveView(desk_.viewName, call.text("note"), desk_.camera);
    };
    commands["raiseIssue"] = [this](const Call& call) {
      setAuthorName(call.text("author"));
      const Issue issue{.priority = call.text("priority"), .assignee = call.text("assignee")};
      session_.raiseIssue(
          {{.name = call.text("name"), .note = call.text("note"), .camera = desk_.camera, .issue = issue}},
          [this](const std::string& name) { desk_.viewName = name; });
    };
    commands["changeView"] = [this](const Call& call) { change(call); };
    commands["removeView"] = [this](const Call& call) { session_.removeView(call.text("name")); };
    commands["selectSet"] = [this](const Call& call) { session_.select(SetNamed{call.text("name")}); };
    commands["keepSnapshot"] = [this](const Call& call) {
      snapshots_[call.text("name")].assign(reinterpret_cast<const char*>(call.bytes.data()), call.bytes.size());
    };
    commands["exportBcf"] = [this](const Call& call) {
      const auto photographer = [taken = std::exchange(snapshots_, {})](const SavedView& view, const query::Review&) {
        return taken.at(view.name);
      };
      session_.exportBcf(call.text("file"), photographer, call.get<std::vector<std::string>>("names"));
    };
    commands["capture"] = [this](const Call& /*call*/) { capture(); };
    commands["apply"] = [this](const Call& call) { apply(call.text("review")); };
    commands["applyRows"] = [this](const Call& call) {
      if (applyRowMarks(session_, call.text("rows"))) return;
      throw std::runtime_error(
          "The model has changed since this link was made, so the many parts that it hides, colours or selects are "
          "shown as they are. Ask for a new link.");
    };
  }

  void update() override {
    if (session_.saved().findView(desk_.viewName) == nullptr && !session_.busy()) desk_.viewName.clear();
  }

  void describe(Json& state) override {
    state["viewName"] = desk_.viewName;
    if (described_ == session_.saved().views) return;
    described_ = session_.saved().views;
    Json& views = state["views"] = Json::array();
    Json& own = state["own"] = unread_;
    for (const SavedView* view : listed(*described_)) {
      views.push_back(describedView(*view));
      if (!fixed_.contains(view->name)) own[view->guid] = printView(*view);
    }
    Json& sets = state["sets"] = Json::array();
    for (const SavedSet& set : session_.saved().sets) sets.push_back(set.name);
  }

 private:
  /// All of the review that a link carries.
  struct Shown {
    Marks marks;
    Sections sections;
    std::vector<Measurement> measurements;

    bool operator==(const Shown&) const = default;
  };
  [[nodiscard]] Shown shown() const { return {session_.marks(), session_.sections(), session_.measurements()}; }

  [[nodiscard]] Json describedView(const SavedView& view) const {
    Json issue;
    if (view.issue) {
      issue = {{"closed", isClosed(*view.issue)}, {"comments", Json::array()}};
      for (const IssueField& field : kIssueFields) issue[field.key] = *view.issue.*field.member;
      for (const Comment& comment : view.issue->comments)
        issue["comments"].push_back({{"author", comment.author}, {"day", dayOf(comment.when)}, {"text", comment.text}});
    }
    const auto pin = std::ranges::find(view.markup, Annotation::Kind::kPin, &Annotation::kind);
    return {{"name", view.name},
            {"note", view.note},
            {"folder", view.folder},
            {"author", view.author},
            {"day", dayOf(view.created)},
            {"own", !fixed_.contains(view.name)},
            {"issue", issue},
            {"aspect", aspectToHold(view.markup)},
            {"pin", pin != view.markup.end() ? Json(pin->place) : Json()}};
  }

  /// Adds a view that is not of the publication, and returns its name.
  std::string add(SavedView view) {
    std::string name;
    session_.addView(std::move(view), [&](const std::string& given) { name = given; });
    session_.finish();
    return name;
  }

  void adopt(SavedView view) {
    const std::vector<SavedView>& views = session_.saved().views;
    if (const auto twin = std::ranges::find(views, view.guid, &SavedView::guid); twin != views.end()) {
      if (holdsAllOf(*twin, view)) return;
      view.guid = derivedUuid(view.guid, "visitor");
    }
    add(std::move(view));
  }

  void restore(const std::string& name) {
    if (session_.saved().findView(name) == nullptr)
      throw std::runtime_error("This model has no view named '" + name + "'.");
    desk_.viewName = name;
    session_.restoreView(name, [this](const SavedView& view) {
      restored_ = shown();
      desk_.goTo(view.camera);
    });
  }

  void change(const Call& call) {
    const std::string name = call.text("name");
    session_.changeView(name, [json = call.json](SavedView& view) {
      json.at("note").get_to(view.note);
      if (!view.issue) return;
      json.at("priority").get_to(view.issue->priority);
      json.at("assignee").get_to(view.issue->assignee);
    });
    if (call.text("newName") == name) return;
    desk_.viewName = session_.saved().freeName(call.text("newName"));
    session_.renameView(name, desk_.viewName);
  }

  /// A published view goes by its name. Any other goes whole, with its words and its markup.
  void capture() {
    const SavedView* current = session_.saved().findView(desk_.viewName);
    const bool published = published_.contains(desk_.viewName);
    const Json name = published ? Json(desk_.viewName) : Json();
    if (published ? restored_ == shown() : current == nullptr && shown() == Shown{})
      return tell("link", {{"view", name}, {"review", nullptr}, {"rows", nullptr}});
    const bool many = needsManyReferences(desk_.index(), session_.marks());
    const Marks& marks = session_.marks();
    SavedView view = current != nullptr && !published ? *current : SavedView{.name = "Link"};
    std::tie(view.sections, view.measurements) = std::tie(session_.sections(), session_.measurements());
    view.unit = session_.unit();
    tell("link", {{"view", name},
                  {"review", printView(withMarks(desk_.index(), view, many ? Marks{.legend = marks.legend} : marks))},
                  {"rows", many ? Json(rowMarksOf(desk_.index(), marks).dump()) : Json()}});
  }

  void apply(const std::string& text) {
    const SavedView view = text.empty() ? SavedView{} : parseView(text, "The review in the address");
    if (text.empty()) desk_.viewName.clear();
    if (!view.guid.empty()) {
      const std::vector<SavedView>& views = session_.saved().views;
      const auto known = std::ranges::find(views, view.guid, &SavedView::guid);
      desk_.viewName = known != views.end() ? known->name : *fixed_.insert(add(view)).first;
    }
    session_.apply(view);
  }

  Desk& desk_;
  ReviewSession& session_;
  /// The names of the publication's views, and of those with the ones that came in links. Neither is the visitor's.
  std::set<std::string> published_;
  std::set<std::string> fixed_;
  std::optional<std::vector<SavedView>> described_;
  std::optional<Shown> restored_;
  /// A later viewer may have kept these, and they are not for this one to drop.
  OwnViews unread_;
  std::map<std::string, std::string> snapshots_;
};

}  // namespace

std::unique_ptr<Panel> createViewsPanel(Desk& desk, const OwnViews& own) {
  return std::make_unique<ViewsPanel>(desk, own);
}

}  // namespace gangway::viewer::web
