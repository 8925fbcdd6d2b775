#pragma once

#include <optional>

#include "libbase/geometry/camera.h"
#include "viewer/desktop/gui/widgets.h"

namespace gangway::viewer::desktop {

/// Draws over the picture, at places in the model, in the current ImGui window. Nothing in the model hides it.
class Sketch {
 public:
  Sketch(const Camera& camera, const ui::Area& area) : camera_(camera), area_(area) {}

  [[nodiscard]] const Camera& camera() const { return camera_; }
  [[nodiscard]] const ui::Area& area() const { return area_; }
  /// In the window. Empty if it is behind the eye, or outside the picture.
  [[nodiscard]] std::optional<glm::vec2> placeOf(const glm::dvec3& point) const;
  /// The size of a pixel there.
  [[nodiscard]] double metresPerPixel(const glm::dvec3& point) const;

  /// A line has a dark rim, so that it shows on any colour.
  void line(const glm::dvec3& from, const glm::dvec3& to, ImU32 colour, float widthEms) const;
  /// With a `share` below a half, only the corners are drawn.
  void box(const Box& box, ImU32 colour, float widthEms, double share = 0.5) const;
  void dot(const glm::dvec3& point, ImU32 colour) const;
  /// Text on a dark plate, whose middle is at `middle` unless that would leave the picture.
  void tag(glm::vec2 middle, std::string_view words, ImU32 colour) const;

 private:
  [[nodiscard]] glm::vec2 inWindow(const glm::dvec3& point) const;

  Camera camera_;
  ui::Area area_;
};

}  // namespace gangway::viewer::desktop
