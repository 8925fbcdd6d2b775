#include <catch2/catch.hpp>
#include <glm/gtc/quaternion.hpp>
#include <random>

#include "formats/store/halved_strands.h"
#include "librender/raster/boxes.h"
#include "librender/raster/meshlet_drawer.h"
#include "tests/librender/frame/pixels.h"
#include "tests/librender/raster/targets.h"

using namespace gangway;
using namespace gangway::render;
using namespace gangway::render::raster;

namespace {

constexpr PixelRect kTile{{256, 512}, {350, 590}};
constexpr int kNothing = -1;
constexpr std::array kPalette{Finish{{90, 90, 90, 0}}};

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
      const int reach = std::array{2, 8, 30, 60, 7900}[t % 9 == 0 || t == 7 ? 4 : random() % 4];
      for (std::size_t k = 0; k < 3; ++k) {
        const int own = k < 2 && t % 3 == 1 ? 2 : reach;
        const int nearness = reach > 60 ? 1 + t : 50 + t * 11 % 42;
        vertices[3 * t + k] = {{(centre.x + within(own)) / snap * snap, (centre.y + within(own)) / snap * snap,
                                static_cast<float>(nearness) + 0.1F * static_cast<float>(k)}};
      }
      const auto first = static_cast<std::uint8_t>(3 * t);
      indices.push_back({first, static_cast<std::uint8_t>(first + 1), static_cast<std::uint8_t>(first + 2)});
    }
  }

  [[nodiscard]] int nearestAt(glm::ivec2 pixel, bool skipBackFaces) const {
    int nearest = kNothing;
    for (int t = 0; t < std::ssize(indices); ++t) {
      if (nearest != kNothing && vertices[3 * t].nearness < vertices[3 * nearest].nearness) continue;
      if (covers({vertices[3 * t], vertices[3 * t + 1], vertices[3 * t + 2]}, pixel, skipBackFaces)) nearest = t;
    }
    return nearest;
  }

  ScreenMeshlet vertices{};
  std::vector<MeshletTriangle> indices;
};

struct Dice {
  explicit Dice(unsigned seed) : random(seed) {}

  float operator()(float reach) { return std::uniform_real_distribution<float>(-reach, reach)(random); }
  glm::vec3 point(float reach) { return {(*this)(reach), (*this)(reach), (*this)(reach)}; }
  Pose placement() {
    const glm::quat turn = glm::normalize(glm::quat((*this)(1), point(1)));
    return {point(2), true, glm::mat3_cast(turn), point(2)};
  }

  std::mt19937 random;
};

Geometry geometryOf(const FloatBox& box) {
  Geometry geometry{.meshlets = {{.bounds = box, .vertexCount = 8, .triangleCount = 12}}};
  for (const int corner : {0, 1, 3, 2, 4, 5, 7, 6}) geometry.vertices.push_back({box.corner(corner), {}, 0});
  geometry.triangles.assign(kRodTriangles.begin(), kRodTriangles.end());
  return geometry;
}

/// The blocks in which the box's faces are nearest, once they are drawn.
BlockSet drawBox(Tile& tile, const Optics& optics, const FloatBox& box, const Pose& pose) {
  const Geometry geometry = geometryOf(box);
  const auto firstId = static_cast<int>(tile.nextId);
  MeshletDrawer().draw(tile, optics, geometry, geometry.meshlets[0], pose, false, TriangleMask::before(12),
                       {.palette = kPalette});
  BlockSet won;
  forEachPixel(tile.window, [&](glm::ivec2 pixel) {
    if (tile.valueAt(pixel.x, pixel.y) >= firstId) won.rows[pixel.y / kBlockPixels] |= 1U << pixel.x / kBlockPixels;
  });
  return won;
}

}  // namespace

TEST_CASE("every SIMD target covers the pixels that the plain rule does", "[cull]") {
  const unsigned seed = GENERATE(range(0U, 24U));
  CAPTURE(seed);
  const Triangles triangles(seed);
  const bool skipBackFaces = seed % 2 == 0;
  std::vector<int> wanted;
  forEachPixel(kTile, [&](glm::ivec2 pixel) { wanted.push_back(triangles.nearestAt(pixel, skipBackFaces)); });

  onEveryTarget([&] {
    const auto tile = std::make_unique<Tile>();
    tile->reset(kTile, false);
    drawTriangles(
        *tile, triangles.vertices, triangles.indices, TriangleMask::before(triangles.indices.size()),
        {.backs = skipBackFaces ? Stroke::Backs::kSkipped : Stroke::Backs::kLitFromBehind, .palette = kPalette});
    std::vector<int> drawn;
    forEachPixel(tile->window, [&](glm::ivec2 pixel) {
      const int id = tile->valueAt(pixel.x, pixel.y);
      drawn.push_back(id == 0 ? kNothing : tile->triangles[id]);
    });
    CHECK((drawn == wanted));
  });
}

