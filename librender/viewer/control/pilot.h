#pragma once

#include <functional>
#include <optional>
#include <string_view>

#include "formats/camera.h"
#include "librender/viewer/control/input.h"

namespace gangway {

enum class Travel { kOrbit, kFly, kWalk };

[[nodiscard]] std::string_view nameOf(Travel travel);

/// Moves a camera as the mouse and the keys ask. It needs no window.
class Pilot {
 public:
  /// The surface that the picture shows under the cursor, if any.
  using Pick = std::function<std::optional<glm::dvec3>(const Cursor&)>;

  /// Speeds suit the size of `bounds`.
  Pilot(const Camera& camera, const Box& bounds, Pick pick);

  [[nodiscard]] const Camera& camera() const { return camera_; }
  void setCamera(const Camera& camera) { camera_ = camera; }
  [[nodiscard]] Travel travel() const { return travel_; }
  void setTravel(Travel travel) { travel_ = travel; }
  [[nodiscard]] double metresPerSecond() const;
  /// Each step up or down changes the speed by the same factor.
  void changeSpeed(double steps);

  void handle(const Press& press);
  void handle(const Drag& drag);
  void handle(const DoubleClick& click);
  void handle(const Scroll& scroll);
  void move(const std::set<Motion>& motions, double seconds);

 private:
  enum class Gesture { kLook, kOrbit, kPan };

  [[nodiscard]] glm::dvec3 pointUnder(const Cursor& cursor) const;

  Camera camera_;
  Pick pick_;
  double modelMetres_;
  Travel travel_ = Travel::kOrbit;
  double speedSteps_ = 0;

  Gesture gesture_ = Gesture::kLook;
  Cursor cursor_{0, 0};
  /// What was under the cursor when the gesture began.
  glm::dvec3 anchor_{0, 0, 0};
};

}  // namespace gangway
