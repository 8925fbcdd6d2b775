#include <algorithm>
#include <catch2/catch.hpp>
#include <map>
#include <random>
#include <set>

#include "formats/store/point_codec.h"
#include "libpack/cells/making/depth_mesher.h"
#include "libpack/cells/making/make_cell.h"
#include "libpack/cells/placing/floors.h"
#include "libpack/cells/placing/split_cells.h"
#include "tests/support/scenes.h"
#include "tests/support/temporary_folder.h"

namespace gangway {

using namespace packing;

namespace {

bool covers(const std::vector<Box>& boxes, const glm::dvec3& eye) {
  return std::ranges::any_of(boxes, [&](const Box& box) { return box.contains(eye); });
}

std::vector<Box> boxesOf(const std::vector<EyeSpot>& spots) {
  std::vector<Box> boxes(spots.size());
  std::ranges::transform(spots, boxes.begin(), &EyeSpot::box);
  return boxes;
}

struct PackedScene {
  explicit PackedScene(const Scene& scene)
      : store((packScene(scene, folder / "a.gway", {.clusterTriangles = 256}), folder / "a.gway")) {}

  TemporaryFolder folder;
  Store store;
  NodeLibrary library{store, 64 << 20};
};

TEST_CASE("cells hold every spot, and have about equal emphasis") {
  const unsigned seed = GENERATE(range(0U, 12U));
  CAPTURE(seed);
  std::mt19937 random(seed);
  std::uniform_real_distribution<double> weight(1, 20);
  std::vector<WeightedPoint> points(4);
  for (int corner = 0; corner < 4; ++corner) points[corner] = {{corner % 2 * 30, corner / 2 * 20, 1.6}, weight(random)};
  const std::vector<EyeSpot> spots = spotsAmong(points);
  const std::size_t count = 3 + random() % 30;
  const std::vector<Box> cells = splitIntoCells(spots, count, 2);
  REQUIRE(cells.size() == count);

  std::vector<double> emphasis(count);
  double total = 0;
  for (const EyeSpot& spot : spots) {
    const auto cell = std::ranges::find_if(cells, [&](const Box& box) { return box.contains(spot.box()); });
    if (cell == cells.end()) FAIL("a spot is in no cell");
    emphasis[cell - cells.begin()] += spot.emphasis();
    total += spot.emphasis();
  }
  CHECK(std::ranges::min(emphasis) > 0.8 * total / static_cast<double>(count));
  CHECK(std::ranges::max(emphasis) < 1.2 * total / static_cast<double>(count));
}

TEST_CASE("weights are interpolated linearly within the points' hull, and nowhere else") {
  std::mt19937 random(GENERATE(range(0U, 6U)));
  const glm::dvec3 far(500000, 6700000, 0);
  std::uniform_real_distribution<double> metres(0, 4);
  const auto weightAt = [&](const glm::dvec3& at) { return 1 + glm::dot(at - far, glm::dvec3(1, 2, 3)); };
  const Box hull{far, far + 4.0};
  std::vector<WeightedPoint> points;
  for (int i = 0; i < 20; ++i) {
    const glm::dvec3 at = i < 8 ? hull.corner(i) : far + glm::dvec3{metres(random), metres(random), metres(random)};
    points.push_back({at, weightAt(at)});
  }
  double cubicMetres = 0;
  double worst = 0;
  for (const EyeSpot& spot : spotsAmong(points)) {
    cubicMetres += hull.contains(spot.box()) ? spot.cubicMetres() : 1000;
    worst = std::max(worst, std::abs(spot.weight - weightAt(spot.centreMetres)));
  }
  CHECK(cubicMetres == 64);
  CHECK(worst < 1e-4);
}

TEST_CASE("weighted points cover all the ground between them, however they slope or roll") {
  std::mt19937 random(GENERATE(range(0U, 6U)));
  std::uniform_real_distribution<double> share(0, 1);
  const double rollMetres = GENERATE(0.0, 0.3, 2.5);
  const glm::dvec3 slope(0.2 * share(random), 0.2 * share(random), 0);
  std::vector<WeightedPoint> points;
  for (const double x : {0, 200, 400}) {
    for (const double y : {0, 200, 400})
      points.push_back({{x, y, glm::dot(slope, {x, y, 0}) + rollMetres * share(random)}});
  }
  const Box within{{190, 190, -1e3}, {210, 210, 1e3}};
  std::set<std::pair<double, double>> columns;
  double worstMetres = 0;
  for (const EyeSpot& spot : spotsAmong(points, within)) {
    if (!within.contains(spot.centreMetres)) continue;
    columns.emplace(spot.centreMetres.x, spot.centreMetres.y);
    const double offMetres = std::abs(spot.centreMetres.z - glm::dot(slope, spot.centreMetres));
    worstMetres = std::max(worstMetres, offMetres - spot.heightMetres / 2);
  }
  CHECK(columns.size() == 80 * 80);
  CHECK(worstMetres <= rollMetres);
}

TEST_CASE("points that enclose nothing are refused") {
  const auto line = GENERATE(glm::dvec3(1, 1, 0), glm::dvec3(1, 0, 1), glm::dvec3(0));
  std::vector<WeightedPoint> points(GENERATE(1, 2, 3, 4, 9));
  for (std::size_t i = 0; i < points.size(); ++i) points[i].metres = line * static_cast<double>(i);
  CHECK_THROWS_AS(spotsAmong(points), MalformedData);
}

TEST_CASE("the cells of a path hold it half a metre to either side, and do not bridge a jump") {
  std::mt19937 random(GENERATE(range(0U, 10U)));
  std::uniform_real_distribution<double> share(-1, 1);
  std::vector<Camera> cameras;
  cameras.reserve(61);
  glm::dvec3 eye(share(random), share(random), 1.7);
  for (int i = 0; i < 60; ++i) cameras.push_back({eye += glm::dvec3{0.3, 0.3 * share(random), 0.05 * share(random)}});
  cameras.push_back({eye + glm::dvec3(8, 0, 0)});
  const std::vector<Box> cells = splitIntoCells(spotsAlong(cameras, 1.5), std::nullopt, 2);
  for (const Camera& camera : cameras) {
    const double radians = 4 * share(random);
    CHECK(covers(cells, camera.eye + 0.5 * glm::dvec3(std::cos(radians), std::sin(radians), 0)));
  }
  CHECK_FALSE(covers(cells, eye + glm::dvec3(4, 0, 0)));
  for (const Box& cell : cells) CHECK(cell.longestSide() <= 3);
}

TEST_CASE("floors are where there is room to walk") {
  const glm::dvec3 at = GENERATE(glm::dvec3(0), glm::dvec3(-500007, 6700003, 90));
  SceneSource site{"site.obj"};
  const auto add = [&](const char* name, const Box& box) {
    site.parts.push_back({name, boxMesh({box.min + at, box.max + at})});
  };
  add("ground", {{0, 0, -0.2}, {40, 20, 0}});
  add("low slab", {{2, 2, 1.2}, {8, 8, 1.4}});
  add("pedestal", {{12, 4, 0}, {13, 5, 1}});
  add("hanging tank", {{20, 2, 8}, {26, 8, 14}});
  for (int bar = 0; bar < 150; ++bar) add("grating", {{30 + 0.04 * bar, 2, 3.96}, {30.005 + 0.04 * bar, 8, 4}});
  PackedScene packed({site});
  const auto find = [&](const Box& within) {
    return boxesOf(spotsAboveFloors(packed.library, {within.min + at, within.max + at}, 1.9, 100000, [](auto&&...) {}));
  };
  const std::vector<Box> spots = find({glm::dvec3(-100), glm::dvec3(100)});
  const auto stands = [&](double x, double y, double z) { return covers(spots, at + glm::dvec3(x, y, z + 1.7)); };
  for (int x = 1; x < 40; ++x) CHECK(stands(x, 15, 0));
  CHECK_FALSE(stands(5, 5, 0));
  CHECK(stands(5, 5, 1.4));
  CHECK_FALSE(stands(12.5, 4.5, 1));
  CHECK_FALSE(stands(23, 5, 8));
  CHECK(stands(33, 5, 0));
  CHECK(stands(33, 5, 4));
  CHECK_FALSE(stands(43, 5, 0));

  const std::vector<Box> upstairs = find({{-100, -100, 5}, {100, 100, 7}});
  CHECK(covers(upstairs, at + glm::dvec3(33, 5, 5.7)));
  CHECK_FALSE(covers(upstairs, at + glm::dvec3(33, 5, 1.7)));
  CHECK_THROWS_AS(spotsAboveFloors(packed.library, {at - 100.0, at + 100.0}, 1.9, 50, [](auto&&...) {}), FileError);
}

TEST_CASE("the depth meshes of a closed room keep to their budget, have no crack, and lie on its walls") {
  const unsigned seed = GENERATE(range(0U, 3U));
  const std::uint32_t budget = GENERATE(125U, 3000U);
  CAPTURE(seed, budget);
  std::mt19937 random(seed);
  std::uniform_real_distribution<double> metres(-14, 14);
  SceneSource room{"room.obj", {{"walls", boxMesh({glm::dvec3(-15), glm::dvec3(15)})}}};
  for (int pipe = 0; pipe < 12; ++pipe) {
    room.parts.push_back(
        {"pipe", pipeMesh({metres(random), metres(random), -15}, {metres(random), metres(random), 15}, 0.3, 12)});
  }
  PackedScene packed({room});
  CellVisibility visibility(packed.library, {glm::dvec3(-1), glm::dvec3(1)}, 0.002);
  visibility.lookAround(20000);
  constexpr int kSide = 64;
  FarField field{{glm::dvec3(-5), glm::dvec3(5)}, 4.5, kSide};
  meshFarField(sampleFarField(visibility.scene(), field, visibility.ends()), budget, 1, field);
  CHECK(field.triangles() <= budget);

  ByteWriter out;
  encodeFarField(field, out);
  ByteReader in(out.bytes());
  field = decodeFarField(in);
  using Corner = std::array<int, 4>;
  std::map<std::pair<Corner, Corner>, int> edges;
  std::size_t onWalls = 0;
  for (int face = 0; face < kCubeFaces; ++face) {
    const DepthMesh& mesh = field.faces[face];
    const auto cornerOf = [&](std::size_t index) {
      const DepthMesh::Vertex& vertex = mesh.vertices[mesh.indices[index]];
      const glm::ivec3 at = throughFace(face, glm::ivec2(vertex.x, vertex.y) - kSide / 2, kSide / 2);
      return Corner{at.x, at.y, at.z, vertex.nearness};
    };
    for (std::size_t i = 0; i < mesh.indices.size(); ++i) {
      const Corner from = cornerOf(i);
      const Corner to = cornerOf(i % 3 == 2 ? i - 2 : i + 1);
      ++edges[std::minmax(from, to)];
      const double depthMetres = field.nearestMetres * DepthMesh::kFullNearness / static_cast<double>(from[3]);
      CHECK(depthMetres < 15.01);
      onWalls += depthMetres > 14.99 ? 1 : 0;
    }
  }
  CHECK(onWalls >= field.triangles() / 4);
  CHECK(std::ranges::count_if(edges, [](const auto& edge) { return edge.second % 2 != 0; }) == 0);
}

TEST_CASE("a cell leaves out what a wall hides, keeps what is behind glass, and ranks the wall first") {
  SceneSource site{"site.obj"};
  site.parts.push_back({"wall", boxMesh({{3, -30, -30}, {3.2, 30, 30}})});
  site.parts.push_back({"glass", boxMesh({{-3.02, -9, -9}, {-3, 9, 9}}, {120, 180, 230, 80})});
  site.parts.push_back({"hidden", ballMesh({8, 0, 0}, 2, 64)});
  site.parts.push_back({"shown", ballMesh({-8, 0, 0}, 2, 64)});
  PackedScene packed({site});
  const std::optional<MadeCell> made = makeCell(packed.library, {glm::dvec3(-1), glm::dvec3(1)}, {.rays = 50000});
  REQUIRE(made);
  CellVisibility visibility(packed.library, made->record.viewpoints, made->record.fine.errorRadians);
  visibility.lookAround(50000);
  FloatBox seen;
  for (const SeenMeshlet& meshlet : visibility.seen()) seen.add(meshlet.bounds);
  CHECK(seen.max.x < 3.3);
  CHECK(seen.min.x < -7);
  CHECK(made->record.fine.size.triangles < packed.store.manifest().triangles() / 2);

  const auto chunk = std::ranges::find(made->chunks, made->record.occluders, &Chunk::key);
  const Bytes payload = openChunk(*chunk, ChunkType::kOccluders);
  ByteReader in(payload);
  REQUIRE(in.varint() > 0);
  const GridBox best{decodeGridPoint(in), decodeGridPoint(in)};
  CHECK(packed.store.grid().metresOf(best).contains(glm::dvec3(3.1, 20, 20)));
}

}  // namespace
}  // namespace gangway
