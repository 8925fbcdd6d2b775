#pragma once

#include <functional>
#include <memory>
#include <variant>

#include "libbase/executor.h"
#include "libquery/clash/clash_list.h"
#include "libquery/clash/track/clash_file.h"
#include "libquery/looks/review.h"
#include "libquery/parts/part_refs.h"
#include "libquery/parts/review_request.h"
#include "libquery/parts/search.h"
#include "libquery/probe/sight.h"
#include "libquery/probe/walk.h"
#include "viewer/session/bcf/bcf_views.h"
#include "viewer/session/marks/marks.h"

namespace gangway::viewer::inline session {

/// What a command acts on. It is worked out when the command's turn comes, after all that were given before it.
struct TheSelection {};
struct Everything {};
struct PartWithId {
  PartId id = 0;
};
/// All the parts of its item.
struct ItemOfPart {
  PartId id = 0;
};
struct SetNamed {
  std::string name;
};
/// As `bestOf`.
struct BestOf {
  Query query;
};
/// An Item stands for its whole subtree.
using Target = std::variant<TheSelection, Everything, query::Item, PartWithId, ItemOfPart, query::PartSet, Query,
                            BestOf, SetNamed>;

enum class Selecting { kReplace, kAdd, kRemove, kToggle };

/// An issue that is yet to be saved.
struct IssueDraft {
  /// Its words, its camera and its markup.
  SavedView view;
  /// If present, it is given the review's marks, on a worker, and makes the issue's of them.
  std::function<void(const query::PartIndex&, Marks&)> mark;
  /// A view that it is made from, and takes the place of.
  std::string replaces;
};

struct Notice {
  std::string text;
  bool failure = false;
};

using query::ClashList;

/// A design review of one store, without a window. Use it from one thread. No method but `finish` waits for the disk or
/// takes time in proportion to the model: workers do that, and `poll` hands over their results. Commands take effect in
/// the order given, even while the index is loading. A failure becomes a Notice, and its `then` is not called.
class ReviewSession {
 public:
  struct Options {
    /// The command line's GLOBs and sections.
    query::ReviewRequest request;
    /// What `review` returns until the index is loaded: the Review of `request`, if the caller has made it.
    std::shared_ptr<const query::Review> start;
    /// Empty for the one beside the store.
    std::filesystem::path viewsFile;
    /// Called from a worker's thread when there is something to poll.
    std::function<void()> wake;
    /// Runs the workers.
    Executor* executor = &threadExecutor();
  };
  /// Called within `poll`.
  template <class Result>
  using Then = std::function<void(const Result&)>;

  /// `store` must outlive it.
  ReviewSession(const Store& store, Options options);
  /// Drops unfinished work, except that it completes the writing of files.
  ~ReviewSession();

  /// Takes in finished work. True if there was any. What the getters return changes only here, or in their setters.
  bool poll();
  [[nodiscard]] bool busy() const;
  /// Polls until no work is left.
  void finish();
  [[nodiscard]] std::vector<Notice> takeNotices();

  /// For View::review. Never null, and the same pointer until something changes.
  [[nodiscard]] const std::shared_ptr<const query::Review>& review() const;
  /// Null until it is loaded.
  [[nodiscard]] const query::PartIndex* index() const;
  [[nodiscard]] double loadedShare() const;
  [[nodiscard]] const Marks& marks() const;

  // Finding

  /// Cancels the search before it. Empty text clears the result.
  void search(Query query);
  /// Null if there is none.
  [[nodiscard]] const std::shared_ptr<const query::SearchResult>& found() const;
  [[nodiscard]] bool searching() const;
  /// Every property's key, in order.
  void listProperties(Then<std::vector<std::string>> then);
  /// Empty if the target is.
  void boundsOf(Target target, Then<Box> then);
  /// Any other question. It runs on a worker once the index is loaded, and what it returns is called within `poll`. One
  /// that is not `lengthy` takes its turn among the commands.
  using Inquiry = std::function<std::function<void()>(const query::PartIndex&, const std::stop_token&)>;
  void inquire(Inquiry job, bool lengthy = false);

  // Selecting and seeing. All but `select` can be undone.

  /// An empty PartSet clears the selection.
  void select(Target target, Selecting how = Selecting::kReplace);
  void hide(Target target);
  void ghost(Target target);
  /// Everything{} shows all.
  void show(Target target);
  /// `rest` is kHidden or kGhost. An empty target changes nothing.
  void isolate(Target target, Visibility rest = Visibility::kHidden);
  void recolour(Target target, std::optional<Colour> colour);
  /// The legend arrives in `marks`.
  void colourBy(ColourScheme scheme);
  /// It also takes back the deleting or replacing of views and sets, until something else is done.
  void undo();
  void redo();
  [[nodiscard]] bool canUndo() const;
  [[nodiscard]] bool canRedo() const;

