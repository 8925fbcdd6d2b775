#include <hwy/targets.h>

#include <catch2/catch.hpp>
#include <map>
#include <random>

#include "formats/store/node_codec.h"
#include "formats/store/store.h"
#include "formats/store/store_writer.h"
#include "libbase/file.h"
#include "libbase/geometry/triangle_set.h"
#include "libpack/hlod/simplify.h"
#include "libpack/hlod/stranding.h"
#include "libpack/mesh/repair.h"
#include "libpack/mesh/topology.h"
#include "libpack/mesh/weld.h"
#include "libquery/verify/verify.h"
#include "tests/support/scenes.h"
#include "tests/support/temporary_folder.h"

using namespace gangway;
using namespace gangway::packing;
using namespace gangway::query;
using Catch::Contains;

namespace {

constexpr double kStepsPerMetre = 16384;

Level levelOf(const std::vector<Mesh>& parts) {
  Level level;
  for (const Mesh& mesh : parts) {
    WeldedMeshes welded = weld(std::array{PlacedMesh{mesh}}, Grid(1e-4));
    Patch& whole = mesh.colour.opaque() ? welded.opaque : welded.transparent;
    whole.part = level.patches.size() + 1;
    for (Patch& patch : connectedPieces(whole)) {
      repair(patch);
      level.patches.push_back(leafPatchOf(patch));
    }
  }
  return level;
}

/// In square metres.
std::map<Colour, double> areaByColour(const Level& level) {
  std::map<Colour, double> areas;
  for (const LevelPatch& patch : level.patches) {
    for (const Patch::Triangle& triangle : patch.triangles) {
      areas[triangle.colour] +=
          glm::length(vectorArea(patch.cornersOf(triangle, patch.points[0]))) / (kStepsPerMetre * kStepsPerMetre);
    }
  }
  for (const LevelStrand& strand : level.strands) {
    areas[strand.colour] += std::numbers::pi * (strand.broad + strand.narrow) * glm::length(strand.along()) /
                            (kStepsPerMetre * kStepsPerMetre);
  }
  return areas;
}

/// The plain way: the nearest of many points spread over the triangle.
float sampledDistance(const Corners& corners, const glm::vec3& point) {
  float least = std::numeric_limits<float>::max();
  for (int i = 0; i <= 24; ++i) {
    for (int j = 0; i + j <= 24; ++j) {
      const glm::vec3 at =
          corners[0] + (corners[1] - corners[0]) * (i / 24.0F) + (corners[2] - corners[0]) * (j / 24.0F);
      least = std::min(least, glm::distance(at, point));
    }
  }
  return least;
}

using Edge = std::array<double, 6>;

/// Adds 1 for each directed edge of a random cut through the hierarchy, and takes 1 from its reverse.
void tallyEdges(const Store& store, const NodesLink& link, std::mt19937& random, std::map<Edge, int>& edges) {
  for (const Node& node : store.readNodes(link)) {
    if (node.children && (link.key == store.manifest().root.value_or(link).key || random() % 3 != 0)) {
      tallyEdges(store, *node.children, random, edges);
      continue;
    }
    for (const Meshlet& meshlet : node.geometry.meshlets) {
      for (std::uint32_t t = 0; t < meshlet.triangleCount; ++t) {
        const auto corners = node.geometry.cornersOf(meshlet, node.geometry.triangles[meshlet.firstTriangle + t]);
        for (std::size_t k = 0; k < 3; ++k) {
          const glm::dvec3& a = corners[k];
          const glm::dvec3& b = corners[(k + 1) % 3];
          ++edges[{a.x, a.y, a.z, b.x, b.y, b.z}];
          --edges[{b.x, b.y, b.z, a.x, a.y, a.z}];
        }
      }
    }
  }
}

/// A store whose one leaf is a triangle, and whose root is another, each `reach` steps along X.
void writeTwoLevels(const std::filesystem::path& path, std::int64_t leafReach, std::int64_t rootReach,
                    float errorMetres) {
  const auto node = [](std::int64_t reach, NodeHeader header) {
    header.bounds = {{0, 0, 0}, {20000, 20000, 0}};
    const GridMesh mesh{
        {{0, 0, 0}, {reach, 0, 0}, {0, 20000, 0}}, {}, {{{0, 1, 2}, {}, 0}}, {{1, SurfaceKind::kTwoSided}}, {Paint{}}};
    return sealNodes(std::array{encodeNode(header, mesh)});
  };
  const SealedNodes leaf = node(leafReach, {});
  const SealedNodes root = node(rootReach, {.errorMetres = errorMetres, .children = leaf.link});
  const File file = File::create(path);
  StoreWriter writer(file);
  writer.add(root.chunk);
  writer.add(leaf.chunk);
  writer.finish({.toleranceMetres = 1e-4, .root = root.link, .nodes = 2, .storedTriangles = 2});
}

}  // namespace

