#include "viewer/web/picture/easel.h"

#include "libbase/stopwatch.h"
#include "librender/frame/either_back_end.h"
#include "librender/frame/window_image.h"
#include "librender/raster/raster_back_end.h"
#include "viewer/web/core/host.h"

// viewer/web/wasm/imports.js has these.
extern "C" {
/// Sends for what `hostLook` would look for. False until it is there.
bool hostSummon(std::uint64_t key, double offsetBytes, std::size_t sizeBytes, bool needed);
/// Makes a new context current. False if there is none, or with `onCardOnly` none but a software one.
bool hostOpenGl(bool onCardOnly);
void hostSizeGl(int width, int height);
bool hostLostGl();
void hostCloseGl();
}

namespace gangway::viewer::web {
namespace {

/// The driver gets a share of the budget, but no more than holds every level of a small model.
std::uint64_t ringBytesFor(const Manifest& manifest, std::uint64_t memoryBytes) {
  constexpr std::uint64_t kBytesPerTriangle = 128;
  constexpr std::uint64_t kLeastBytes = 4 << 20;
  return std::min(memoryBytes / 4, kLeastBytes + manifest.triangles() * kBytesPerTriangle);
}

/// Whether all but a few of the pixels of `a` that show the model have their like in `b`, within a pixel.
bool isMatched(const ColourImage& a, const ColourImage& b) {
  constexpr int kMostDifference = 16;
  const auto alike = [](Colour p, Colour q) {
    return std::max({std::abs(p.red - q.red), std::abs(p.green - q.green), std::abs(p.blue - q.blue)}) <=
           kMostDifference;
  };
  int covered = 0;
  int unmatched = 0;
  for (int y = 1; y < a.size.y - 1; ++y) {
    for (int x = 1; x < a.size.x - 1; ++x) {
      if (alike(a.at(x, y), kBackground)) continue;
      bool matched = false;
      for (int near = 0; near < 9; ++near)
        matched = matched || alike(a.at(x, y), b.at(x + near % 3 - 1, y + near / 3 - 1));
      ++covered;
      unmatched += matched ? 0 : 1;
    }
  }
  return unmatched <= 16 + covered / 10;
}

}  // namespace

Easel::Easel(const render::ModelAccess& model, Choice choice, std::uint64_t memoryBytes, bool loose)
    : bounds_(model.store.manifest().bulkBounds()),
      choice_(choice),
      ringBytes_(choice == Choice::kCpu ? 0 : ringBytesFor(model.store.manifest(), memoryBytes)) {
  if (choice != Choice::kCpu) openAt_ = Clock::now();
  std::unique_ptr<render::BackEnd> backEnd = render::createEitherBackEnd(
      render::raster::createRasterBackEnd(model, false), [this](const render::View& /*view*/) { return withWebGl_; },
      [this, grid = model.store.grid()] { return webgl::createBackEnd(grid, device_); });
  auto tree = std::make_unique<render::PagedTree>(model, backEnd->traits().keeping,
                                                  std::make_unique<render::MemoryKeeper>(), memoryBytes - ringBytes_);
  pager_ = &tree->pager();
  pager_->summonWith([loose](const NodesLink& link, bool needed) {
    if (loose) return hostSummon(link.key, 0, 0, needed);
    return link.place.sizeBytes == 0 ||
           hostSummon(0, static_cast<double>(link.place.offsetBytes), link.place.sizeBytes, needed);
  });
  loop_.use(std::move(backEnd), std::move(tree));
}

render::FrameReport Easel::drawWith(bool webGl, const render::View& view) {
  withWebGl_ = webGl;
  if (webGl) hostSizeGl(view.sizePixels.x, view.sizePixels.y);
  loop_.submit(view);
  return loop_.draw(render::Patience::kNone);
}

void Easel::examine() {
  if (bounds_.empty()) return;
  const render::View view{.camera = framing(bounds_, 1), .sizePixels = {128, 128}, .errorPixels = 1e9F};
  const auto pictureWith = [&](bool webGl) {
    drawWith(webGl, view);
    return loop_.backEnd().output().readColour();
  };
  const ColourImage wanted = pictureWith(false);
  const ColourImage drawn = pictureWith(true);
  if (!isMatched(wanted, drawn) || !isMatched(drawn, wanted)) throw webgl::Refusal("it drew a wrong picture");
}

void Easel::openContext() {
  openAt_.reset();
  if (!hostOpenGl(choice_ == Choice::kAuto)) return giveUpWebGl();
  device_.emplace(ringBytes_);
  if (choice_ == Choice::kAuto) examine();
}

void Easel::closeContext() {
  device_.reset();
  hostCloseGl();
}

void Easel::giveUpWebGl() {
  closeContext();
  pager_->raiseBudget(std::exchange(ringBytes_, 0));
}

void Easel::loseContext() {
  closeContext();
  // A driver that keeps failing is left alone for longer and longer.
  openAt_ = Clock::now() + pauseAfterLoss_;
  pauseAfterLoss_ *= 3;
}

render::FrameReport Easel::draw(const render::View& view, bool moving) {
  try {
    // The first picture does not wait for shaders.
    if ((std::exchange(drawn_, true) || choice_ == Choice::kWebGl) && openAt_ && Clock::now() >= *openAt_)
      openContext();
    const bool possible = device_ && webgl::canDraw(view);
    const bool contested = possible && choice_ == Choice::kAuto;
    Stopwatch watch;
    render::FrameReport frame = drawWith(contested ? pace_.favoursWebGl(moving) : possible, view);
    if (moving) pace_.observe(watch.lapMs(), contested);
    return frame;
  } catch (const webgl::Refusal& refusal) {
    // A context that is lost refuses everything, and another may not.
    if (hostLostGl()) {
      loseContext();
    } else {
      tell("refused", {{"text", refusal.what()}});
      giveUpWebGl();
    }
    return drawWith(false, view);
  }
}

std::span<const std::byte> Easel::present() {
  if (withWebGl_) {
    device_->canvas.present();
    return {};
  }
  loop_.backEnd().output().inMainMemory()->copyRedFirst(pixels_);
  return std::as_bytes(std::span(pixels_));
}

}  // namespace gangway::viewer::web
