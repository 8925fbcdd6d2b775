#include "viewer/snapshot/snapshot.h"

#include "libquery/looks/review.h"
#include "librender/renderer.h"
#include "viewer/snapshot/annotate.h"

namespace gangway::viewer {
namespace {

/// BCF asks for no side longer than 1,500 pixels.
constexpr glm::ivec2 kSizePixels{1200, 800};
/// A viewer's own budget is in use beside it.
constexpr std::uint64_t kMemoryBytes = std::uint64_t{256} << 20;

}  // namespace

Photographer windowlessPhotographer(const Store& store) {
  return [&store, renderer = std::shared_ptr<render::Renderer>()](const SavedView& view,
                                                                  const query::Review& review) mutable {
    if (!renderer)
      renderer = std::make_shared<render::Renderer>(store, render::RenderOptions{.memoryBytes = kMemoryBytes});
    renderer->drawStill(
        {.camera = view.camera, .sizePixels = kSizePixels, .review = std::make_shared<query::Review>(review)});
    ColourImage image = renderer->readColour();
    drawMeasurements(image, view.camera, view.measurements, view.unit);
    return encodePng(image);
  };
}

}  // namespace gangway::viewer
