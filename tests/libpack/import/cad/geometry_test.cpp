#include <catch2/catch.hpp>
#include <csignal>
#include <glm/ext/matrix_transform.hpp>
#include <mutex>
#include <random>
#include <semaphore>

#include "libpack/import/cad/geometry/booleans.h"
#include "libpack/import/cad/geometry/isolated.h"
#include "libpack/import/cad/geometry/meshes.h"
#include "libpack/import/cad/geometry/polygon.h"
#include "libpack/import/cad/geometry/primitives.h"
#include "tests/libpack/import/cad/reading.h"

namespace gangway {

using namespace packing;

namespace {

using Catch::WithinAbs;
using Catch::WithinRel;
using std::numbers::pi;

Mesh blockOf(const Box& box) {
  Mesh mesh = meshOf(Pyramid{.bottomSize = box.size(), .topSize = box.size(), .height = box.size().z});
  transformMesh(mesh, glm::translate(glm::dmat4(1), box.centre()));
  return mesh;
}

Loop addLoop(Mesh& mesh, const std::vector<glm::dvec2>& corners) {
  Loop loop;
  for (const glm::dvec2& corner : corners) {
    loop.push_back(mesh.positions.size());
    mesh.positions.emplace_back(corner, 0);
  }
  return loop;
}

Loop addSquare(Mesh& mesh, glm::dvec2 corner, double side) {
  return addLoop(mesh, {corner, corner + glm::dvec2(side, 0), corner + side, corner + glm::dvec2(0, side)});
}

TEST_CASE("every primitive is closed, faces outwards and has its formula's volume", "[cad]") {
  const unsigned seed = GENERATE(range(0U, 15U));
  CAPTURE(seed);
  std::mt19937 random(seed);
  const auto metres = [&] { return std::uniform_real_distribution(0.2, 1.0)(random); };
  const double a = metres();
  const double b = metres();
  const double h = metres();
  const double angle = seed % 3 == 0 ? kFullTurn : 6 * metres();
  const Fineness fineness{.deflectionMetres = 0.003, .angleRadians = 0.2};
  const std::vector<std::pair<Mesh, double>> solids{
      {meshOf(Pyramid{{a, b}, {a, b}, {h, -h}, h}), a * b * h},
      {meshOf(Pyramid{{a, b}, {0, 0}, {0, 0}, h}), a * b * h / 3},
      {meshOf(Pyramid{{a, b}, {a, 0}, {0, 0}, h}), a * b * h / 2},
      {meshOf(Snout{a, b, h, {a, b}}, fineness), pi * h * (a * a + a * b + b * b) / 3},
      {meshOf(Snout{a, 0, h}, fineness), pi * h * a * a / 3},
      {meshOf(Snout{a, a, h + 2, {0, 0}, {0.3, 0.1}, {-0.2, 0.4}}, fineness), pi * a * a * (h + 2)},
      {circularTorus(a + b, b, angle, fineness), pi * b * b * (a + b) * angle},
      {rectangularTorus(a, a + b, h, angle, fineness), b * h * (a + b / 2) * angle},
      {rectangularTorus(0, b, h, angle, fineness), b * h * b / 2 * angle},
      {ellipticalDish(a, h, fineness), 2 * pi * a * a * h / 3},
      {sphericalDish(a, h, fineness), pi * h * (3 * a * a + h * h) / 6},
      {sphere(a, fineness), 4 * pi * a * a * a / 3},
  };
  for (std::size_t i = 0; i < solids.size(); ++i) {
    CAPTURE(i);
    CHECK(isClosed(welded(solids[i].first)));
    CHECK(normalsAgreeWithWinding(solids[i].first));
    CHECK_THAT(signedVolume(solids[i].first), WithinRel(solids[i].second, 0.02));
  }
}

TEST_CASE("no triangle of a sphere departs from it by more than the deflection", "[cad]") {
  const double radius = GENERATE(0.01, 0.3, 2.0);
  const Mesh mesh = sphere(radius, {.deflectionMetres = 0.001, .angleRadians = 1});
  double nearest = radius;
  for (std::size_t i = 0; i < mesh.indices.size(); i += 3) {
    const glm::dvec3 normal = glm::normalize(areaVector(mesh.positions, Loop(&mesh.indices[i], &mesh.indices[i] + 3)));
    nearest = std::min(nearest, glm::dot(normal, mesh.positions[mesh.indices[i]]));
  }
  CHECK(radius - nearest <= 0.001);
  CHECK(radius - nearest > 0.0002);
}

TEST_CASE("a face's loops may come in any order, direction and plane", "[cad]") {
  const unsigned seed = GENERATE(range(0U, 60U));
  CAPTURE(seed);
  std::mt19937 random(seed);
  Mesh mesh;
  // An L, with two holes in line with its edges, and an island in one of them.
  std::vector<Loop> loops{addLoop(mesh, {{0, 0}, {5, 0}, {10, 0}, {10, 5}, {5, 5}, {5, 10}, {0, 10}}),
                          addSquare(mesh, {1, 1}, 3), addSquare(mesh, {6, 1}, 3), addSquare(mesh, {2, 2}, 1)};
  for (Loop& loop : loops) {
    if (random() % 2 == 0) std::ranges::reverse(loop);
    std::rotate(loop.begin(), loop.begin() + random() % loop.size(), loop.end());
  }
  const Loop outline = loops.front();
  std::ranges::shuffle(loops, random);
  std::normal_distribution<double> any;
  transformMesh(mesh, glm::rotate(glm::translate(glm::dmat4(1), {5e5, 6e6, 0}), any(random),
                                  {any(random), any(random), any(random)}));
  REQUIRE(addPolygon(mesh, loops));
  CHECK_THAT(areaOf(mesh), WithinAbs(75 - 9 - 9 + 1, 1e-6));
  mesh.normals.assign(mesh.positions.size(), areaVector(mesh.positions, outline) * 1e-9);
  CHECK(normalsAgreeWithWinding(mesh));
}

TEST_CASE("an outline that crosses itself is refused, and one with no area gives nothing", "[cad]") {
  Mesh mesh;
  CHECK_FALSE(addPolygon(mesh, {addLoop(mesh, {{0, 0}, {4, 4}, {4, 0}, {0, 1}})}));
  CHECK(addPolygon(mesh, {addLoop(mesh, {{0, 0}, {1, 0}, {2, 0}, {3, 0}})}));
  CHECK(mesh.indices.empty());
}

TEST_CASE("blocks that share faces with a solid take exactly their cells from it", "[cad]") {
  const unsigned seed = GENERATE(range(0U, 25U));
  CAPTURE(seed);
  std::mt19937 random(seed);
  constexpr int kCells = 4;
  const glm::dmat4 far = glm::rotate(glm::translate(glm::dmat4(1), {5e5, 6e6, 0}), seed % 2 * 0.7, {0, 0, 1});
  std::vector<Box> boxes(3);
  std::vector<Mesh> tools;
  for (Box& box : boxes) {
    for (int axis = 0; axis < 3; ++axis) {
      box.min[axis] = static_cast<double>(random() % kCells);
      box.max[axis] = box.min[axis] + 1 + static_cast<double>(random() % 3);
    }
    transformMesh(tools.emplace_back(blockOf(box)), far);
  }
  int cellsLeft = 0;
  for (int cell = 0; cell < kCells * kCells * kCells; ++cell) {
    const glm::dvec3 centre = glm::dvec3(glm::ivec3(cell, cell / kCells, cell / kCells / kCells) % kCells) + 0.5;
    cellsLeft += std::ranges::none_of(boxes, [&](const Box& box) { return box.contains(centre); }) ? 1 : 0;
  }
  Mesh solid = blockOf({glm::dvec3(0), glm::dvec3(kCells)});
  transformMesh(solid, far);
  const std::optional<Mesh> cut = applyBoolean(solid, Boolean::kSubtract, tools);
  REQUIRE(cut);
  CHECK(isClosed(welded(*cut)));
  CHECK_THAT(signedVolume(*cut), WithinAbs(cellsLeft, 0.01));
}

TEST_CASE("a wall with a flush opening has no skin and no spare triangles", "[cad]") {
  const auto wall = applyBoolean(blockOf({{0, 0, 0}, {4, 0.2, 3}}), Boolean::kSubtract,
                                 {blockOf({{1, 1e-6, 1}, {2, 0.2 - 1e-6, 2}})});
  REQUIRE(wall);
  CHECK(wall->indices.size() / 3 == 32);
  CHECK_THAT(areaOf(*wall), WithinAbs(2 * 11 + 0.2 * (14 + 4), 0.01));
}

TEST_CASE("a solid that is not closed cannot be cut", "[cad]") {
  Mesh open = blockOf({{0, 0, 0}, {2, 2, 2}});
  open.indices.resize(open.indices.size() - 3);
  CHECK_FALSE(applyBoolean(open, Boolean::kSubtract, {blockOf({{1, 1, 1}, {3, 3, 3}})}));
}

std::optional<Mesh> lastOf(std::span<const Mesh> meshes) { return meshes.back(); }

TEST_CASE("a crash, an endless loop or a deadlock while making a mesh costs only that mesh", "[cad]") {
  const MeshMaker crash = [](std::span<const Mesh>) -> std::optional<Mesh> {
    std::raise(SIGSEGV);
    return Mesh{};
  };
  const MeshMaker spin = [](std::span<const Mesh>) -> std::optional<Mesh> {
    while (std::clock() >= 0) {
    }
    return Mesh{};
  };
  const MeshMaker deadlock = [](std::span<const Mesh>) -> std::optional<Mesh> {
    std::binary_semaphore(0).acquire();
    return Mesh{};
  };
  // Larger than a socket's buffer.
  const std::vector<Mesh> meshes{Mesh{}, sphere(5, {.deflectionMetres = 0.001, .angleRadians = 1})};
  for (const MeshMaker fail : {crash, spin, deadlock}) {
    CHECK_FALSE(meshInChildProcess(fail, meshes, 1));
    const Mesh made = meshInChildProcess(lastOf, meshes, 10).value_or(Mesh{});
    CHECK((made.indices == meshes.back().indices && made.positions == meshes.back().positions));
  }
}

TEST_CASE("a lock that the reader holds is not held where a mesh is made", "[cad]") {
  static std::mutex mutex;
  const MeshMaker takeLock = [](std::span<const Mesh>) {
    const std::scoped_lock lock(mutex);
    return std::optional(Mesh{});
  };
  startMeshProcesses();
  const std::scoped_lock lock(mutex);
  CHECK(meshInChildProcess(takeLock, {}, 10));
}

}  // namespace
}  // namespace gangway
