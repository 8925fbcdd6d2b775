#pragma once

#include <memory>
#include <set>

#include "formats/store/stale_dates.h"
#include "libquery/parts/review_request.h"
#include "libquery/parts/storeys.h"
#include "viewer/desktop/workspace/frame_loop.h"
#include "viewer/desktop/workspace/messages.h"
#include "viewer/desktop/workspace/viewer_options.h"
#include "viewer/session/control/path_player.h"
#include "viewer/session/control/pilot.h"
#include "viewer/session/control/viewpoints.h"
#include "viewer/session/session.h"
#include "viewer/session/tools/markup_tool.h"
#include "viewer/session/tools/measure_tool.h"
#include "viewer/session/tools/selection.h"

namespace gangway::viewer::inline session {
class Comparison;
}

namespace gangway::viewer::desktop {

class Plan;

/// One open store, and all that the user is doing with it. It knows no widget.
class Workspace {
 public:
  struct Setup {
    std::shared_ptr<const Store> store;
    /// Empty for the one beside the store.
    std::filesystem::path viewsFile;
    Opening opening;
    glm::ivec2 picturePixels;
    /// Called from another thread when `advance` has something to take in.
    std::function<void()> wake;
  };

  /// `options`, `context` and `sink` must outlive it. Throws FileError if the store's root is damaged.
  Workspace(const Setup& setup, const ViewerOptions& options, render::gl::GlContext& context, Messages& sink);
  ~Workspace();

  /// Lets time pass with these keys held: moves the camera, and takes in the session's work.
  void advance(const std::set<Motion>& motions);
  /// Draws what is due. True if the picture or the plan has changed.
  bool draw();
  /// When those two will have more to do. Empty at rest.
  [[nodiscard]] std::optional<double> dueSeconds() const;
  /// Whether the session has been at work for long enough that the user should be told.
  [[nodiscard]] bool keepsWaiting() const;
  /// Waits until the part tree is loaded and the plan is drawn.
  void warmUp();

  [[nodiscard]] const Store& store() const { return *store_; }
  /// Null if it is switched off, or the budget has no room for it.
  [[nodiscard]] const Plan* plan() const { return planShown ? plan_.get() : nullptr; }
  /// The view of the picture on the screen, which may be a few frames behind the pilot's.
  [[nodiscard]] const render::View& shownView() const { return frames.shown() ? frames.shown()->view : view; }
  /// What the mouse and the marks work in: that view, or in stereo the left eye's half of it.
  [[nodiscard]] render::View workingView() const;
  /// The opaque surface that the picture shows there.
  [[nodiscard]] std::optional<glm::dvec3> pointAt(const Cursor& cursor) const;
  /// The middle of the selection, or else of what is being looked at.
  [[nodiscard]] glm::dvec3 focus() const;
  /// The bounds of what is neither hidden nor cut away by a plane that is square to an axis.
  [[nodiscard]] Box shownBounds() const;
  /// What the picture's colours mean, or null if they are the model's own.
  [[nodiscard]] std::shared_ptr<const Legend> legend() const;

  /// Stops a path that is playing, and glides there.
  void goTo(const Camera& camera);
  /// Looks along `direction`, or else the nearest way that is clear, from where the target fills the picture. If it is
  /// empty, all does.
  void zoomTo(Target target, std::optional<glm::dvec3> direction = {});
  /// The same, but if the target is empty the camera stays.
  void zoomToParts(Target target);
  /// The same for a box. With `around`, it is that which fills the picture.
  void frame(const Box& bounds, std::optional<glm::dvec3> direction, const Box& around = {});
  void restoreView(const std::string& name, const query::ReviewRequest& more = {});
  /// Saves it, with the markup that is in sight, and makes it the current view.
  void raiseIssue(IssueDraft draft);
  /// Says so if there is no room for them.
  void setSections(const Sections& sections);
  /// Begins to fill `storeys`, the first time.
  void findStoreys();
  /// Plays the path, until the user moves the camera.
  void play();
  void toggleRecording();
  void saveScreenshot();

 private:
  std::shared_ptr<const Store> store_;

 public:
  Messages& messages;
  /// The store to compare with after a reload, and the comparison that is shown now. Either may be null.
  std::shared_ptr<const Store> since;
  const std::unique_ptr<Comparison> comparison;
  render::Renderer renderer;
  FrameLoop frames;
  ReviewSession session;
  const StaleDates staleDates = readStaleDates(store());
  TrackedSelection selection;
  MeasureTool measure;
  /// What is to be drawn. Its camera and its review are kept up to date with the pilot and the session.
  render::View view;
  const Camera startCamera;
  Pilot pilot;
  PathPlayer player;
  bool planShown = true;
  int planSidePixels = 0;
  /// The saved view that was last restored or saved.
  std::string viewName;
  MarkupTool markup{session, viewName};
  std::optional<std::vector<query::Storey>> storeys;
  /// The surface under the cursor.
  std::optional<glm::dvec3> pointed;

 private:
  [[nodiscard]] Outlook outlook() const;
  void steer(const std::set<Motion>& motions, double seconds);
  void takeInWork();
  [[nodiscard]] const std::shared_ptr<const query::Review>& reviewToDraw() const;
  [[nodiscard]] bool planMayDraw() const;
  void save(std::string_view stem, std::string_view extension,
            const std::function<void(const std::filesystem::path&)>& write);

  std::filesystem::path outFolder_;
  std::unique_ptr<Plan> plan_;
  double advancedSeconds_;
  /// When the session was first seen to be busy, if it still is.
  std::optional<double> workingSinceSeconds_;
  /// Whether the last step moved the camera, and whether the next one may without any new event.
  bool moved_ = false;
  bool busy_ = false;
  /// What was last done to the camera, but for playing.
  Camera steered_;
  std::size_t toldMeasurements_ = 0;
  bool soughtStoreys_ = false;
};

}  // namespace gangway::viewer::desktop
