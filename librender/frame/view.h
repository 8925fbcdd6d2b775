#pragma once

#include <cstdint>
#include <glm/vec2.hpp>
#include <memory>
#include <optional>

#include "libbase/geometry/camera.h"

namespace gangway::query {
class Review;
}

namespace gangway::render::inline frame {

/// The longest side that a picture may have.
constexpr int kMaxSidePixels = 8192;

/// What is added to a picture while its view stays the same, over several frames. A moving frame has none of it.
struct Polish {
  bool ambientOcclusion = false;
  bool edges = false;
  bool antialiasing = false;

  [[nodiscard]] bool any() const { return ambientOcclusion || edges || antialiasing; }
  bool operator==(const Polish&) const = default;
};

/// Shows how the picture is made.
enum class Overlay : std::uint8_t {
  kNone,
  /// Colours nodes by their error: blue for the source triangles, then green, yellow and red.
  kLevels,
  /// Outlines the nodes that are drawn.
  kBoxes,
  /// Counts the surfaces sent for each pixel: white for none, and through yellow and red towards black.
  kDepthComplexity,
  /// Shows what culling rejected in red, through all that hides it.
  kRejected,
  /// With `cells`: outlines the viewpoint cells, the cull box and the depth meshes, and keeps to the cell at rest too.
  kCells,
};

enum class Eye : std::uint8_t { kLeft, kRight };

/// Everything that decides what one frame shows.
struct View {
  Camera camera;
  glm::ivec2 sizePixels{1024, 1024};
  /// The largest error allowed on screen. 0 draws the source triangles.
  float errorPixels = 1;
  /// What is hidden or cut away. Null shows everything.
  std::shared_ptr<const query::Review> review;
  Polish polish;
  Overlay overlay = Overlay::kNone;
  /// Levels are chosen and culled for this camera, and the result is seen from `camera`.
  std::optional<Camera> frozen;
  /// Moves the whole picture to the right and up, by moving the point where the view axis meets it.
  glm::vec2 shiftPixels{0};
  /// Set by the frame loop: which of the frames that polish a view at rest this is, from 1. Otherwise 0.
  int polishPass = 0;
  /// Set by the frame loop: above 0, the view is of two parallel eyes this far apart, each with a picture of
  /// `sizePixels`.
  double eyeDistanceMetres = 0;
  /// Set by the frame loop: which of the two is drawn. Levels are chosen and culled for both.
  std::optional<Eye> eye;

  /// The view that selection and culling work for.
  [[nodiscard]] View culling() const {
    View view = *this;
    view.camera = frozen.value_or(camera);
    view.frozen.reset();
    return view;
  }
  bool operator==(const View&) const = default;
};

/// Where the surface is that one eye's picture of `view` shows at a pixel and a depth.
[[nodiscard]] inline glm::dvec3 pointOf(const View& view, glm::ivec2 pixel, double depthMetres) {
  const SightLine line =
      sightLine(view.camera, view.sizePixels, glm::dvec2(pixel) + 0.5 - glm::dvec2(view.shiftPixels));
  const double aside = !view.eye ? 0 : view.eye == Eye::kLeft ? -0.5 : 0.5;
  return line.origin + line.step * depthMetres + axesOf(view.camera)[0] * (aside * view.eyeDistanceMetres);
}

}  // namespace gangway::render::inline frame
