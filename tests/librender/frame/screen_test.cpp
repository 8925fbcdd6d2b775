#include <catch2/catch.hpp>

#include "librender/frame/error_governor.h"
#include "librender/frame/z_pyramid.h"
#include "tests/librender/frame/pixels.h"

using namespace gangway;
using namespace gangway::render;

namespace {

glm::vec3 toScreen(const glm::vec3& point, const Lens& lens) { return lens.toScreen * (point - lens.eye); }

}  // namespace

TEST_CASE("a box's rectangle, nearness and scale hold for every point of it", "[select]") {
  std::mt19937 random(9);
  std::uniform_real_distribution<float> any(-1, 1);
  const auto point = [&] { return glm::vec3{any(random), any(random), any(random)}; };
  const Lens lens({.camera = {{0, 0, 0}, {1, 0.2, 0.1}, {0, 0, 1}, 80}, .sizePixels = {320, 200}}, Grid(1e-4));
  const auto pixelOf = [&](const glm::vec3& at) {
    return glm::vec2(toScreen(at, lens)) / toScreen(at, lens).z + glm::vec2(160, 100);
  };
  int inView = 0;
  int wrong = 0;
  for (int trial = 0; trial < 3000; ++trial) {
    const glm::vec3 inside = 4.0F * point();
    const FloatBox box{inside - glm::abs(point()) * static_cast<float>(trial % 4), inside + glm::abs(point())};
    const glm::vec2 pixel = pixelOf(inside);
    if (toScreen(inside, lens).z < 0.1F || pixel.x < 1 || pixel.y < 1 || pixel.x > 319 || pixel.y > 199) continue;
    ++inView;
    const ScreenBox screen = lens.project(box);
    const float pixels = glm::distance(pixel, pixelOf(inside + 0.002F * glm::normalize(point())));
    wrong += glm::any(glm::lessThan(pixel, glm::vec2(screen.pixels.min) - 0.5F)) ||
             glm::any(glm::greaterThan(pixel, glm::vec2(screen.pixels.max) + 1.5F)) ||
             screen.nearness < 1 / toScreen(inside, lens).z ||
             pixels > 1.03F * 0.002F * lens.pixelsPerMetre(box, screen);
  }
  CHECK(inView > 300);
  CHECK(wrong == 0);
}

TEST_CASE("the Z pyramid culls just what is hidden, and more only when told to approximate", "[cull]") {
  std::mt19937 random(10);
  const PixelRect picture{{0, 0}, {76, 42}};
  Image<float> depth{picture.max + 1};
  forEachPixel(picture, [&](glm::ivec2) { depth.pixels.push_back(random() % 40 == 0 ? 0.001F : 0.1F); });
  const ZPyramid exact(depth, 1, 1);
  const ZPyramid approximate(depth, 1, 2);
  int shown = 0;
  int shownApproximately = 0;
  for (int trial = 0; trial < 400; ++trial) {
    const ScreenBox box{randomRect(random, picture), 0.01F / static_cast<float>(kNearMetres)};
    bool shows = false;
    forEachPixel(box.pixels, [&](glm::ivec2 pixel) { shows = shows || depth.at(pixel.x, pixel.y) < 0.01F; });
    REQUIRE(exact.mayShow(box) == shows);
    shown += shows ? 1 : 0;
    shownApproximately += approximate.mayShow(box) ? 1 : 0;
  }
  CHECK(shownApproximately < shown);
  CHECK(shown < 400);
}

TEST_CASE("the governor settles at a frame rate, and returns to the least error", "[select]") {
  const float least = GENERATE(0.0F, 1.0F);
  ErrorGovernor governor(30, least);
  const auto frameMs = [&] { return 10 + 150 / std::max(governor.errorPixels(), 0.5F); };
  for (int frame = 0; frame < 40; ++frame) governor.observe(frameMs());
  CHECK(frameMs() <= 1000 / 30.0);
  CHECK(frameMs() > 20);
  for (int frame = 0; frame < 40; ++frame) governor.observe(5);
  CHECK(governor.errorPixels() == least);
}
