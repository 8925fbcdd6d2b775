// The methods of ReviewSession that keep and share views and sets.

#include <fmt/core.h>

#include "formats/documents/views_history.h"
#include "libidentity/add_evidence.h"
#include "viewer/session/bcf/bcf_changes.h"
#include "viewer/session/bcf/bcf_views.h"
#include "viewer/session/issues/merging.h"
#include "viewer/session/marks/view_marks.h"
#include "viewer/session/session_state.h"

namespace gangway::viewer::inline session {

using Stop = std::stop_token;

namespace {

/// `view`, which replaces `old`, with all that was said of that. Drawings would not fit another camera.
SavedView succeeding(const SavedView& old, SavedView view) {
  // Tools that have had it as BCF then see the same topic, brought up to date.
  if (!old.guid.empty()) view.guid = old.guid;
  view.bcf = old.bcf;
  view.folder = old.folder;
  view.issue = old.issue;
  if (old.issue) std::tie(view.author, view.created) = std::tie(old.author, old.created);
  std::ranges::copy_if(old.markup, std::back_inserter(view.markup), [&](const Annotation& mark) {
    return mark.kind == Annotation::Kind::kPin || sameCamera(old.camera, view.camera);
  });
  return view;
}

bool looksAlike(const RestoredView& restored, const Marks& marks) {
  const auto schemeOf = [](const Marks& of) { return of.legend ? of.legend->scheme : ColourScheme{}; };
  const Marks& own = restored.marks;
  return own.hidden == marks.hidden && own.ghosted == marks.ghosted && own.colours == marks.colours &&
         schemeOf(own) == schemeOf(marks);
}

}  // namespace

void ReviewSession::State::publishViews(ViewsFile views) {
  std::erase_if(viewSteps,
                [&](std::uint64_t step) { return std::ranges::count(views.history, step, &Former::step) == 0; });
  mailbox.send([this, shared = std::make_shared<const ViewsFile>(std::move(views)),
                undoes = history.canUndo() || !viewSteps.empty()] {
    saved = shared;
    canUndo = undoes;
  });
}

void ReviewSession::State::publishChange(ViewsFile views, std::uint64_t earlierStep) {
  if (const std::uint64_t step = lastStep(views); step > earlierStep) viewSteps.push_back(step);
  publishViews(std::move(views));
}

void ReviewSession::State::editViews(std::function<void(ViewsFile&)> change) {
  const auto edit = [this, change = std::move(change)](const Stop& /*stop*/) {
    try {
      // The file is written anyway, and the store may next be replaced by something other than `pack`.
      identity::addEvidenceToViews(store, viewsFile);
    } catch (const FileError&) {
      // If that matters to the change, it is told of below.
    }
    std::uint64_t earlierStep = 0;
    ViewsFile changed = updateViews(viewsFile, [&](ViewsFile& views) {
      earlierStep = lastStep(views);
      change(views);
    });
    publishChange(std::move(changed), earlierStep);
  };
  post(editor, edit, true);
}

void ReviewSession::State::recoverViews(const std::function<std::vector<Former>(ViewsFile&)>& change) {
  std::vector<Former> back;
  publishViews(amendViews(viewsFile, [&](ViewsFile& views) { return !(back = change(views)).empty(); }));
  tell({describeBack(back)});
}

void ReviewSession::State::show(SavedView view, const query::ReviewRequest& more, const Then<SavedView>& then,
                                const Stop& stop) {
  const RestoredView restored = restore(parts(), view, stop);
  view.measurements = restored.measurements;
  const auto shown = std::make_shared<const SavedView>(withSections(std::move(view), more.sections));
  std::vector<std::string> unmatched;
  commit(withRequest(parts(), restored.marks, more, unmatched, stop),
         [this, shown, lacking = query::Missing(restored)] {
           sections = shown->sections;
           measurements = shown->measurements;
           unit = shown->unit;
           missing = lacking;
         });
  if (then) mailbox.send([shown, then] { then(*shown); });
  if (const std::string caveats = restored.caveats(); !caveats.empty())
    tell({shown->name.empty() ? "In the review, " + caveats
                              : fmt::format("In the view '{}', {}", shown->name, caveats)});
}

void ReviewSession::saveView(std::string name, std::string note, const Camera& camera) {
  State& own = *state_;
  SavedView view = own.viewFrom(camera);
  view.name = std::move(name);
  view.note = std::move(note);
  stamp(view);
  own.missing = {};
  own.editViews([&own, view](ViewsFile& views) {
    SavedView whole = withMarks(own.parts(), view, own.history.marks());
    if (const SavedView* old = views.findView(view.name)) whole = succeeding(*old, std::move(whole));
    views.put(std::move(whole));
  });
}

void ReviewSession::raiseIssue(IssueDraft draft, Then<std::string> then) {
  State& own = *state_;
  SavedView& view = draft.view;
  const std::string guid = view.guid.empty() ? randomUuid() : view.guid;
  stamp(view);
  view.guid = guid;
  if (!view.issue) view.issue.emplace();
  view.sections = own.sections;
  view.measurements = own.measurements;
  // A pin stands for it.
  if (draft.mark && own.clashPlace) std::erase(view.measurements, *own.clashPlace);
  view.unit = own.unit;
  own.editViews([&own, draft = std::move(draft)](ViewsFile& views) {
    if (std::ranges::count(views.views, draft.view.guid, &SavedView::guid) > 0) return;
    std::erase_if(views.views, [&](const SavedView& old) { return old.name == draft.replaces; });
    Marks marks = own.history.marks();
    if (draft.mark) draft.mark(own.parts(), marks);
    SavedView issue = withMarks(own.parts(), draft.view, marks);
    issue.name = views.freeName(issue.name.empty() ? "Issue" : issue.name);
    views.put(std::move(issue));
  });
  // By way of the editor and the mailbox, so that it follows the saving.
  own.post(own.editor, [&own, guid, then = std::move(then)](const Stop& /*stop*/) {
    own.mailbox.send([&own, guid, then] {
      const auto made = std::ranges::find(own.saved->views, guid, &SavedView::guid);
      if (then && made != own.saved->views.end()) then(made->name);
    });
  });
}

void ReviewSession::addView(SavedView view, Then<std::string> then) {
  state_->editViews([&own = *state_, view = std::move(view), then = std::move(then)](ViewsFile& views) mutable {
    view.name = views.freeName(view.name);
    own.answer(then, view.name);
    views.put(std::move(view));
  });
}

void ReviewSession::changeView(std::string name, std::function<void(SavedView&)> change) {
  state_->editViews([&own = *state_, name = std::move(name), change = std::move(change)](ViewsFile& views) {
    SavedView changed = viewNamed(views, name, own.viewsFile);
    change(changed);
    for (SavedView& view : views.views) {
      if (view.name == name) view = changed;
      if (view.bcf && changed.bcf && view.bcf->topic == changed.bcf->topic)
        std::tie(view.issue, view.note) = std::tie(changed.issue, changed.note);
    }
  });
}

void ReviewSession::markUp(std::string name, Markup before, Markup after, const std::optional<Camera>& camera) {
  State& own = *state_;
  if (camera) {
    SavedView shown = own.viewFrom(*camera);
    shown.name = name;
    stamp(shown);
    own.editViews([&own, shown](ViewsFile& views) mutable {
      const SavedView* old = views.findView(shown.name);
      if (old == nullptr) return views.put(withMarks(own.parts(), shown, own.history.marks()));
      const RestoredView restored = restore(own.parts(), *old);
      if (looksAlike(restored, own.history.marks()) && changeOf(old->sections.all(), shown.sections.all()).empty() &&
          changeOf(linesOf(restored.measurements), linesOf(shown.measurements)).empty()) {
        return;
      }
      shown.note = old->note;
      views.put(succeeding(*old, withMarks(own.parts(), shown, own.history.marks())));
    });
  }
  // Markup is undone stroke by stroke, and would crowd deleted views out of the history.
  const auto draw = [&own, name = std::move(name), before = std::move(before),
                     after = std::move(after)](const Stop& /*stop*/) {
    // Undoing those would now take this stroke with it.
    own.viewSteps.clear();
    own.publishViews(amendViews(own.viewsFile, [&](ViewsFile& views) {
      SavedView view = viewNamed(views, name, own.viewsFile);
      view.markup = view.markup == before ? after : merged(view.markup, before, after);
      views.put(std::move(view));
      return true;
    }));
  };
  own.post(own.editor, draw, true);
}

void ReviewSession::restoreView(std::string name, Then<SavedView> then, query::ReviewRequest more) {
  State& own = *state_;
  own.post(own.editor,
           [&own, name = std::move(name), then = std::move(then), more = std::move(more)](const Stop& stop) {
             ViewsFile views = readViews(own.viewsFile);
             SavedView view = viewNamed(views, name, own.viewsFile);
             own.publishViews(std::move(views));
             own.show(std::move(view), more, then, stop);
           });
}

void ReviewSession::capture(const Camera& camera, Then<SavedView> then) {
  State& own = *state_;
  own.post(own.editor, [&own, view = own.viewFrom(camera), then = std::move(then)](const Stop& /*stop*/) {
    own.answer(then, withMarks(own.parts(), view, own.history.marks()));
  });
}

void ReviewSession::apply(SavedView view, Then<SavedView> then) {
  State& own = *state_;
  own.post(own.editor, [&own, view = std::move(view), then = std::move(then)](const Stop& stop) {
    own.show(view, {}, then, stop);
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
    views.put(query != nullptr && !query::namesSets(*query)
                  ? SavedSet{name, *query}
                  : SavedSet{name, std::nullopt, query::refsOf(own.parts(), own.partsOf(target, {}))});
  });
}

void ReviewSession::removeSet(std::string name) {
  state_->editViews([name = std::move(name)](ViewsFile& views) {
    std::erase_if(views.sets, [&](const SavedSet& set) { return set.name == name; });
  });
}

void ReviewSession::bringBack(const Former& former) {
  const auto recover = [&own = *state_, name = former.name(), step = former.step](const Stop& /*stop*/) {
    own.recoverViews([&](ViewsFile& views) { return gangway::bringBack(views, name, step); });
  };
  state_->post(state_->editor, recover, true);
}

void ReviewSession::State::exportWith(std::function<BcfReport()> write) {
  const auto job = [this, write = std::move(write)](const Stop& /*stop*/) {
    const BcfReport report = write();
    for (const std::string& warning : report.warnings) tell({warning});
    tell({report.summary});
  };
  // By way of the editor, so that it follows any view that is still being saved.
  post(
      editor, [this, job](const Stop& /*stop*/) { post(slow, job, true); }, true);
}

// What the copy of a photographer sets up to draw with is made and destroyed on the worker's thread.

void ReviewSession::exportBcf(std::filesystem::path file, Photographer photographer, std::vector<std::string> names,
                              std::optional<BcfVersion> version) {
  state_->exportWith(
      [&own = *state_, file = std::move(file), names = std::move(names), photographer = std::move(photographer),
       version] { return exportViews(own.parts(), own.viewsFile, names, file, Photographer(photographer), version); });
}

void ReviewSession::exportRecord(std::filesystem::path file, Photographer photographer,
                                 std::vector<std::string> names) {
  state_->exportWith(
      [&own = *state_, file = std::move(file), names = std::move(names), photographer = std::move(photographer)] {
        return writeRecord(own.parts(), own.viewsFile, names, file, Photographer(photographer));
      });
}

void ReviewSession::importBcf(std::filesystem::path file) {
  State& own = *state_;
  const auto read = [&own, file = std::move(file)](const Stop& /*stop*/) {
    const std::uint64_t earlierStep = lastStep(readViews(own.viewsFile));
    const BcfReport report = importViews(own.parts(), file, own.viewsFile);
    own.publishChange(readViews(own.viewsFile), earlierStep);
    for (const std::string& warning : report.warnings) own.tell({warning});
    own.tell({report.summary});
  };
  own.post(own.editor, read, true);
}

}  // namespace gangway::viewer::inline session
