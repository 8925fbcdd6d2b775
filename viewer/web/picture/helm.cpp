#include "viewer/web/picture/helm.h"

#include "libbase/read_failure.h"
#include "libquery/probe/surroundings.h"
#include "viewer/session/control/viewpoints.h"
#include "viewer/session/tools/section_handles.h"
#include "viewer/web/core/values.h"

namespace gangway::viewer::web {

Helm::Helm(const Store& store, const LooksReceiver& looks, const Camera& camera, Pilot::Pick pick)
    : pilot(camera, store.manifest().bulkBounds(), std::move(pick),
            [this](const query::Walker& walker, const query::Stride& stride) { return walk(walker, stride); }),
      store_(store),
      looks_(looks),
      nodes_(store, query::kWalkingCacheBytes, query::kWalkingErrorMetres) {}

void Helm::addTo(Commands& commands) {
  commands["press"] = [this](const Call& call) {
    pilot.handle(Press{call.get<Button>("button"), call.get<Cursor>("cursor"), call.get<bool>("shift")});
  };
  commands["drag"] = [this](const Call& call) { pilot.handle(Drag{call.get<Cursor>("cursor")}); };
  commands["approach"] = [this](const Call& call) { pilot.handle(DoubleClick{call.get<Cursor>("cursor")}); };
  commands["scroll"] = [this](const Call& call) {
    pilot.handle(Scroll{call.get<double>("notches"), call.get<Cursor>("cursor")});
  };
  commands["hold"] = [this](const Call& call) { motions_ = call.get<std::set<Motion>>("motions"); };
  commands["travel"] = [this](const Call& call) { pilot.setTravel(call.get<Travel>("travel")); };
  commands["project"] = [this](const Call& call) { pilot.setOrthographic(call.get<bool>("orthographic")); };
  commands["glide"] = [this](const Call& call) { pilot.glideTo(call.get<Camera>("camera")); };
  commands["fit"] = [this](const Call& call) {
    pilot.arrive();
    const Box& model = store_.manifest().bulkBounds();
    const Outlook outlook{pilot.camera(), call.get<double>("aspect"), model, shownBoundsOf(*looks_.review(), model)};
    const auto direction = call.has("direction") ? std::optional(call.get<glm::dvec3>("direction")) : std::nullopt;
    if (!outlook.shown.empty()) pilot.glideTo(camerasToShow(outlook, {}, direction).front());
  };
}

query::Walker Helm::walk(const query::Walker& walker, const query::Stride& stride) {
  query::Walker next = query::stepped(walker, stride, around_);
  if (gatheredFor_ == looks_.review() && glm::distance(next.feet, gatheredAt_) < query::kRegatherMetres) return next;
  next.settled = false;
  const Box box = query::surroundingsFor(next);
  try {
    around_ = query::gatherSurroundings(nodes_, *looks_.review(), box);
  } catch (const NotYet&) {
    // The cache keeps what has been read, so each try gets farther.
    return next;
  } catch (const FileError&) {
    // The walker keeps its height, and can leave the place.
    around_ = {box, box.max.z};
  }
  gatheredAt_ = next.feet;
  gatheredFor_ = looks_.review();
  return next;
}

}  // namespace gangway::viewer::web
