#include "viewer/web/webgl/back_end.h"

#include <algorithm>

#include "viewer/web/webgl/walk.h"

namespace gangway::viewer::web::webgl {
namespace {

class WebGlBackEnd final : public render::BackEnd, public render::Output {
 public:
  WebGlBackEnd(const Grid& grid, std::optional<Device>& device) : grid_(grid), device_(device) {}

  [[nodiscard]] render::Traits traits() const override {
    return {.keeping = {.inGraphicsMemory = false, .packed = true}};
  }
  void attach(render::PagedTree& tree) override { tree_ = &tree; }
  void submit(render::Frame& /*frame*/, const paging::MotionPredictor& /*motion*/,
              const render::SelectCut& /*select*/) override {}
  void discard() override {}

  /// It draws as it culls.
  render::Seen cull(render::Frame& frame, render::Patience /*patience*/) override {
    tree_->collect();
    frame.repeated = repeats(frame);
    if (!frame.repeated) paint(frame.drawn);
    lastFrame_ = frame.number;
    neededEvictions_ = tree_->pager().neededEvictions();

    frame.triangles = triangles_;
    frame.objects = findings_.objects + standIns_.size();
    frame.errorPixels = findings_.errorPixels;
    for (const paging::Wish& wish : standIns_) frame.errorPixels = std::max(frame.errorPixels, wish.priority);
    render::Seen seen{.needed = standIns_, .expected = findings_.nearlyCoarse};
    seen.needed.insert(seen.needed.end(), findings_.refined.begin(), findings_.refined.end());
    return seen;
  }
  void draw(render::Frame& /*frame*/) override {}

  [[nodiscard]] const render::Output& output() const override { return *this; }

  [[nodiscard]] ColourImage readColour() const override { return device_->canvas.readColour(); }
  [[nodiscard]] DepthImage readDepth() const override { return metresIn({{0, 0}, shown_.sizePixels - 1}); }
  [[nodiscard]] std::optional<glm::dvec3> pointAt(glm::ivec2 pixel) const override {
    if (!device_ || render::PixelRect{pixel, pixel}.within({{0, 0}, shown_.sizePixels - 1}).empty()) return {};
    const float depthMetres = metresIn({pixel, pixel}).pixels[0];
    if (depthMetres == 0) return {};
    return render::pointOf(shown_, pixel, depthMetres);
  }

 private:
  /// The nodes that were found stay in memory only while every plan is made from them.
  [[nodiscard]] bool repeats(const render::Frame& frame) const {
    return frame.number == lastFrame_ + 1 && frame.drawn == shown_ && device_->canvas.begun() &&
           tree_->pager().neededEvictions() == neededEvictions_ &&
           std::ranges::none_of(standIns_, [](const paging::Wish& wish) { return wish.node->below != nullptr; });
  }

  void paint(const render::View& view) {
    shown_ = view;
    device_->canvas.begin(view.sizePixels);
    render::OpenCut cut(tree_->selector(), view);
    Walk walk(cut, grid_, device_->canvas, device_->painter);
    if (paging::Page* root = tree_->pager().root().get()) walk.draw(*root, sightings_);
    sightings_ = std::move(walk.sightings);
    findings_ = std::move(walk.findings);
    standIns_ = std::move(walk.standIns);
    triangles_ = walk.triangles;
  }

  [[nodiscard]] DepthImage metresIn(const render::PixelRect& pixels) const {
    DepthImage image = device_->canvas.readFarthest(pixels, 1);
    for (float& depth : image.pixels) depth = depth > 0 && depth < 1 ? static_cast<float>(kNearMetres) / depth : 0;
    return image;
  }

  Grid grid_;
  std::optional<Device>& device_;
  render::PagedTree* tree_ = nullptr;

  // Of the last frame.
  render::View shown_;
  Sightings sightings_;
  render::Findings findings_;
  std::vector<paging::Wish> standIns_;
  std::uint64_t triangles_ = 0;
  std::uint64_t lastFrame_ = 0;
  std::uint64_t neededEvictions_ = 0;
};

}  // namespace

bool canDraw(const render::View& view) {
  return !view.polish.any() && (!view.review || view.review->sections().empty());
}

std::unique_ptr<render::BackEnd> createBackEnd(const Grid& grid, std::optional<Device>& device) {
  return std::make_unique<WebGlBackEnd>(grid, device);
}

}  // namespace gangway::viewer::web::webgl
