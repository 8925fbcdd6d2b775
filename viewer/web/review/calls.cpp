// The program that answers questions. It waits for the bytes that it needs, while the other goes on drawing.

#include "libbase/file.h"
#include "viewer/web/core/looks_relay.h"
#include "viewer/web/review/panels.h"

namespace gangway::viewer::web {
namespace {

class Program {
 public:
  explicit Program(const Call& open) : store_(openStore(open)), desk_(*store_) {
    desk_.follow(open);
    desk_.session.finish();
    if (desk_.session.index() == nullptr) throw std::runtime_error(desk_.session.takeNotices().back().text);
    panels_.push_back(createFindPanel(desk_));
    panels_.push_back(createMarksPanel(desk_));
    panels_.push_back(createSectionPanel(desk_));
    panels_.push_back(createMeasurePanel(desk_));
    panels_.push_back(createViewsPanel(desk_, open.get<OwnViews>("own")));
    panels_.push_back(createMarkupPanel(desk_));
    panels_.push_back(createClashPanel(desk_, open.text("clashes")));
    for (const std::unique_ptr<Panel>& panel : panels_) panel->addTo(commands_);
    finish();
  }

  void answer(const Call& call) {
    desk_.follow(call);
    commands_.at(call.text("type"))(call);
    finish();
  }

 private:
  /// Does all the work that a call has brought about, and tells the page what has changed.
  void finish() {
    do {
      desk_.session.finish();
      desk_.selection.update();
      for (const std::unique_ptr<Panel>& panel : panels_) panel->update();
    } while (desk_.session.busy());
    looks_.send(*desk_.session.review(), desk_.index().layouts());
    Json state;
    for (const std::unique_ptr<Panel>& panel : panels_) panel->describe(state);
    Json changed = Json::object();
    for (const auto& [key, value] : state.items()) {
      if (!told_.contains(key) || told_[key] != value) changed[key] = told_[key] = value;
    }
    if (!changed.empty()) tell("state", {{"changed", changed}});
    if (const std::optional<Camera> goal = std::exchange(desk_.goal, std::nullopt)) tell("goTo", {{"camera", *goal}});
    for (const Notice& notice : desk_.session.takeNotices())
      tell(notice.failure ? "failure" : "notice", {{"text", notice.text}});
  }

  std::unique_ptr<const Store> store_;
  Desk desk_;
  std::vector<std::unique_ptr<Panel>> panels_;
  Commands commands_;
  LooksSender looks_;
  Json told_;
};

/// The part table, which the worker fetches side by side before `open` reads it in order.
void listPartPages(const Call& call) {
  Json pages = Json::array();
  const std::unique_ptr<const Store> store = openStore(call);
  for (const SourceRecord& source : store->manifest().sources) {
    for (const ChunkKey key : source.partPages) pages.push_back(std::to_string(key));
  }
  tell("partPages", {{"keys", pages}});
}

}  // namespace

void answer(const Call& call) {
  static std::unique_ptr<Program> program;
  if (program) return program->answer(call);
  const std::string type = call.text("type");
  if (type == "listPartPages") return listPartPages(call);
  if (type == "keepFile") {
    // The review reads what lies beside the store, in the program's own file system.
    const std::filesystem::path path = call.text("path");
    if (path.has_parent_path()) std::filesystem::create_directories(path.parent_path());
    return File::create(path).write(0, call.bytes);
  }
  program = std::make_unique<Program>(call);
  tell("opened");
}

}  // namespace gangway::viewer::web
