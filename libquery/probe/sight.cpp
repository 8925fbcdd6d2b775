#include "libquery/probe/sight.h"

namespace gangway::query {

Sight sightThrough(const Camera& camera, glm::ivec2 sizePixels, glm::dvec2 pixel, double snapPixels) {
  const SightLine line = sightLine(camera, sizePixels, {pixel.x, sizePixels.y - pixel.y});
  const double nearMetres = camera.orthographic() ? 0 : kNearMetres;
  const auto radiusAt = [&](double depth) { return heightAtDepth(camera, depth) * snapPixels / sizePixels.y; };
  return {line.origin + line.step * nearMetres, glm::normalize(line.step), radiusAt(nearMetres),
          (radiusAt(1) - radiusAt(0)) / glm::length(line.step)};
}

}  // namespace gangway::query