  /// Takes effect at once, so it can follow a handle. False, and no change, if they are more than kMaxSections planes,
  /// or a normal is zero.
  bool setSections(Sections sections);
  [[nodiscard]] const Sections& sections() const;

  // Full-detail geometry. What is hidden, ghosted or cut away is passed through.

  void pick(const query::Sight& sight, Then<std::optional<query::Hit>> then);
  /// As `pick`, but a visible corner or edge within the sight's cone comes first.
  void snap(const query::Sight& sight, Then<std::optional<query::Hit>> then);
  /// As `snap`, for a moving cursor: it cancels the one before it.
  void hover(const query::Sight& sight, Then<std::optional<query::Hit>> then);

  /// The one that has the clearest sight of `bounds`. If there is only one, `then` is called at once.
  void chooseCamera(std::vector<Camera> cameras, const Box& bounds, Then<Camera> then);
  /// These add to `measurements`. The first two do so at once.
  void measurePoint(const query::Hit& at);
  void measureDistance(const query::Hit& from, const query::Hit& to);
  /// With `byItem` it is between the two parts' items, unless those are one.
  void measureClearance(PartId from, PartId to, bool byItem = false);
  /// The caller may erase from it.
  [[nodiscard]] std::vector<Measurement>& measurements();
  [[nodiscard]] LengthUnit unit() const;
  void setUnit(LengthUnit unit);

  /// One frame's walking. It reads ahead, and the walker waits if the disk falls behind.
  [[nodiscard]] query::Walker walk(const query::Walker& walker, const query::Stride& stride);

  // Clashes

  /// Null until a run has been loaded or made.
  [[nodiscard]] const std::shared_ptr<const ClashList>& clashes() const;
  /// Loads the last tracked run, if there is one.
  void loadClashes();
  /// Stops the test before it. Tracking is refused if other tests are tracked.
  void testClashes(query::ClashTest test, bool track);
  void stopClashTest();
  /// Absent unless a test is running.
  [[nodiscard]] std::optional<double> testedShare() const;
  /// Colours its items, ghosts the rest, and marks its place with a measurement.
  void showClash(query::Clash clash);
  void decideClashes(std::vector<std::uint64_t> ids, query::ClashDecision decision);

  // Keeping and sharing

  [[nodiscard]] const ViewsFile& saved() const;
  /// With the sections and measurements that it has now. It replaces any view of that name.
  void saveView(std::string name, std::string note, const Camera& camera);
  /// Saves it with the present sections and measurements, and gives `then` its name, which has a number if it was
  /// taken. If a view has its GUID, as that of a clash which was raised before, nothing is added.
  void raiseIssue(IssueDraft draft, Then<std::string> then = {});
  /// Keeps a view that was made elsewhere, and gives `then` its name, which has a number if it was taken.
  void addView(SavedView view, Then<std::string> then);
  /// It can be undone. The other views of its BCF topic get its issue and its note.
  void changeView(std::string name, std::function<void(SavedView&)> change);
  /// Makes that change to a view's markup, and keeps what others have drawn. With a camera, the view is first made to
  /// show what the review does, and added if there is none.
  void markUp(std::string name, Markup before, Markup after, const std::optional<Camera>& camera);
  /// Restores all but the camera, which `then` is to take, and adds what `more` asks for. Its measurements are taken
  /// again. A Notice names the parts that are gone or in doubt.
  void restoreView(std::string name, Then<SavedView> then, query::ReviewRequest more = {});
  /// The present review as a view that has no name and is not saved. It has evidence, so it suits a later store.
  void capture(const Camera& camera, Then<SavedView> then);
  /// Restores such a view as `restoreView` does.
  void apply(SavedView view, Then<SavedView> then = {});
  /// What the view that was last restored names, and the store no longer has. Saving a view clears it.
  [[nodiscard]] const query::Missing& missing() const;
  void renameView(std::string name, std::string newName);
  void removeView(std::string name);
  /// A Query that names no other set is kept as a query, and anything else as the parts that it has now.
  void saveSet(std::string name, Target target);
  void removeSet(std::string name);
  /// One of `saved().history`.
  void bringBack(const Former& former);
  /// Writes the views named, or all if none is. It draws their snapshots itself, in a GL context of its own.
  void exportBcf(std::filesystem::path file, Photographer photographer, std::vector<std::string> names = {},
                 std::optional<BcfVersion> version = {});
  /// The same as a web page.
  void exportRecord(std::filesystem::path file, Photographer photographer, std::vector<std::string> names = {});
  void importBcf(std::filesystem::path file);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace gangway::viewer::inline session