TEST_CASE("every SIMD target finds the same nearest triangle as a plain search", "[hlod]") {
  std::mt19937 random(5);
  std::uniform_real_distribution<float> any(-1, 1);
  const auto point = [&] { return glm::vec3{any(random), any(random), any(random)}; };
  std::vector<Corners> triangles(83);
  for (Corners& corners : triangles) {
    const glm::vec3 centre = 6.0F * point();
    corners = {centre + point(), centre + point(), centre + point()};
  }
  triangles[0][1] = triangles[0][2] = triangles[0][0];
  const TriangleSet set(triangles);
  for (int trial = 0; trial < 25; ++trial) {
    const glm::vec3 at = trial == 0 ? triangles[0][0] : 7.0F * point();
    float plain = std::numeric_limits<float>::max();
    for (const Corners& corners : triangles) plain = std::min(plain, sampledDistance(corners, at));
    const float distance = set.nearest(at, 0, 0).distance;
    CHECK(distance <= plain + 1e-5F);
    CHECK(distance >= plain - 0.1F);
    for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
      hwy::SetSupportedTargetsForTest(target);
      CHECK(set.nearest(at, 0, 0).distance == distance);
    }
    hwy::SetSupportedTargetsForTest(0);
  }
}

TEST_CASE("thin pipes keep their coverage and their colours at every level", "[hlod]") {
  constexpr Colour kRed{200, 0, 0};
  constexpr Colour kBlue{0, 0, 200};
  std::mt19937 random(6);
  std::vector<Mesh> pipes;
  for (int i = 0; i < 150; ++i) {
    const glm::dvec3 from(0, random() % 1000 / 100.0, random() % 1000 / 100.0);
    pipes.push_back(pipeMesh(from, from + glm::dvec3(10, 0, 0), 0.01, 16, 8, i % 3 == 0 ? kRed : kBlue));
  }
  Level level = levelOf(pipes);
  const std::map<Colour, double> before = areaByColour(level);
  while (level.triangles() > 200) {
    simplify(level, level.triangles() / 4);
    CAPTURE(level.triangles());
    const std::map<Colour, double> after = areaByColour(level);
    REQUIRE(after.size() == 2);
    for (const Colour colour : {kRed, kBlue}) CHECK(after.at(colour) == Approx(before.at(colour)).epsilon(0.25));
  }
  CHECK(level.merged);
  CHECK(level.patches.empty());
}

TEST_CASE("a bent tube becomes a few strands, at under half of its radius", "[hlod]") {
  constexpr double kRadius = 0.05;
  const int sides = GENERATE(10, 12, 14);
  // Its second half turns a quarter circle.
  Mesh tube = pipeMesh({0, 0, 0}, {4, 0, 0}, kRadius, sides, 40);
  for (glm::dvec3& at : tube.positions) {
    const double angle = std::max(at.x - 2, 0.0) * std::numbers::pi / 4;
    const double bend = 4 / std::numbers::pi;
    if (angle > 0) at = {2 + (bend - at.y) * std::sin(angle), bend - (bend - at.y) * std::cos(angle), at.z};
  }
  Level level = levelOf({tube});
  simplify(level, level.triangles() / 4);
  CHECK(level.patches.empty());
  CHECK(level.strands.size() <= 17);
  CHECK(level.errorSteps / kStepsPerMetre < 0.55 * kRadius);
  for (const LevelStrand& strand : level.strands) CHECK(strand.broad / kStepsPerMetre == Approx(kRadius).epsilon(0.05));
}

TEST_CASE("no piece of a sheet becomes a strand, however narrow its triangles", "[hlod]") {
  Mesh wall = pipeMesh({0, 0, 0}, {0, 0, 30}, 3, 400);
  Level level = levelOf({terrainMesh(6, 60), wall});
  makeStrands(level, 0.3F * kStepsPerMetre, 1);
  CHECK(level.strands.empty());
  CHECK(level.patches.size() == 2);
}

