#include <catch2/catch.hpp>
#include <thread>

#include "formats/store/cell.h"
#include "librender/methods/cells/cell_visit.h"
#include "tests/end_to_end/cells/hall.h"
#include "tests/librender/renderer/stills.h"

namespace gangway {

using namespace render;
using namespace render::cells;

namespace {

using namespace stills;

constexpr int kPixels = kSize.x * kSize.y;

const Store& hall() {
  static const Store kStore(hallWithCells().store);
  return kStore;
}

View viewAt(std::size_t camera, double asideMetres = 0) {
  const Camera& from = hallWithCells().cameras.at(camera);
  const glm::dvec3 aside(0, asideMetres, 0);
  return viewFrom(from.eye + aside, from.target + aside);
}

CellVisit visitOf(const FrameReport& frame) { return std::any_cast<CellVisit>(frame.findings); }

RenderOptions fromCells(std::string_view near = "auto") { return {{.mode = "cells", .near = near}}; }

FrameReport show(Renderer& renderer, const View& view, Patience patience = Patience::kWait) {
  renderer.submit(view);
  return renderer.draw(patience);
}

TEST_CASE("frames from cells keep to the budget, and show what ordinary frames do") {
  const std::string_view near = GENERATE(as<std::string_view>{}, "cpu", "hom", "frustum");
  const double asideMetres = GENERATE(0.0, 0.5);
  CAPTURE(near, asideMetres);
  RenderOptions options = fromCells(near);
  options.cull.hom.aboveTriangles = 0;
  Renderer renderer(hall(), context(), options);
  Renderer ordinary(hall(), context(), {{"frustum"}});
  CHECK_FALSE(renderer.modeWarning());
  int crossings = 0;
  for (std::size_t i = 0; i < hallWithCells().cameras.size(); ++i) {
    CAPTURE(i);
    const FrameReport frame = show(renderer, viewAt(i, asideMetres));
    REQUIRE(frame.found<CellVisit>() != nullptr);
    CHECK_FALSE(frame.fallback);
    CHECK_FALSE(frame.exact);
    CHECK(frame.triangles <= Hall::kBudget);
    crossings += visitOf(frame).crossed ? 1 : 0;
    if (i % 8 != 0) continue;
    const Picture shown{renderer.readColour(), renderer.readDepth()};
    View source = frame.view;
    source.errorPixels = 0;
    CHECK(ordinary.drawStill(source).triangles > 2 * Hall::kBudget);
    // The red wall is far beyond the cull box.
    CHECK(countRed(shown.colour) == Approx(countRed(ordinary.readColour())).epsilon(0.15));
    CHECK(countFarther(shown.depth, ordinary.readDepth(), 4, 1.05F) < kPixels / 100);
    CHECK(countFarther(ordinary.readDepth(), shown.depth, 4, 1.05F) < kPixels / 50);
    CHECK(countDifferent(shown.colour, ordinary.readColour(), 48) < kPixels / 12);
  }
  CHECK(crossings >= 3);
}

TEST_CASE("no crack opens in the floor where near geometry meets the depth meshes") {
  Renderer renderer(hall(), context(), fromCells());
  for (std::size_t i = 0; i < 32; i += 3) {
    const glm::dvec3 eye = viewAt(i, i % 2 == 0 ? 0.6 : -0.6).camera.eye + glm::dvec3(0, 0, i % 4 < 2 ? 0.25 : -0.25);
    REQUIRE_FALSE(show(renderer, viewFrom(eye, eye + glm::dvec3(1, 0, 0))).fallback);
    const DepthImage depth = renderer.readDepth();
    int holes = 0;
    for (int y = 0; y < kSize.y / 2; ++y) {
      for (int x = kSize.x / 2 - 3; x < kSize.x / 2 + 3; ++x) holes += depth.at(x, y) == 0 ? 1 : 0;
    }
    CHECK(holes == 0);
  }
}

TEST_CASE("a frame from a cell keeps to the budget however wide its lens") {
  Renderer renderer(hall(), context(), fromCells(GENERATE(as<std::string_view>{}, "cpu", "frustum")));
  for (std::size_t i = 0; i < 32; i += 2) {
    View view = viewAt(i);
    view.sizePixels = {1200, 200};
    view.camera.fovDegrees = 50 + 4.0 * static_cast<double>(i);
    const FrameReport frame = show(renderer, view);
    CHECK((frame.fallback || frame.triangles <= Hall::kBudget));
  }
}

TEST_CASE("the ordinary frame serves wherever a cell cannot") {
  Renderer renderer(hall(), context(), fromCells());
  REQUIRE_FALSE(show(renderer, viewAt(3)).fallback);
  View view = viewAt(4);
  SECTION("outside") { view = viewAt(4, 2); }
  SECTION("at rest") { view = viewAt(3); }
  SECTION("hiding") { view = reviewed(view, hall(), {.hide = {"end"}}); }
  SECTION("ghosting") { view = reviewed(view, hall(), {.ghost = {"end"}}); }
  SECTION("cutting") { view = reviewed(view, hall(), {.sections = {{0, 0, 1, 42}}}); }
  SECTION("in parallel") { view.camera.orthoHeightMetres = 8; }
  const FrameReport frame = show(renderer, view);
  CHECK(frame.fallback);
  CHECK(frame.exact);
  CHECK(frame.refined());
  CHECK(countDifferent(renderer.readColour(), stillOf(hall(), view).colour, 8) < kPixels / 200);
}

TEST_CASE("a review that changes nothing keeps to the cells, and so does stereo") {
  RenderOptions options = fromCells();
  options.eyeDistanceMetres = 0.064;
  Renderer renderer(hall(), context(), options);
  const FrameReport frame = show(renderer, reviewed(viewAt(3), hall(), {}));
  CHECK_FALSE(frame.fallback);
  CHECK(frame.triangles <= 2 * Hall::kBudget);
  CHECK(countRed(renderer.readColour()) > 500);
}

TEST_CASE("no frame waits for a cell, and a view at rest shows it until the ordinary frame has loaded") {
  Renderer renderer(hall(), context(), fromCells());
  const FrameReport first = show(renderer, viewAt(0), Patience::kNone);
  CHECK(first.fallback);
  CHECK(first.loading);

  Renderer walker(hall(), context(), fromCells());
  const std::uint64_t triangles = show(walker, viewAt(0)).triangles;
  FrameReport frame = show(walker, viewAt(0), Patience::kNone);
  CHECK(frame.loading);
  CHECK_FALSE(frame.exact);
  CHECK(frame.triangles == triangles);
  while (frame.loading) frame = show(walker, viewAt(0), Patience::kNone);
  CHECK(frame.exact);
  CHECK(frame.refined());
}

TEST_CASE("the next cell is loaded before the eye reaches it, within the memory") {
  RenderOptions options = fromCells(GENERATE(as<std::string_view>{}, "cpu", "frustum"));
  options.memoryBytes = 16 << 20;
  Renderer renderer(hall(), context(), options);
  const CellRecord last = readCellIndex(hall()).back();
  int crossings = 0;
  for (std::size_t i = 0; i < 32; ++i) {
    FrameReport frame = show(renderer, viewAt(i));
    CHECK_FALSE(frame.fallback);
    crossings += visitOf(frame).crossed && visitOf(frame).loaded ? 1 : 0;
    // A walker is slower than the loaders.
    for (std::uint64_t read = 0; std::exchange(read, hall().readBytes()) != hall().readBytes();)
      std::this_thread::sleep_for(std::chrono::milliseconds(20));
  }
  CHECK(last.viewpoints.contains(viewAt(31).camera.eye));
  CHECK(crossings >= 2);
  CHECK(renderer.memoryUse().cacheBytesPeak <= options.memoryBytes);
}

TEST_CASE("a budget with no room for a cell is named, and frames are ordinary ones") {
  RenderOptions options = fromCells();
  options.memoryBytes = 400 << 10;
  Renderer renderer(hall(), context(), options);
  CHECK_THAT(renderer.modeWarning().value_or(""), Catch::Contains("--memory"));
  CHECK(show(renderer, viewAt(1)).fallback);
}

TEST_CASE("the overlay of cells shows their boxes, at rest too") {
  View view = viewAt(0);
  view.overlay = Overlay::kCells;
  const Still still = stillOf(hall(), view, fromCells());
  CHECK_FALSE(still.report.fallback);
  for (const Colour line : {Colour{255, 210, 0}, Colour{0, 200, 90}})
    CHECK(std::ranges::count(still.colour.pixels, line) > 50);
}

TEST_CASE("modes can be changed with frames in flight") {
  Renderer renderer(hall(), context(), {{"hom"}});
  std::size_t next = 0;
  for (const std::string_view mode : {"cells", "hzb", "cells", "hom", "cpu"}) {
    while (renderer.framesInFlight() < 2) renderer.submit(viewAt(next++));
    renderer.setCullMode(mode);
    while (renderer.framesInFlight() > 0) {
      const FrameReport frame = renderer.draw(Patience::kWait);
      CHECK(frame.exact == (mode != "cells"));
      CHECK(countRed(renderer.readColour()) > 500);
    }
  }
}

TEST_CASE("hom draws the picture that frustum does, with fewer triangles") {
  const glm::ivec2 size = GENERATE(glm::ivec2(kSize), glm::ivec2(701, 333));
  Renderer hom(yard(), context(), {{"hom"}});
  Renderer frustum(yard(), context(), {{"frustum"}});
  std::uint64_t homTriangles = 0;
  std::uint64_t frustumTriangles = 0;
  for (int i = 0; i < 10; ++i) {
    View view = viewFrom({2 + 1.5 * i, 7.5, 1.7}, {6.0 + i, 14, 1.5}, 0);
    view.sizePixels = size;
    homTriangles += show(hom, view).triangles;
    frustumTriangles += show(frustum, view).triangles;
    CHECK(hom.readDepth().pixels == frustum.readDepth().pixels);
  }
  CHECK(homTriangles < frustumTriangles * 6 / 10);
}

TEST_CASE("hom with a lower opacity culls through a grating in motion, and not at rest") {
  SceneSource site{"site.obj", {{"ball", ballMesh({0, 9, 0}, 1, 64)}}};
  for (int slat = -20; slat < 20; ++slat)
    site.parts.push_back({"slat", boxMesh({{0.2 * slat, 3, -3}, {0.2 * slat + 0.18, 3.01, 3}})});
  const Packed packed({site});
  Renderer exact(packed.store, context(), {{"hom"}});
  Renderer loose(packed.store, context(), {{.mode = "hom", .hom = {.opacity = 0.5}}});
  for (const double x : {0.0, 0.01, 0.02}) {
    const View view = viewFrom({x, 0, 0}, {x, 1, 0}, 0);
    const FrameReport all = show(exact, view);
    const FrameReport some = show(loose, view);
    CHECK(all.exact);
    // A frame that waits for its chunks is culled twice, and so is at rest.
    if (x < 0.015) continue;
    CHECK_FALSE(some.exact);
    CHECK(some.triangles < all.triangles / 2);
  }
  CHECK(show(loose, viewFrom({0.02, 0, 0}, {0.02, 1, 0}, 0)).exact);
  CHECK(loose.readDepth().pixels == exact.readDepth().pixels);
}

TEST_CASE("inside a cell, hom is off below its count of triangles, and stays true to the cut") {
  const std::uint32_t above = GENERATE(0U, 1000000U);
  Renderer hom(hall(), context(), {{.mode = "hom", .hom = {.aboveTriangles = above}}});
  FrameReport frame;
  View view = viewAt(2);
  view.errorPixels = 0;
  do {
    frame = show(hom, view);
  } while (!visitOf(frame).loaded);
  CHECK((frame.occludersMs > 0) == (above == 0));
  CHECK(hom.readDepth().pixels == stillOf(hall(), view, {{"frustum"}}).depth.pixels);
}

}  // namespace
}  // namespace gangway
