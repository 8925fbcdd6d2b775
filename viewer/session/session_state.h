#pragma once

#include <atomic>
#include <future>

#include "libbase/cancel.h"
#include "libquery/parts/items.h"
#include "libquery/parts/review_request.h"
#include "libquery/probe/surroundings.h"
#include "viewer/session/mailbox.h"
#include "viewer/session/marks/mark_history.h"
#include "viewer/session/session.h"
#include "viewer/session/worker.h"

namespace gangway::viewer::inline session {

/// What the files that define ReviewSession share. Nothing else includes this.
struct ReviewSession::State {
  static constexpr std::size_t kNodeCacheBytes = std::size_t{24} << 20;

  State(const Store& opened, Options options)
      : store(opened),
        executor(*options.executor),
        viewsFile(options.viewsFile.empty() ? viewsFileOf(opened.path()) : options.viewsFile),
        mailbox(std::move(options.wake)),
        looks(options.start ? options.start : std::make_shared<const query::Review>(query::reviewOf(opened, {}))),
        pickNodes(opened, kNodeCacheBytes),
        walkNodes(opened, query::kWalkingCacheBytes, query::kWalkingErrorMetres) {}

  // Any thread may call these.

  void post(Worker& worker, Worker::Job job, bool writes = false) {
    mailbox.jobBegun(writes);
    worker.post([this, job = std::move(job), writes](const std::stop_token& stop) {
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
  void publishClashes(ClashList list);
  /// Waits for it, and throws what kept it from loading.
  [[nodiscard]] const query::PartIndex& parts() const { return *std::shared_future(loading).get(); }

  // These run on the editor.

  void load(const query::ReviewRequest& request, const std::stop_token& stop);
  [[nodiscard]] query::PartSet partsOf(const Target& target, const std::stop_token& stop);
  /// Hands over the history's marks, and calls `also` in the same poll.
  void publish(const Mailbox::Letter& also = {});
  void commit(Marks marks, const Mailbox::Letter& also = {});
  void publishViews(ViewsFile views);
  /// The same after a change of this session's own, which can be undone if it made a step after `earlierStep`.
  void publishChange(ViewsFile views, std::uint64_t earlierStep);
  /// `change` returns what it brought back from the history.
  void recoverViews(const std::function<std::vector<Former>(ViewsFile&)>& change);
  void show(SavedView view, const query::ReviewRequest& more, const Then<SavedView>& then, const std::stop_token& stop);

  // These run on the caller's thread.

  void edit(Target target, std::function<void(Marks&, const query::PartSet&)> change);
  void editViews(std::function<void(ViewsFile&)> change);
  void exportWith(std::function<BcfReport()> write);
  /// All of the review but its marks.
  [[nodiscard]] SavedView viewFrom(const Camera& camera) const {
    return {.camera = camera, .sections = sections, .measurements = measurements, .unit = unit};
  }
  void refreshReview() { review = std::make_shared<const query::Review>(looks->withSections(sections.all())); }

  const Store& store;
  Executor& executor;
  const std::filesystem::path viewsFile;
  Mailbox mailbox;
  std::promise<std::unique_ptr<const query::PartIndex>> loaded;
  const std::shared_future<std::unique_ptr<const query::PartIndex>> loading = loaded.get_future().share();
  /// Set before `loaded` is.
  std::unique_ptr<const query::Items> items;
  std::atomic<double> loadedShare = 0;
  std::stop_source closing;

  // The caller's thread alone uses these.
  const query::PartIndex* index = nullptr;
  Marks marks;
  bool canUndo = false;
  bool canRedo = false;
  std::shared_ptr<const query::Review> looks;
  Sections sections;
  std::shared_ptr<const query::Review> review;
  std::vector<Measurement> measurements;
  LengthUnit unit = LengthUnit::kMetres;
  std::shared_ptr<const ViewsFile> saved = std::make_shared<const ViewsFile>();
  query::Missing missing;
  std::vector<Notice> notices;
  std::shared_ptr<const query::SearchResult> found;
  bool searching = false;
  std::stop_source lastSearch;
  std::stop_source lastHover;
  std::shared_ptr<const ClashList> clashes;
  std::optional<double> testedShare;
  std::stop_source lastTest;
  /// Of the clash that was last shown.
  std::optional<Measurement> clashPlace;
  std::shared_ptr<const query::Surroundings> around = std::make_shared<const query::Surroundings>();
  bool gathering = false;
  glm::dvec3 gatheredAt{0};
  std::shared_ptr<const query::Review> gatheredFor;

  // Each of these belongs to one worker.
  MarkHistory history;
  /// The steps of the views file's history that were made since the marks last changed.
  std::vector<std::uint64_t> viewSteps;
  query::NodeCache pickNodes;
  query::NodeCache walkNodes;

  // A worker for each kind of wait, so that a long search delays no click. They are joined from the last to the first.
  Worker tester{executor, Pace::kAfterFrames};
  Worker slow{executor, Pace::kAfterFrames};
  Worker finder{executor, Pace::kAfterFrames};
  Worker picker{executor, Pace::kPrompt};
  Worker scout{executor, Pace::kPrompt};
  Worker editor{executor, Pace::kAfterFrames};
};

}  // namespace gangway::viewer::inline session