TEST_CASE("a grating stays open from above, and closed to a slanting eye", "[hlod]") {
  Mesh grating;
  for (int bar = 0; bar < 150; ++bar) append(grating, boxMesh({{0.04 * bar, 0, 0}, {0.005 + 0.04 * bar, 6, 0.04}}));
  Level level = levelOf({grating});
  const auto shadow = [&](const glm::vec3& sight) {
    double sum = 0;
    for (const LevelStrand& strand : level.strands) sum += strand.shadow(sight) / (kStepsPerMetre * kStepsPerMetre);
    return sum / (36 * sight.z);
  };
  for (const std::size_t target : {200, 50}) {
    const std::size_t before = level.triangles();
    simplify(level, target);
    CHECK(level.patches.empty());
    CHECK(level.triangles() <= before * 6 / 10);
    CHECK(shadow({0, 0, 1}) == Approx(0.125).margin(0.13));
    CHECK(shadow({0.8F, 0, 0.6F}) > 1);
  }
}

TEST_CASE("the bricks of a wall close into a box", "[hlod]") {
  std::vector<Mesh> bricks;
  bricks.reserve(400);
  for (int i = 0; i < 400; ++i)
    bricks.push_back(boxMesh(
        {{0.2 * (i % 20), 0, 0.1 * std::floor(i / 20.0)}, {0.2 * (i % 20 + 1), 0.1, 0.1 * std::floor(i / 20.0 + 1)}}));
  Level level = levelOf(bricks);
  simplify(level, 1200);
  CHECK(level.strands.empty());
  CHECK(level.triangles() < 100);
  CHECK(level.merged);
}

TEST_CASE("only an opaque, closed surface encloses", "[hlod]") {
  constexpr Colour kCore{200, 0, 0};
  const auto keepsCore = [&](const Mesh& shell) {
    Level level = levelOf({shell, ballMesh({0, 0, 0}, 0.4, 32, kCore)});
    simplify(level, 600);
    CHECK(level.hollowed != areaByColour(level).contains(kCore));
    return !level.hollowed;
  };
  Mesh open = ballMesh({0, 0, 0}, 1, 32);
  CHECK_FALSE(keepsCore(open));
  open.indices.resize(open.indices.size() / 4 * 3);
  CHECK(keepsCore(open));
  CHECK(keepsCore(ballMesh({0, 0, 0}, 1, 32, {0, 0, 200, 100})));
}

TEST_CASE("a stripe of colour on a flat face survives edge collapse", "[hlod]") {
  constexpr Colour kStripe{250, 200, 0};
  Mesh sheet = terrainMesh(4, 40);
  for (glm::dvec3& position : sheet.positions) position.z = 0;
  for (std::size_t t = 0; t < 3200; ++t)
    sheet.triangleColours.push_back(t / 80 >= 10 && t / 80 < 14 ? kStripe : Colour{});
  Level level = levelOf({sheet});
  simplify(level, 400);
  CHECK(level.triangles() <= 600);
  CHECK(areaByColour(level)[kStripe] == Approx(1.6).epsilon(0.02));
}

TEST_CASE("no mix of levels opens a crack in a surface that was cut", "[hlod]") {
  TemporaryFolder folder;
  packScene({{"a.obj", {{"ball", ballMesh({5, 5, 5}, 4, 100)}}}}, folder / "a.gway", {.clusterTriangles = 200});
  const Store store(folder / "a.gway");
  for (unsigned seed = 0; seed < 6; ++seed) {
    CAPTURE(seed);
    std::mt19937 random(seed);
    std::map<Edge, int> edges;
    tallyEdges(store, store.manifest().root.value_or(NodesLink{}), random, edges);
    CHECK(edges.size() > 1000);
    CHECK(std::ranges::count_if(edges, [](const auto& edge) { return edge.second != 0; }) == 0);
  }
}

TEST_CASE("every error bound holds, near the origin and far from it", "[hlod]") {
  const unsigned seed = GENERATE(range(0U, 4U));
  CAPTURE(seed);
  TemporaryFolder folder;
  const glm::dvec3 corner = seed % 2 == 0 ? glm::dvec3(-9, -9, -1) : glm::dvec3(512000, 6712000, 30);
  packScene(yardScene(seed, corner), folder / "a.gway", {.clusterTriangles = 128U << seed});
  const Store store(folder / "a.gway");
  const VerifyReport report = verify(store, VerifyDepth::kErrorBounds);
  CHECK(report.faults == std::vector<std::string>{});
  CHECK(report.samples > 10000);
  CHECK(store.readNodes(store.manifest().root.value_or(NodesLink{})).at(0).geometry.triangles.size() <= 6000);
}

