#include <hwy/targets.h>

#include <catch2/catch.hpp>
#include <random>
#include <set>

#include "libbase/geometry/box_tree.h"
#include "librender/frame/error_governor.h"
#include "librender/frame/z_pyramid.h"
#include "librender/raster/depth_tile.h"
#include "librender/serve/steady.h"

using namespace gangway;
using namespace gangway::render;
using namespace gangway::render::raster;
using namespace gangway::render::serving;

namespace {

constexpr PixelRect kTile{{256, 512}, {350, 590}};

/// Runs `check` once for each instruction set that this processor has.
void onEveryTarget(const std::function<void()>& check) {
  for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
    CAPTURE(hwy::TargetName(target));
    hwy::SetSupportedTargetsForTest(target);
    check();
  }
  hwy::SetSupportedTargetsForTest(0);
}

/// The plain rule, one pixel at a time.
bool covers(std::array<ScreenPoint, 3> corners, glm::ivec2 pixel, bool skipBackFaces) {
  const std::int64_t area = signedArea(corners[0], corners[1], corners[2]);
  if (area == 0 || (area < 0 && skipBackFaces)) return false;
  if (area < 0) std::swap(corners[1], corners[2]);
  for (std::size_t k = 0; k < 3; ++k) {
    const ScreenPoint& from = corners[k];
    const ScreenPoint& to = corners[(k + 1) % 3];
    const std::int64_t side = signedArea(from, to, {pixel.x * kSubpixels, pixel.y * kSubpixels});
    const bool leftOrBottom = to.y < from.y || (to.y == from.y && to.x > from.x);
    if (side < 0 || (side == 0 && !leftOrBottom)) return false;
  }
  return true;
}

/// Specks, slivers and sheets, many with corners on pixel centres. Each lies at a depth of its own.
struct Triangles {
  explicit Triangles(unsigned seed) {
    std::mt19937 random(seed);
    for (std::uint8_t t = 0; t < 42; ++t) {
      const int snap = random() % 2 == 0 ? kSubpixels : 1;
      const auto within = [&](int pixels) {
        return static_cast<int>(random() % (2 * pixels * kSubpixels)) - pixels * kSubpixels;
      };
      const glm::ivec2 centre = (kTile.min + kTile.max) * (kSubpixels / 2) + glm::ivec2(within(50), within(40));
      const int reach = std::array{2, 8, 30, 60, 900}[t == 0 ? 4 : random() % 4];
      for (std::size_t k = 0; k < 3; ++k) {
        const int own = k < 2 && t % 3 == 1 ? 2 : reach;
        vertices.x[3 * t + k] = (centre.x + within(own)) / snap * snap;
        vertices.y[3 * t + k] = (centre.y + within(own)) / snap * snap;
        vertices.nearness[3 * t + k] = static_cast<float>(1 + t * 11 % 42) + 0.1F * static_cast<float>(k);
      }
      const auto first = static_cast<std::uint8_t>(3 * t);
      indices.push_back({first, static_cast<std::uint8_t>(first + 1), static_cast<std::uint8_t>(first + 2)});
    }
  }

  [[nodiscard]] std::uint32_t nearestAt(glm::ivec2 pixel, bool skipBackFaces) const {
    std::uint32_t nearest = DepthTile::kNoId;
    for (std::uint32_t t = 0; t < indices.size(); ++t) {
      if (nearest != DepthTile::kNoId && vertices.nearness[3 * t] < vertices.nearness[3 * nearest]) continue;
      if (covers({vertices[3 * t], vertices[3 * t + 1], vertices[3 * t + 2]}, pixel, skipBackFaces)) nearest = t;
    }
    return nearest;
  }

  ScreenMeshlet vertices{};
  std::vector<MeshletTriangle> indices;
};

template <class Visit>
void forEachPixel(const PixelRect& rect, const Visit& visit) {
  for (int y = rect.min.y; y <= rect.max.y; ++y) {
    for (int x = rect.min.x; x <= rect.max.x; ++x) visit(glm::ivec2(x, y));
  }
}

PixelRect randomRect(std::mt19937& random, const PixelRect& within) {
  const glm::ivec2 size = within.max - within.min + 1;
  const glm::ivec2 min = within.min + glm::ivec2(random() % size.x, random() % size.y);
  return PixelRect{min, min + glm::ivec2(random() % 20, random() % 20)}.within(within);
}

}  // namespace

