#include "librender/review/session.h"

#include <fmt/core.h>

#include <atomic>
#include <future>

#include "librender/review/bcf_views.h"
#include "librender/review/legend.h"
#include "librender/review/mailbox.h"
#include "librender/review/mark_history.h"
#include "librender/review/part_layout.h"
#include "librender/review/part_refs.h"
#include "librender/review/probe/clearance.h"
#include "librender/review/probe/snap.h"
#include "librender/review/probe/surroundings.h"
#include "librender/review/probe/vantage.h"
#include "librender/review/snapshot.h"
#include "librender/review/view_marks.h"
#include "librender/review/worker.h"

namespace gangway {
namespace {

constexpr std::size_t kNodeCacheBytes = std::size_t{24} << 20;
/// Surroundings are gathered again once the walker has moved this far.
constexpr double kRegatherMetres = 1;

using Stop = std::stop_token;

}  // namespace

struct ReviewSession::State {
  State(const Store& opened, Options options)
      : store(opened),
        viewsFile(options.viewsFile.empty() ? viewsFileOf(opened.path()) : options.viewsFile),
        mailbox(std::move(options.wake)),
        looks(options.start ? options.start : std::make_shared<const Review>(opened, ReviewRequest{})),
        pickNodes(opened, kNodeCacheBytes),
        walkNodes(opened, kNodeCacheBytes, kWalkingErrorMetres) {}

  // Any thread may call these.

  void post(Worker& worker, Worker::Job job, bool writes = false) {
    mailbox.jobBegun(writes);
    worker.post([this, job = std::move(job), writes](const Stop& stop) {
      try {
        job(stop);
      } catch (const Cancelled&) {
      } catch (const std::exception& error) {
        tell({error.what(), true});
      }
      mailbox.jobEnded(writes);
    });
  }
  void tell(Notice notice) {
    mailbox.send([this, notice = std::move(notice)] { notices.push_back(notice); });
  }
  template <class Result>
  void answer(Then<Result> then, Result result) {
    if (then) mailbox.send([then = std::move(then), result = std::move(result)] { then(result); });
  }
  /// Waits for it, and throws what kept it from loading.
  [[nodiscard]] const PartIndex& parts() const { return *std::shared_future(loading).get(); }

  // These run on the editor.

  void load(const ReviewRequest& request, const Stop& stop);
  [[nodiscard]] PartSet partsOf(const Target& target, const Stop& stop);
  /// Hands over the history's marks, and calls `also` in the same poll.
  void publish(const Mailbox::Letter& also = {});
  void commit(Marks marks, const Mailbox::Letter& also = {});
  void publishViews(ViewsFile views);

  // These run on the caller's thread.

  void edit(Target target, std::function<void(Marks&, const PartSet&)> change);
  void editViews(std::function<void(ViewsFile&)> change);
  void refreshReview() { review = std::make_shared<const Review>(looks->withSections(sections.all())); }

  const Store& store;
  const std::filesystem::path viewsFile;
  Mailbox mailbox;
  std::promise<std::unique_ptr<const PartIndex>> loaded;
  const std::shared_future<std::unique_ptr<const PartIndex>> loading = loaded.get_future().share();
  std::atomic<double> loadedShare = 0;
  std::stop_source closing;

  // The caller's thread alone uses these.
  const PartIndex* index = nullptr;
  Marks marks;
  bool canUndo = false;
  bool canRedo = false;
  std::shared_ptr<const Review> looks;
  Sections sections;
  std::shared_ptr<const Review> review;
  std::vector<Measurement> measurements;
  LengthUnit unit = LengthUnit::kMetres;
  std::shared_ptr<const ViewsFile> saved = std::make_shared<const ViewsFile>();
  std::vector<std::string> gone;
  std::vector<Notice> notices;
  std::shared_ptr<const SearchResult> found;
  bool searching = false;
  std::stop_source lastSearch;
  std::stop_source lastHover;
  std::shared_ptr<const Surroundings> around = std::make_shared<const Surroundings>();
  bool gathering = false;
  glm::dvec3 gatheredAt{0};
  std::shared_ptr<const Review> gatheredFor;

  // Each of these belongs to one worker.
  MarkHistory history;
  NodeCache pickNodes;
  NodeCache walkNodes;

