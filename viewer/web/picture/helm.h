#pragma once

#include "libquery/probe/node_cache.h"
#include "viewer/session/control/pilot.h"
#include "viewer/web/core/host.h"
#include "viewer/web/core/looks_relay.h"

namespace gangway::viewer::web {

/// Moves the camera as the page's pointers and keys ask.
class Helm {
 public:
  /// `store` and `looks` must outlive it.
  Helm(const Store& store, const LooksReceiver& looks, const Camera& camera, Pilot::Pick pick);

  /// It must outlive `commands`.
  void addTo(Commands& commands);
  void advance(double seconds) { pilot.move(motions_, seconds); }
  /// Whether `advance` has anything to do.
  [[nodiscard]] bool underWay() const { return motions_.size() > motions_.count(Motion::kHurry) || pilot.underWay(); }

  Pilot pilot;

 private:
  [[nodiscard]] query::Walker walk(const query::Walker& walker, const query::Stride& stride);

  const Store& store_;
  const LooksReceiver& looks_;
  std::set<Motion> motions_;
  query::NodeCache nodes_;
  query::Surroundings around_;
  glm::dvec3 gatheredAt_{0};
  std::shared_ptr<const query::Review> gatheredFor_;
};

}  // namespace gangway::viewer::web