TEST_CASE("every SIMD target covers the pixels that the plain rule does", "[cull]") {
  const unsigned seed = GENERATE(range(0U, 24U));
  CAPTURE(seed);
  const Triangles triangles(seed);
  const bool skipBackFaces = seed % 2 == 0;
  std::vector<std::uint32_t> wanted;
  forEachPixel(kTile, [&](glm::ivec2 pixel) { wanted.push_back(triangles.nearestAt(pixel, skipBackFaces)); });
  std::set<std::uint32_t> visible(wanted.begin(), wanted.end());
  visible.erase(DepthTile::kNoId);

  onEveryTarget([&] {
    DepthTile tile;
    tile.reset(kTile);
    tile.draw(triangles.vertices, triangles.indices, TriangleMask::all(), {0, skipBackFaces});
    std::vector<std::uint32_t> drawn;
    forEachPixel(kTile, [&](glm::ivec2 pixel) { drawn.push_back(tile.idAt(pixel)); });
    CHECK((drawn == wanted));
    std::vector<std::uint32_t> ids;
    tile.listIds(kTile, ids);
    CHECK(std::set(ids.begin(), ids.end()) == visible);

    std::mt19937 random(seed);
    int wrong = 0;
    for (int trial = 0; trial < 60; ++trial) {
      const ScreenBox box{randomRect(random, kTile), static_cast<float>(random() % 30) + 0.6F};
      bool shows = false;
      forEachPixel(box.pixels, [&](glm::ivec2 pixel) {
        const std::uint32_t id = tile.idAt(pixel);
        shows = shows || id == DepthTile::kNoId || triangles.vertices.nearness[3 * id] < box.nearness;
      });
      wrong += tile.mayShow(box) == shows ? 0 : 1;
    }
    CHECK(wrong == 0);
  });
}

TEST_CASE("every SIMD target projects a vertex as the clipper does", "[cull]") {
  const Lens lens({.camera = {{1.3, -7.1, 2}, {0, 0, 0.3}}, .sizePixels = {801, 600}}, Grid(1e-4));
  std::mt19937 random(8);
  std::uniform_real_distribution<float> metres(-9, 9);
  std::vector<Vertex> vertices(101);
  for (Vertex& vertex : vertices) vertex.position = {metres(random), metres(random), metres(random) / 3};
  const CutEntry entry{.pose = {lens.fromAnchor(glm::dvec3(0))}};
  onEveryTarget([&] {
    ScreenMeshlet screen;
    projectVertices(vertices, entry, lens, screen);
    int same = 0;
    int clipped = 0;
    for (std::size_t i = 0; i < vertices.size(); ++i) {
      const glm::vec3 plain = toScreen(entry.place(vertices[i].position), lens);
      if (plain.z < kClipDepthMetres || std::abs(plain.x) > 656.5F * plain.z || std::abs(plain.y) > 556 * plain.z) {
        clipped += screen.x[i] == ScreenMeshlet::kNeedsClipping ? 1 : 0;
      } else {
        same += screen.x[i] == snap(plain, lens).x && screen.y[i] == snap(plain, lens).y ? 1 : 0;
      }
    }
    CHECK(same + clipped == 101);
    CHECK(std::min(same, clipped) > 10);
  });
}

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

TEST_CASE("a box tree agrees with a plain search", "[select]") {
  std::mt19937 random(11);
  const auto anyBox = [&] {
    const glm::vec3 min(random() % 100, random() % 100, random() % 100);
    return FloatBox{min, min + glm::vec3(random() % 12, random() % 12, random() % 12)};
  };
  std::vector<FloatBox> boxes(GENERATE(0, 1, 2, 300));
  std::ranges::generate(boxes, anyBox);
  const BoxTree tree(boxes);
  const BoxTree::Labels labels = tree.labelled(std::vector<BoxTree::Label>(boxes.size()));
  for (int trial = 0; trial < 200; ++trial) {
    const FloatBox box = anyBox();
    const bool none = tree.find(
        box, labels, [](BoxTree::Label) { return true; }, [](BoxTree::Label) { return false; });
    REQUIRE(none == std::ranges::none_of(boxes, [&](const FloatBox& each) { return each.overlaps(box); }));
  }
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

TEST_CASE("a steadied set has all that was found, and a bounded share besides", "[cull]") {
  std::mt19937 random(5);
  VisibilityTree inView;
  inView.refine(0, 40);
  for (VisibilityTree::Node& node : inView.nodes)
    node = {node.firstChild, node.children, true, false, std::vector<bool>(node.children > 0 ? 0 : 16, true)};
  VisibilityTree held = carry({}, inView);
  for (int frame = 0; frame < 30; ++frame) {
    VisibilityTree found = inView;
    for (VisibilityTree::Node& node : std::span(found.nodes).subspan(1)) {
      for (auto bit : node.meshlets) bit = random() % 3 == 0;
      if (random() % 4 == 0) node = {};
    }
    held = steadied(found, held, inView);
    int needed = 0;
    int sent = 0;
    int lacking = 0;
    for (std::size_t i = 16; i < 41 * std::size_t{16}; ++i) {
      const bool wanted = found.nodes[i / 16].shows(i % 16);
      const bool shown = held.nodes[i / 16].shows(i % 16);
      needed += wanted ? 1 : 0;
      sent += shown ? 1 : 0;
      lacking += wanted && !shown ? 1 : 0;
    }
    CHECK(lacking == 0);
    CHECK(sent <= 1.4 * needed + 1e-6);
    CHECK((sent > needed) == (frame > 0));
  }
}