  // A worker for each kind of wait, so that a long search delays no click. They are joined from the last to the first.
  Worker slow{Worker::Pace::kAfterFrames};
  Worker finder{Worker::Pace::kAfterFrames};
  Worker picker;
  Worker scout;
  Worker editor{Worker::Pace::kAfterFrames};
};

void ReviewSession::State::load(const ReviewRequest& request, const Stop& stop) {
  try {
    loaded.set_value(std::make_unique<const PartIndex>(store, stop, [this](double share) {
      // The window sleeps at rest, and is woken to show progress.
      constexpr double kSteps = 50;
      if (std::floor(loadedShare.exchange(share) * kSteps) != std::floor(share * kSteps)) mailbox.send([] {});
    }));
  } catch (...) {
    loaded.set_exception(std::current_exception());
  }
  loadedShare = 1;
  const PartIndex& all = parts();
  std::vector<std::string> unmatched;
  history = MarkHistory(withRequest(all, {}, request, unmatched, stop));
  publish([this, &all] { index = &all; });
  for (const std::string& glob : unmatched) tell({fmt::format("'{}' matches no part", glob)});
  // The first selection would otherwise wait for these.
  post(slow, [&all](const Stop& own) {
    for (std::size_t source = 0; source < all.sources().size() && !own.stop_requested(); ++source) {
      static_cast<void>(all.layoutOf(source).tree());
    }
  });
}

PartSet ReviewSession::State::partsOf(const Target& target, const Stop& stop) {
  const PartIndex& all = parts();
  if (std::holds_alternative<TheSelection>(target)) return history.marks().selected;
  if (const auto* item = std::get_if<Item>(&target)) return *item < all.size() ? all.partsOf(*item) : PartSet{};
  if (const auto* set = std::get_if<PartSet>(&target)) return *set & all.all();
  if (const auto* query = std::get_if<Query>(&target)) return gangway::search(all, *query, stop).parts;
  if (const auto* best = std::get_if<BestOf>(&target)) return bestOf(all, best->query, stop);
  if (const auto* part = std::get_if<PartWithId>(&target)) {
    PartSet one;
    if (const std::optional<Item> row = all.find(part->id)) one.add(*row);
    return one;
  }
  if (const auto* named = std::get_if<SetNamed>(&target)) {
    const ViewsFile views = readViews(viewsFile);
    const SavedSet* set = views.findSet(named->name);
    if (set == nullptr) throw FileError(viewsFile, fmt::format("it has no set named '{}'", named->name), "save one");
    std::vector<std::string> missing;
    PartSet members = gangway::partsOf(all, *set, missing, stop);
    if (!missing.empty()) tell({fmt::format("In the set '{}', {}", set->name, describeGone(missing))});
    return members;
  }
  return all.all();
}

void ReviewSession::State::publish(const Mailbox::Letter& also) {
  auto made = std::make_shared<const Review>(reviewOf(parts(), history.marks()));
  mailbox.send(
      [this, made, copy = history.marks(), undoes = history.canUndo(), redoes = history.canRedo(), also]() mutable {
        marks = std::move(copy);
        canUndo = undoes;
        canRedo = redoes;
        looks = made;
        if (also) also();
        refreshReview();
      });
}

void ReviewSession::State::commit(Marks next, const Mailbox::Letter& also) {
  if (next == history.marks() && !also) return;
  history.change(std::move(next));
  publish(also);
}

void ReviewSession::State::publishViews(ViewsFile views) {
  mailbox.send([this, shared = std::make_shared<const ViewsFile>(std::move(views))] { saved = shared; });
}

void ReviewSession::State::edit(Target target, std::function<void(Marks&, const PartSet&)> change) {
  post(editor, [this, target = std::move(target), change = std::move(change)](const Stop& stop) {
    Marks next = history.marks();
    change(next, partsOf(target, stop));
    commit(std::move(next));
  });
}

void ReviewSession::State::editViews(std::function<void(ViewsFile&)> change) {
  post(
      editor,
      [this, change = std::move(change)](const Stop& /*stop*/) { publishViews(updateViews(viewsFile, change)); }, true);
}

ReviewSession::ReviewSession(const Store& store, Options options) {
  const ReviewRequest request = std::move(options.request);
  state_ = std::make_unique<State>(store, std::move(options));
  State& own = *state_;
  own.refreshReview();
  setSections({request.sections});
  own.post(own.editor, [&own](const Stop& /*stop*/) { own.publishViews(readViews(own.viewsFile)); });
  own.post(own.editor, [&own, request](const Stop& /*stop*/) { own.load(request, own.closing.get_token()); });
}

ReviewSession::~ReviewSession() {
  state_->mailbox.waitForWriters();
  // The other workers may be waiting for the index, so the job that loads it must fail rather than be dropped.
  state_->closing.request_stop();
  state_->loading.wait();
  state_->lastSearch.request_stop();
  state_->lastHover.request_stop();
}

bool ReviewSession::poll() {
  const std::vector<Mailbox::Letter> letters = state_->mailbox.take();
  for (const Mailbox::Letter& letter : letters) letter();
  return !letters.empty();
}

bool ReviewSession::busy() const { return state_->mailbox.busy(); }

void ReviewSession::finish() {
  while (busy()) {
    state_->mailbox.wait();
    poll();
  }
}

std::vector<Notice> ReviewSession::takeNotices() { return std::exchange(state_->notices, {}); }
const std::shared_ptr<const Review>& ReviewSession::review() const { return state_->review; }
const PartIndex* ReviewSession::index() const { return state_->index; }
double ReviewSession::loadedShare() const { return state_->loadedShare; }
const Marks& ReviewSession::marks() const { return state_->marks; }
const std::shared_ptr<const SearchResult>& ReviewSession::found() const { return state_->found; }
bool ReviewSession::searching() const { return state_->searching; }
bool ReviewSession::canUndo() const { return state_->canUndo; }
bool ReviewSession::canRedo() const { return state_->canRedo; }
const Sections& ReviewSession::sections() const { return state_->sections; }
std::vector<Measurement>& ReviewSession::measurements() { return state_->measurements; }
LengthUnit ReviewSession::unit() const { return state_->unit; }
void ReviewSession::setUnit(LengthUnit unit) { state_->unit = unit; }
const std::vector<std::string>& ReviewSession::gone() const { return state_->gone; }
const ViewsFile& ReviewSession::saved() const { return *state_->saved; }

void ReviewSession::search(Query query) {
  State& own = *state_;
  std::exchange(own.lastSearch, {}).request_stop();
  own.searching = !query.text.empty();
  if (!own.searching) {
    own.found = nullptr;
    return;
  }
  own.post(own.finder, [&own, query = std::move(query), stop = own.lastSearch.get_token()](const Stop& /*stop*/) {
    const auto hand = [&](std::shared_ptr<const SearchResult> result) {
      own.mailbox.send([&own, stop, result = std::move(result)] {
        if (stop.stop_requested()) return;
        own.found = result;
        own.searching = result && !result->complete;
      });
    };
    const auto handResult = [&](SearchResult result) { hand(std::make_shared<const SearchResult>(std::move(result))); };
    try {
      handResult(gangway::search(own.parts(), query, stop, handResult));
    } catch (...) {
      hand(nullptr);
      throw;
    }
  });
}

void ReviewSession::describe(Item item, Then<Part> then) {
  State& own = *state_;
  own.post(own.editor, [&own, item, then = std::move(then)](const Stop& /*stop*/) {
    own.answer(then, own.parts().describe(item));
  });
}

void ReviewSession::listProperties(Then<std::vector<std::string>> then) {
  State& own = *state_;
  own.post(own.slow,
           [&own, then = std::move(then)](const Stop& stop) { own.answer(then, propertyKeys(own.parts(), stop)); });
}

void ReviewSession::boundsOf(Target target, Then<Box> then) {
  State& own = *state_;
  own.post(own.editor, [&own, target = std::move(target), then = std::move(then)](const Stop& stop) {
    own.answer(then, own.parts().boundsOf(own.partsOf(target, stop)));
  });
}

void ReviewSession::select(Target target, Selecting how) {
  state_->edit(std::move(target), [how](Marks& marks, const PartSet& parts) {
    if (how == Selecting::kReplace) marks.selected = {};
    if (how == Selecting::kRemove || (how == Selecting::kToggle && (parts - marks.selected).empty())) {
      marks.selected -= parts;
    } else {
      marks.selected |= parts;
    }
  });
}

void ReviewSession::hide(Target target) { state_->edit(std::move(target), &Marks::hide); }
void ReviewSession::ghost(Target target) { state_->edit(std::move(target), &Marks::ghost); }
void ReviewSession::show(Target target) { state_->edit(std::move(target), &Marks::show); }

void ReviewSession::isolate(Target target, Visibility rest) {
  state_->edit(std::move(target), [&own = *state_, rest](Marks& marks, const PartSet& parts) {
    if (!parts.empty()) marks.isolate(own.parts(), parts, rest);
  });
}

void ReviewSession::recolour(Target target, std::optional<Colour> colour) {
  state_->edit(std::move(target), [colour](Marks& marks, const PartSet& parts) { marks.recolour(parts, colour); });
}

void ReviewSession::colourBy(ColourScheme scheme) {
  State& own = *state_;
  own.post(own.editor, [&own, scheme = std::move(scheme)](const Stop& stop) {
    Marks next = own.history.marks();
    if (next.legend && next.legend->scheme == scheme) return;
    next.legend = legendOf(own.parts(), scheme, stop);
    own.commit(std::move(next));
  });
}

void ReviewSession::undo() {
  state_->post(state_->editor, [&own = *state_](const Stop& /*stop*/) {
    if (own.history.undo()) own.publish();
  });
}

void ReviewSession::redo() {
  state_->post(state_->editor, [&own = *state_](const Stop& /*stop*/) {
    if (own.history.redo()) own.publish();
  });
}

bool ReviewSession::setSections(Sections sections) {
  const std::vector<glm::dvec4> planes = sections.all();
  const auto isPlane = [](const glm::dvec4& plane) {
    return std::isnormal(glm::length(glm::dvec3(plane))) && std::isfinite(plane.w);
  };
  if (planes.size() > kMaxSections || !std::ranges::all_of(planes, isPlane)) return false;
  if (sections == state_->sections) return true;
  for (glm::dvec4& plane : sections.planes) {
    if (const double length = glm::length(glm::dvec3(plane)); std::abs(length - 1) > 1e-12) plane /= length;
  }
  state_->sections = std::move(sections);
  state_->refreshReview();
  return true;
}

void ReviewSession::pick(const Sight& sight, Then<std::optional<Hit>> then) {
  State& own = *state_;
  own.post(own.picker, [&own, sight, review = own.review, then = std::move(then)](const Stop& stop) {
    own.answer(then, gangway::pick(own.pickNodes, *review, sight, stop));
  });
}

void ReviewSession::snap(const Sight& sight, Then<std::optional<Hit>> then) {
  State& own = *state_;
  own.post(own.picker, [&own, sight, review = own.review, then = std::move(then)](const Stop& stop) {
    own.answer(then, gangway::snap(own.pickNodes, *review, sight, stop));
  });
}

void ReviewSession::hover(const Sight& sight, Then<std::optional<Hit>> then) {
  State& own = *state_;
  std::exchange(own.lastHover, {}).request_stop();
  own.post(own.picker,
           [&own, sight, review = own.review, then = std::move(then), stop = own.lastHover.get_token()](
               const Stop& /*stop*/) { own.answer(then, gangway::snap(own.pickNodes, *review, sight, stop)); });
}

void ReviewSession::chooseEye(std::vector<glm::dvec3> eyes, const Box& bounds, Then<std::size_t> then) {
  State& own = *state_;
  own.post(own.picker,
           [&own, eyes = std::move(eyes), bounds, review = own.review, then = std::move(then)](const Stop& stop) {
             own.answer(then, clearestOf(own.pickNodes, *review, eyes, bounds, stop));
           });
}

void ReviewSession::measurePoint(const Hit& at) {
  state_->measurements.push_back({Measurement::Kind::kPoint, at.point, at.point, {{.id = at.part}}});
}

void ReviewSession::measureDistance(const Hit& from, const Hit& to) {
  state_->measurements.push_back(
      {Measurement::Kind::kDistance, from.point, to.point, {{.id = from.part}, {.id = to.part}}});
}

void ReviewSession::measureClearance(PartId from, PartId to) {
  State& own = *state_;
  own.post(own.slow, [&own, from, to](const Stop& stop) {
    const PartIndex& all = own.parts();
    const std::optional<Item> first = all.find(from);
    const std::optional<Item> second = all.find(to);
    if (!first || !second || from == to) throw std::runtime_error("a clearance needs two different parts");
    NodeCache nodes(own.store, kNodeCacheBytes);
    const std::optional<Segment> gap = clearanceBetween(nodes, all, *first, *second, stop);
    if (!gap) throw std::runtime_error("one of the two parts has no surface to measure from");
    const Measurement made{Measurement::Kind::kClearance,
                           gap->from,
                           gap->to,
                           {{.path = all.pathOf(*first), .id = from}, {.path = all.pathOf(*second), .id = to}}};
    own.mailbox.send([&own, made] { own.measurements.push_back(made); });
  });
}

Walker ReviewSession::walk(const Walker& walker, const Stride& stride) {
  State& own = *state_;
  const Walker next = stepped(walker, stride, *own.around);
  if (own.gathering || (own.gatheredFor == own.review && glm::distance(next.feet, own.gatheredAt) < kRegatherMetres)) {
    return {next.feet, next.fallMetresPerSecond, next.settled && !own.gathering};
  }
  own.gathering = true;
  own.gatheredAt = next.feet;
  own.gatheredFor = own.review;
  own.post(own.scout, [&own, review = own.review, box = surroundingsFor(next)](const Stop& stop) {
    const auto hand = [&own](Surroundings gathered) {
      own.mailbox.send([&own, shared = std::make_shared<const Surroundings>(std::move(gathered))] {
        own.around = shared;
        own.gathering = false;
      });
    };
    try {
      hand(gatherSurroundings(own.walkNodes, *review, box, stop));
    } catch (const FileError&) {
      // The walker keeps its height, and can leave the damaged place.
      hand({box, box.max.z});
      throw;
    }
  });
  return {next.feet, next.fallMetresPerSecond, false};
}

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
