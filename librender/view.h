#pragma once

#include <glm/vec2.hpp>
#include <memory>

#include "formats/camera.h"

namespace gangway {

class Review;

/// Nothing nearer to the eye, along the view axis, is drawn. There is no far plane.
constexpr double kNearMetres = 0.005;
/// The longest side that a picture may have.
constexpr int kMaxSidePixels = 8192;

/// Everything that decides what one frame shows.
struct View {
  Camera camera;
  glm::ivec2 sizePixels{1024, 1024};
  /// The largest error allowed on screen. 0 draws the source triangles.
  float errorPixels = 1;
  /// What is hidden or cut away. Null shows everything.
  std::shared_ptr<const Review> review;

  bool operator==(const View&) const = default;
};

}  // namespace gangway
