#include <tbb/global_control.h>
#include <tbb/task_arena.h>

#include <catch2/catch.hpp>
#include <glm/gtc/matrix_transform.hpp>
#include <map>
#include <random>

#include "libquery/verify/verify.h"
#include "tests/support/leaves.h"
#include "tests/support/scenes.h"
#include "tests/support/temporary_folder.h"

namespace gangway {

using namespace packing;
using namespace query;

namespace {

struct Copy {
  glm::dmat4 placement;
  Colour colour;
};

/// Turned anyhow, in two colours, and now and then mirrored or scaled.
std::vector<Copy> scatter(int count, unsigned seed, const glm::dvec3& site) {
  std::mt19937 random(seed);
  std::uniform_real_distribution<double> any(-1, 1);
  const auto anywhere = [&] { return glm::dvec3{any(random), any(random), any(random)}; };
  std::vector<Copy> copies;
  for (int i = 0; i < count; ++i) {
    const glm::dmat4 moved = glm::translate(glm::dmat4(1), site + 20.0 * anywhere());
    const glm::dvec3 scale = i % 11 == 5 ? glm::dvec3(-1, 1, 1) : glm::dvec3(i % 13 == 7 ? 1.001 : 1);
    const double angle = 3 * any(random);
    copies.push_back(
        {glm::scale(glm::rotate(moved, angle, anywhere()), scale), i % 2 == 0 ? Colour{200, 0, 0} : Colour{0, 0, 200}});
  }
  return copies;
}

Mesh valve() {
  Mesh mesh = ballMesh({0, 0, 0}, 0.3, 28);
  append(mesh, pipeMesh({0.1, 0, 0.35}, {0.2, 0.4, 1}, 0.05, 16, 4));
  return mesh;
}

Mesh baked(Mesh mesh, const Copy& copy) {
  for (glm::dvec3& position : mesh.positions) position = copy.placement * glm::dvec4(position, 1);
  mesh.colour = copy.colour;
  return mesh;
}

SourceFeed feedOf(const Mesh& shape, const std::vector<Copy>& copies, bool writtenOut) {
  return {"a.glb", [&, writtenOut](Sink& sink) {
            const ShapeId id = sink.addShape(shape);
            for (std::size_t i = 0; i < copies.size(); ++i) {
              const EntryId part = sink.addEntry({.name = std::to_string(i)});
              writtenOut ? sink.addMesh(part, baked(shape, copies[i]), glm::dmat4(1))
                         : sink.placeShape(part, id, copies[i].placement, copies[i].colour);
            }
          }};
}

/// Every part has its own triangles and colour, and each of their corners is within the tolerance of the source's.
void checkLeaves(const Store& store, const Mesh& shape, const std::vector<Copy>& copies) {
  std::map<PartId, std::vector<LeafTriangle>> byPart;
  for (const LeafTriangle& triangle : leafTriangles(store, 1e-7)) byPart[triangle.part].push_back(triangle);
  store.forEachPart([&](const Part& part) {
    const Mesh source = baked(shape, copies.at(std::stoul(part.name)));
    const std::vector<LeafTriangle>& triangles = byPart.at(part.id);
    REQUIRE(triangles.size() == byPart.begin()->second.size());
    double worstMetres = 0;
    for (std::size_t i = 0; i < triangles.size(); i += 97) {
      REQUIRE(triangles[i].colour == source.colour);
      const glm::dvec3 corner(triangles[i].corners[0][0], triangles[i].corners[0][1], triangles[i].corners[0][2]);
      double nearestMetres = INFINITY;
      for (const glm::dvec3& position : source.positions)
        nearestMetres = std::min(nearestMetres, glm::distance(position, corner));
      worstMetres = std::max(worstMetres, nearestMetres);
    }
    REQUIRE(worstMetres <= 1.01 * store.manifest().toleranceMetres);
  });
}

TEST_CASE("copies of a shape are stored once, whether placed or written out, and lie where the source has them",
          "[share]") {
  const TemporaryFolder folder;
  const bool writtenOut = GENERATE(false, true);
  const Mesh shape = valve();
  const std::vector<Copy> copies = scatter(200, 1, writtenOut ? glm::dvec3(512345, 6712345, 12) : glm::dvec3(0));
  const BuildReport report = packFeeds({feedOf(shape, copies, writtenOut)}, folder / "a.gway");
  CHECK(report.subtrees > 100);
  CHECK(report.storedTriangles < report.sourceTriangles * 3 / 4);
  const Store store(folder / "a.gway");
  checkLeaves(store, shape, copies);
  CHECK(verify(store, VerifyDepth::kErrorBounds).faults == std::vector<std::string>{});
}

TEST_CASE("a copy that differs by more than the tolerance is not shared", "[share]") {
  const TemporaryFolder folder;
  const Mesh shape = valve();
  const std::vector<Copy> copies = scatter(100, 2, {0, 0, 0});
  const auto subtreesWithDent = [&](double dentMetres) {
    const auto read = [&](Sink& sink) {
      for (std::size_t i = 0; i < copies.size(); ++i) {
        Mesh mesh = baked(shape, copies[i]);
        if (i + 1 == copies.size()) mesh.positions[100].z += dentMetres;
        sink.addMesh(sink.addEntry({.name = std::to_string(i)}), mesh, glm::dmat4(1));
      }
    };
    return packFeeds({{"a.obj", read}}, folder / "a.gway").subtrees;
  };
  CHECK(subtreesWithDent(0.0003) + 1 == subtreesWithDent(0));
}

TEST_CASE("sharing gives the same bytes on any number of threads", "[share]") {
  const TemporaryFolder folder;
  const Mesh shape = ballMesh({0, 0, 0}, 1, 90);
  const std::vector<Copy> copies = scatter(12, 3, {0, 0, 0});
  const tbb::global_control allowed(tbb::global_control::max_allowed_parallelism, 6);
  for (const int threads : {1, 6}) {
    tbb::task_arena(threads).execute(
        [&] { CHECK(packFeeds({feedOf(shape, copies, false)}, folder / std::to_string(threads)).subtrees > 0); });
  }
  CHECK((contentsOf(folder / "1") == contentsOf(folder / "6")));
}

}  // namespace
}  // namespace gangway
