#include <hwy/targets.h>

#include <catch2/catch.hpp>
#include <random>
#include <set>

#include "librender/raster/depth_tile.h"
#include "tests/librender/frame/pixels.h"

using namespace gangway;
using namespace gangway::render;
using namespace gangway::render::raster;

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