TEST_CASE("a deep check finds a bound that is broken in either direction", "[verify]") {
  TemporaryFolder folder;
  const auto faults = [&](std::int64_t leafReach, std::int64_t rootReach, float errorMetres, VerifyDepth depth) {
    writeTwoLevels(folder / "a.gway", leafReach, rootReach, errorMetres);
    return verify(Store(folder / "a.gway"), depth).faults;
  };
  CHECK(faults(20000, 10000, 0.7F, VerifyDepth::kErrorBounds).empty());
  CHECK(faults(20000, 10000, 0.1F, VerifyDepth::kBytes).empty());
  CHECK_THAT(faults(20000, 10000, 0.1F, VerifyDepth::kErrorBounds).at(0), Contains("the source's point"));
  CHECK_THAT(faults(10000, 20000, 0.1F, VerifyDepth::kErrorBounds).at(0), Contains("from the source"));
}

TEST_CASE("a deep check finds a level that is near enough, but of another colour or full of pinholes", "[verify]") {
  const auto faultsOf = [](Colour rootColour, std::int64_t slitSteps) {
    const auto node = [](Colour colour, std::int64_t slit, NodeHeader header) {
      GridMesh mesh{.paints = {{.colour = colour}}};
      for (std::uint32_t strip = 0; strip < 100; ++strip) {
        const std::int64_t x = std::int64_t{200} * strip;
        mesh.points.insert(mesh.points.end(),
                           {{x, 0, 0}, {x + 200 - slit, 0, 0}, {x + 200 - slit, 20000, 0}, {x, 20000, 0}});
        for (const std::uint32_t second : {4 * strip + 1, 4 * strip + 2})
          mesh.triangles.push_back({{4 * strip, second, second + 1}, {}, 0});
      }
      mesh.groups = {{200, SurfaceKind::kTwoSided}};
      header.bounds = {{0, 0, 0}, {20000, 20000, 0}};
      return sealNodes(std::array{encodeNode(header, mesh)});
    };
    const SealedNodes leaf = node({}, 0, {});
    const SealedNodes root = node(rootColour, slitSteps, {.errorMetres = 0.005F, .children = leaf.link});
    TemporaryFolder folder;
    const File file = File::create(folder / "a.gway");
    StoreWriter writer(file);
    writer.add(root.chunk);
    writer.add(leaf.chunk);
    writer.finish({.toleranceMetres = 1e-4,
                   .bounds = {{0, 0, 0}, {1.22, 1.22, 0}},
                   .root = root.link,
                   .nodes = 2,
                   .storedTriangles = 400});
    return verify(Store(file), VerifyDepth::kErrorBounds).faults;
  };
  CHECK(faultsOf({}, 0).empty());
  CHECK_THAT(faultsOf({250, 200, 0}, 0).at(0), Contains("another colour"));
  CHECK_THAT(faultsOf({}, 10).at(0), Contains("pinholes"));
}

TEST_CASE("awkward models pack, and their bounds hold", "[hlod]") {
  std::mt19937 random(7);
  const auto anywhere = [&](double reach) {
    return glm::dvec3(random() % 1000, random() % 1000, random() % 1000) * (reach / 1000);
  };
  std::map<std::string, Mesh> models;
  for (int i = 0; i < 3000; ++i) {
    const glm::dvec3 at = anywhere(10);
    append(models["loose triangles"], {.positions = {at, at + anywhere(1), at + anywhere(1)}, .indices = {0, 1, 2}});
    append(models["pages of one book"], {.positions = {{0, 0, 0}, {0, 0, 1}, at}, .indices = {0, 1, 2}});
    append(models["lines"], {.positions = {{i, 0, 0}, {i + 1, 0, 0}, {i + 2, 0, 0}}, .indices = {0, 1, 2}});
    if (i < 700) append(models["scattered over the globe"], boxMesh({at * 1e6, at * 1e6 + 1.0}));
    if (i < 700) append(models["huge"], boxMesh({at * 1e8, at * 1e8 + anywhere(1e8)}));
  }
  Mesh& scan = models["a colour for each triangle"] = terrainMesh(3, 70);
  while (scan.triangleColours.size() < scan.indices.size() / 3)
    scan.triangleColours.push_back(std::bit_cast<Colour>(static_cast<std::uint32_t>(random()) | 0xFF000000));
  for (const auto& [name, mesh] : models) {
    CAPTURE(name);
    TemporaryFolder folder;
    packScene({{"a.obj", {{"all", mesh}}}}, folder / "a.gway", {.clusterTriangles = 256});
    CHECK(verify(Store(folder / "a.gway"), VerifyDepth::kErrorBounds).faults == std::vector<std::string>{});
  }
}
