#pragma once

#include <functional>
#include <optional>
#include <set>
#include <string_view>

#include "libbase/geometry/camera.h"
#include "libquery/probe/walk.h"
#include "viewer/session/control/input.h"

namespace gangway::viewer::inline session {

enum class Travel { kOrbit, kFly, kWalk };

[[nodiscard]] std::string_view nameOf(Travel travel);

/// Moves a camera as the mouse and the keys ask. It needs no window.
class Pilot {
 public:
  /// The surface that the picture shows under the cursor, if any.
  using Pick = std::function<std::optional<glm::dvec3>(const Cursor&)>;

  /// Takes a step through the model.
  using Walk = std::function<query::Walker(const query::Walker&, const query::Stride&)>;

  /// Speeds suit the size of `bounds`, which hold the bulk of the model. Without `walk`, nothing holds a walker up or
  /// back.
  Pilot(const Camera& camera, const Box& bounds, Pick pick, Walk walk = {});

  [[nodiscard]] const Camera& camera() const { return camera_; }
  void setCamera(const Camera& camera);
  /// Goes there over the next few moves, so that the user sees where it is. Any gesture ends the trip at once.
  void glideTo(const Camera& camera);
  /// Ends a glide at its goal.
  void arrive();
  /// Whether `move` has work to do even with no key held.
  [[nodiscard]] bool underWay() const { return glide_ || (travel_ == Travel::kWalk && !walker_.settled); }
  /// Only orbiting can be orthographic, so each of these may change the other.
  void setOrthographic(bool orthographic);
  [[nodiscard]] Travel travel() const { return travel_; }
  void setTravel(Travel travel);
  [[nodiscard]] double metresPerSecond() const;
  /// Each step up or down changes the speed by the same factor.
  void changeSpeed(double steps);
  /// Takes on the way of travel, the speed and the switches of another.
  void imitate(const Pilot& other);

  void handle(const Press& press);
  void handle(const Drag& drag);
  void handle(const DoubleClick& click);
  void handle(const Scroll& scroll);
  void move(const std::set<Motion>& motions, double seconds);

  bool gravity = true;
  bool collision = true;

 private:
  enum class Gesture { kLook, kOrbit, kPan };

  struct Glide {
    Camera from;
    Camera to;
    double seconds = 0;
    /// It sets a walker down, so the keys that began it do not end it.
    bool landing = false;
  };

  [[nodiscard]] glm::dvec3 pointUnder(const Cursor& cursor) const;
  void land();
  void stride(const glm::dvec3& metres, double seconds);

  Camera camera_;
  Pick pick_;
  Walk walk_;
  Box bounds_;
  double modelMetres_;
  std::optional<Glide> glide_;
  query::Walker walker_{.settled = true};
  /// No step has been taken since the camera was last put somewhere.
  bool placed_ = true;
  Travel travel_ = Travel::kOrbit;
  double speedSteps_ = 0;

  Gesture gesture_ = Gesture::kLook;
  Cursor cursor_{0, 0};
  /// What was under the cursor when the gesture began.
  glm::dvec3 anchor_{0, 0, 0};
};

}  // namespace gangway::viewer::inline session
