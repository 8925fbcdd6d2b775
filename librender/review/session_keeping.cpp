// The methods of ReviewSession that keep and share views and sets.

#include <fmt/core.h>

#include "librender/review/bcf_views.h"
#include "librender/review/part_refs.h"
#include "librender/review/session_state.h"
#include "librender/review/snapshot.h"
#include "librender/review/view_marks.h"

namespace gangway {

using Stop = std::stop_token;

void ReviewSession::saveView(std::string name, std::string note, const Camera& camera) {
  State& own = *state_;
  SavedView view{.name = std::move(name),
                 .note = std::move(note),
                 .camera = camera,
                 .sections = own.sections,
                 .measurements = own.measurements,
                 .unit = own.unit};
  stamp(view);
  own.gone.clear();
  own.editViews([&own, view](ViewsFile& views) {
    SavedView whole = withMarks(own.parts(), view, own.history.marks());
    // Tools that have had it as BCF then see the same topic, brought up to date.
    if (const SavedView* old = views.findView(view.name); old != nullptr && !old->guid.empty()) whole.guid = old->guid;
    views.put(std::move(whole));
  });
}

void ReviewSession::restoreView(std::string name, Then<SavedView> then, ReviewRequest more) {
  State& own = *state_;
  own.post(
      own.editor, [&own, name = std::move(name), then = std::move(then), more = std::move(more)](const Stop& stop) {
        ViewsFile views = readViews(own.viewsFile);
        const auto view =
            std::make_shared<const SavedView>(withSections(viewNamed(views, name, own.viewsFile), more.sections));
        own.publishViews(std::move(views));
        const RestoredView restored = restore(own.parts(), *view, stop);
        std::vector<std::string> unmatched;
        own.commit(withRequest(own.parts(), restored.marks, more, unmatched, stop), [&own, view, gone = restored.gone] {
          own.sections = view->sections;
          own.measurements = view->measurements;
          own.unit = view->unit;
          own.gone = gone;
        });
        if (then) own.mailbox.send([view, then] { then(*view); });
        if (restored.gone.empty()) return;
        own.tell({fmt::format("In the view '{}', {}", name, describeGone(restored.gone))});
      });
}

void ReviewSession::renameView(std::string name, std::string newName) {
  state_->editViews([name = std::move(name), newName = std::move(newName)](ViewsFile& views) {
    if (newName != name && views.findView(newName) != nullptr) {
      throw std::runtime_error(fmt::format("there is already a view named '{}'; choose another name", newName));
    }
    for (SavedView& view : views.views) {
      if (view.name == name) view.name = newName;
    }
  });
}

void ReviewSession::removeView(std::string name) {
  state_->editViews([name = std::move(name)](ViewsFile& views) {
    std::erase_if(views.views, [&](const SavedView& view) { return view.name == name; });
  });
}

void ReviewSession::saveSet(std::string name, Target target) {
  state_->editViews([&own = *state_, name = std::move(name), target = std::move(target)](ViewsFile& views) {
    const auto* query = std::get_if<Query>(&target);
    views.put(query != nullptr ? SavedSet{name, *query}
                               : SavedSet{name, std::nullopt, refsOf(own.parts(), own.partsOf(target, {}))});
  });
}

void ReviewSession::removeSet(std::string name) {
  state_->editViews([name = std::move(name)](ViewsFile& views) {
    std::erase_if(views.sets, [&](const SavedSet& set) { return set.name == name; });
  });
}

void ReviewSession::exportBcf(std::filesystem::path file, std::vector<std::string> names) {
  State& own = *state_;
  const auto write = [&own, file = std::move(file), names = std::move(names)](const Stop& /*stop*/) {
    Snapshots snapshots(own.store);
    const BcfReport report = exportViews(own.parts(), own.viewsFile, names, file, std::ref(snapshots));
    for (const std::string& warning : report.warnings) own.tell({warning});
    own.tell({report.summary});
  };
  // By way of the editor, so that it follows any view that is still being saved.
  own.post(
      own.editor, [&own, write](const Stop& /*stop*/) { own.post(own.slow, write, true); }, true);
}

void ReviewSession::importBcf(std::filesystem::path file) {
  State& own = *state_;
  const auto read = [&own, file = std::move(file)](const Stop& /*stop*/) {
    const BcfReport report = importViews(own.parts(), file, own.viewsFile);
    own.publishViews(readViews(own.viewsFile));
    for (const std::string& warning : report.warnings) own.tell({warning});
    own.tell({report.summary});
  };
  own.post(own.editor, read, true);
}

}  // namespace gangway
