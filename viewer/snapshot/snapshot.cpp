#include "viewer/snapshot/snapshot.h"

#include "libquery/looks/review.h"
#include "librender/gl/context.h"
#include "librender/renderer.h"
#include "viewer/snapshot/annotate.h"

namespace gangway::viewer {
namespace {

/// BCF asks for no side longer than 1,500 pixels.
constexpr glm::ivec2 kSizePixels{1200, 800};
/// A viewer's own budget is in use beside it.
constexpr std::uint64_t kMemoryBytes = std::uint64_t{256} << 20;

struct Studio {
  explicit Studio(const Store& store) : renderer(store, *context, {.memoryBytes = kMemoryBytes}) {}

  std::unique_ptr<render::gl::GlContext> context = render::gl::createHeadlessContext();
  render::Renderer renderer;
};

}  // namespace

Photographer windowlessPhotographer(const Store& store) {
  return [&store, studio = std::shared_ptr<Studio>()](const SavedView& view, const query::Review& review) mutable {
    if (!studio) studio = std::make_shared<Studio>(store);
    studio->renderer.drawStill(
        {.camera = view.camera, .sizePixels = kSizePixels, .review = std::make_shared<query::Review>(review)});
    ColourImage image = studio->renderer.readColour();
    drawMeasurements(image, view.camera, view.measurements, view.unit);
    return encodePng(image);
  };
}

}  // namespace gangway::viewer
