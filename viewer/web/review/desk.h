#pragma once

#include "libbase/caller_executor.h"
#include "viewer/session/control/viewpoints.h"
#include "viewer/session/session.h"
#include "viewer/session/tools/selection.h"
#include "viewer/web/core/host.h"
#include "viewer/web/core/values.h"

namespace gangway::viewer::web {

/// The review, and how the page sees the model. The page's panels share it.
class Desk {
 public:
  /// `store` must outlive it.
  explicit Desk(const Store& opened);

  /// Takes the camera and the picture's size, which come with every call.
  void follow(const Call& call);
  [[nodiscard]] Outlook outlook() const;
  /// Through the call's `pixel`, with its `reach`.
  [[nodiscard]] query::Sight sightOf(const Call& call) const;
  [[nodiscard]] glm::dvec3 focus() const;
  /// Only once it is loaded, as it is before any command.
  [[nodiscard]] const query::PartIndex& index() const { return *session.index(); }

  /// A link's camera is not overruled by what else it asks for.
  void goTo(const Camera& to);
  void frame(const Box& bounds);
  /// If the target is empty, the camera stays.
  void zoomTo(Target target);

  const Store& store;
  CallerExecutor executor;
  ReviewSession session;
  TrackedSelection selection{session};
  Camera camera;
  glm::ivec2 sizePixels{1, 1};
  /// The saved view that was last restored or saved.
  std::string viewName;
  /// Where the page is to go, once it has been told what it will see there.
  std::optional<Camera> goal;

 private:
  std::optional<glm::dvec3> middle_;
  bool staying_ = false;
};

/// What stands behind one panel of the page.
class Panel {
 public:
  virtual ~Panel() = default;

  /// It must outlive `commands`.
  virtual void addTo(Commands& commands) = 0;
  /// Called after each poll of the session.
  virtual void update() {}
  /// Sets its own keys of the page's state.
  virtual void describe(Json& state) = 0;
};

/// The rows of a long list that the page has in sight.
struct Window {
  std::size_t first = 0;
  std::size_t count = 0;

  void take(const Call& call) { *this = {call.get<std::size_t>("first"), call.get<std::size_t>("count")}; }
  /// `describe` is given each of those rows' numbers.
  [[nodiscard]] Json over(std::size_t total, const std::function<Json(std::size_t)>& describe) const;
};

/// As `gangway parts` and `gangway clash` print it. Throws if it is not.
[[nodiscard]] std::uint64_t idIn(const Call& call);

}  // namespace gangway::viewer::web