TEST_CASE("a box may show wherever its faces would, and is mostly culled where they would not", "[cull]") {
  const bool orthographic = GENERATE(false, true);
  const bool placed = GENERATE(false, true);
  CAPTURE(orthographic, placed);
  const Camera camera{.eye = {0.3, -7, 0.5}, .target = {0, 0, 0}, .orthoHeightMetres = orthographic ? 12.0 : 0};
  const Optics optics(Lens({.camera = camera, .sizePixels = {200, 150}}, Grid(1e-4)));
  onEveryTarget([&] {
    Dice dice(5);
    const auto tile = std::make_unique<Tile>();
    int missed = 0;
    int hidden = 0;
    int culled = 0;
    for (int trial = 0; trial < 360; ++trial) {
      if (trial % 30 == 0) tile->reset(tilesOf(optics.sizePixels)[trial / 30 % 4], orthographic);
      Pose pose = placed ? dice.placement() : Pose{};
      (placed ? pose.shift : pose.offset) += optics.fromAnchor(glm::dvec3(0));
      // Some are long enough to pass the eye.
      glm::vec3 half = glm::abs(dice.point(1.2F));
      if (trial % 3 == 0) half[trial / 3 % 3] = 9;
      const glm::vec3 centre = dice.point(5);
      const FloatBox box{centre - half, centre + half};
      const Sights sights(optics, tile->pixels, pose);
      std::array<BoxInTile, BoxRow::kMost> located;
      BlockSet allowed;
      const bool shows = locateBoxes(*tile, optics, pose, sights, {&box, sizeof box, 1}, located) == 1 &&
                         mayShow(*tile, located[0], sights, &allowed);
      BlockSet won = drawBox(*tile, optics, box, pose);
      hidden += won.any() ? 0 : 1;
      culled += shows ? 0 : 1;
      won.remove(allowed);
      missed += won.any() ? 1 : 0;
    }
    CHECK(missed == 0);
    CHECK(hidden < 340);
    CHECK(culled > hidden * 2 / 3);
  });
}

TEST_CASE("every SIMD target projects a vertex as the clipper does", "[cull]") {
  const Optics optics(Lens({.camera = {{1.3, -7.1, 2}, {0, 0, 0.3}}, .sizePixels = {801, 600}}, Grid(1e-4)),
                      {656.5, 556});
  Dice dice(8);
  std::vector<Vertex> vertices(101);
  for (Vertex& vertex : vertices) vertex.position = dice.point(9) * glm::vec3(1, 1, 0.3);
  const Pose pose{optics.fromAnchor(glm::dvec3(0))};
  onEveryTarget([&] {
    ScreenMeshlet screen;
    projectVertices(vertices, pose, false, optics, screen);
    int same = 0;
    int clipped = 0;
    for (std::size_t i = 0; i < vertices.size(); ++i) {
      const glm::vec3 plain = toScreen(pose.place(vertices[i].position), optics);
      if (plain.z < kClipDepthMetres || std::abs(plain.x) > 656.5F * plain.z || std::abs(plain.y) > 556 * plain.z) {
        clipped += screen[i].x == ScreenVertex::kNeedsClipping ? 1 : 0;
      } else {
        same += screen[i].x == snap(plain, optics).x && screen[i].y == snap(plain, optics).y ? 1 : 0;
      }
    }
    CHECK(same + clipped == 101);
    CHECK(std::min(same, clipped) > 10);
  });
}

TEST_CASE("every SIMD target turns strands to the eye as the format does", "[cull]") {
  constexpr std::size_t kStrands = 29;
  const Camera camera{.eye = {3, -9, 2}, .target = {0, 0, 0}, .orthoHeightMetres = GENERATE(0.0, 10.0)};
  const Lens lens({.camera = camera}, Grid(1e-4));
  Dice dice(3);
  const Pose pose = dice.placement();
  Geometry geometry{.vertices = std::vector<Vertex>(kStrands * kStrandVertices),
                    .triangles = std::vector<MeshletTriangle>(kStrands * kStrandTriangles)};
  Meshlet meshlet{.vertexCount = kStrands * kStrandVertices,
                  .triangleCount = kStrands * kStrandTriangles,
                  .kind = SurfaceKind::kStrands};
  for (std::uint16_t i = 0; i < kStrands; ++i) {
    const glm::vec3 from = dice.point(3);
    const glm::vec3 along = dice.point(1);
    const StrandSection section{0.05F, i % 2 == 0 ? 0.05F : 0.01F, glm::normalize(glm::cross(along, dice.point(1)))};
    geometry.paints.push_back({.section = packSection(section, packAxis(along))});
    layStrand(geometry, meshlet, i, from, from + along, packAxis(along), i);
  }
  geometry.meshlets = {meshlet};
  Geometry kept = geometry;
  if (GENERATE(false, true)) halveStrands(kept);
  CHECK(std::ranges::equal(trianglesOf(kept, kept.meshlets[0]), geometry.triangles));
  onEveryTarget([&] {
    MeshletVertices room;
    const std::span<const Vertex> shown = shownVertices(kept, kept.meshlets[0], pose, lens, room);
    std::size_t alike = 0;
    for (std::size_t first = 0; first < shown.size(); first += kStrandVertices) {
      const auto stored = std::span(std::as_const(geometry.vertices)).subspan(first).first<kStrandVertices>();
      const auto sightOf = [&](std::size_t vertex) {
        return lens.sightOf(pose.place(stored[vertex].position)) * pose.turn;
      };
      const std::array wanted = facingEye(stored, geometry.paints[stored[0].paint].section, {sightOf(0), sightOf(2)});
      for (std::size_t k = 0; k < kStrandVertices; ++k) {
        const Vertex& vertex = shown[first + k];
        alike += glm::distance(vertex.position, wanted[k].position) < 1e-5F && vertex.paint == wanted[k].paint &&
                 glm::dot(unpackNormal(vertex.normal), unpackNormal(wanted[k].normal)) > 0.999F;
      }
    }
    CHECK(alike == kStrands * kStrandVertices);
  });
}
