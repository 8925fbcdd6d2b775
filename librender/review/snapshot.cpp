#include "librender/review/snapshot.h"

#include "librender/gl/context.h"
#include "librender/renderer.h"
#include "librender/review/annotate.h"
#include "librender/select/review.h"

namespace gangway {
namespace {

/// BCF asks for no side longer than 1,500 pixels.
constexpr glm::ivec2 kSizePixels{1200, 800};
/// A viewer's own budget is in use beside it.
constexpr std::uint64_t kMemoryBytes = std::uint64_t{256} << 20;

}  // namespace

Snapshots::Snapshots(const Store& store) : store_(store) {}
Snapshots::~Snapshots() = default;

std::string Snapshots::operator()(const SavedView& view, const Review& review) {
  if (!context_) context_ = createHeadlessContext();
  if (!renderer_) renderer_ = std::make_unique<Renderer>(store_, *context_, RenderOptions{.memoryBytes = kMemoryBytes});
  renderer_->drawStill({.camera = view.camera, .sizePixels = kSizePixels, .review = std::make_shared<Review>(review)});
  ColourImage image = renderer_->readColour();
  drawMeasurements(image, view.camera, view.measurements, view.unit);
  return encodePng(image);
}

}  // namespace gangway
