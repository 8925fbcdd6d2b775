// Exports models, packs each export again on a far finer grid, and compares every triangle.
#include <fmt/core.h>

#include <algorithm>
#include <catch2/catch.hpp>
#include <glm/gtc/matrix_transform.hpp>
#include <random>

#include "libquery/export/export_glb.h"
#include "tests/end_to_end/pack/workshop.h"
#include "tests/support/leaves.h"
#include "tests/support/scenes.h"

namespace gangway {

using namespace packing;
using namespace query;

namespace {

constexpr double kToleranceMetres = 1e-4;
constexpr double kRepackMetres = 1e-6;

/// How far each is from the other, corner by corner.
double distanceBetween(const LeafTriangle& a, const LeafTriangle& b) {
  double most = 0;
  for (const auto& [x, y, z] : a.corners) {
    double least = HUGE_VAL;
    for (const auto& other : b.corners) least = std::min(least, std::hypot(x - other[0], y - other[1], z - other[2]));
    most = std::max(most, least);
  }
  return most;
}

/// By the path of their part, from after `prefix`, and in order of their least X.
std::map<std::string, std::vector<LeafTriangle>> trianglesByPath(const Store& store, std::string_view prefix) {
  std::map<PartId, std::string> paths;
  store.forEachPart([&](const Part& part) { paths[part.id] = part.path.substr(prefix.size()); });
  std::map<std::string, std::vector<LeafTriangle>> byPath;
  for (const LeafTriangle& triangle : leafTriangles(store, 0x1p-26))
    byPath[paths.at(triangle.part)].push_back(triangle);
  for (auto& entry : byPath) std::ranges::sort(entry.second, {}, &LeafTriangle::corners);
  return byPath;
}

/// Exports `out.gway`, and checks that each of its triangles comes back, in its part and colour, within the error that
/// the export states.
ExportReport checkedExport(const Workshop& shop, ExportOptions options) {
  const Store store(shop / "out.gway");
  const PartIndex index(store);
  options.parts = index.all();
  const ExportReport report = exportGlb(index, shop / "x.glb", options);
  CHECK(report.movedMetres <= std::max(options.toleranceMetres, kToleranceMetres));
  const Outcome packed = shop.run({gangwayProgram(), "pack", "x.glb", "-o", "again.gway", "--tolerance", "0.001mm"});
  INFO(packed.err);
  REQUIRE(packed.status == 0);

  const auto before = trianglesByPath(store, "");
  auto after = trianglesByPath(Store(shop / "again.gway"), "x.glb/");
  const double slackMetres = report.movedMetres + 3 * kRepackMetres;
  REQUIRE(after.size() == before.size());
  for (const auto& [path, triangles] : before) {
    INFO(path);
    const std::vector<LeafTriangle>& found = after[path];
    REQUIRE(found.size() == triangles.size());
    const auto leastX = [](const LeafTriangle& triangle) { return triangle.corners[0][0]; };
    const auto isLost = [&](const LeafTriangle& triangle) {
      auto other = std::ranges::lower_bound(found, leastX(triangle) - slackMetres, {}, leastX);
      for (; other != found.end() && leastX(*other) <= leastX(triangle) + slackMetres; ++other) {
        if (other->colour == triangle.colour && distanceBetween(triangle, *other) <= slackMetres) return false;
      }
      return true;
    };
    CHECK(std::ranges::count_if(triangles, isLost) == 0);
  }
  return report;
}

class Dice {
 public:
  explicit Dice(unsigned seed) : random_(seed) {}

  double between(double least, double most) { return std::uniform_real_distribution(least, most)(random_); }
  glm::dvec3 within(double metres) {
    return {between(-metres, metres), between(-metres, metres), between(-metres, metres)};
  }
  glm::dmat4 placementNear(const glm::dvec3& centre) {
    const glm::dmat4 moved = glm::translate(glm::dmat4(1), centre + within(20));
    const double angle = between(0, 6);
    return glm::rotate(moved, angle, within(1));
  }

 private:
  std::mt19937 random_;
};

/// Of three pieces and two colours, with no symmetry.
Mesh valveMesh(double wheelMetres) {
  Mesh valve = pipeMesh({0, 0, 0}, {0.4, 0, 0}, 0.05, 8);
  append(valve, boxMesh({{0.1, -0.02, 0.06}, {0.15, 0.03, 0.2}}));
  append(valve, pipeMesh({0.12, 0, 0.21}, {0.12, 0, 0.23}, wheelMetres, 8));
  valve.triangleColours.assign(valve.indices.size() / 3, Colour{});
  std::fill_n(valve.triangleColours.rbegin(), 20, Colour{200, 0, 0, 255});
  return valve;
}

const auto kEncodings = {ExportEncoding::kPlain, ExportEncoding::kQuantised, ExportEncoding::kCompressed};

TEST_CASE("copies share meshes however they are turned or stretched, and every triangle keeps to the tolerance") {
  const unsigned seed = GENERATE(range(0U, 6U));
  CAPTURE(seed);
  const glm::dvec3 centre = seed % 2 == 0 ? glm::dvec3(0) : glm::dvec3(512345.678, 6712345.432, 101.5);
  constexpr std::size_t kEach = 20;
  Workshop shop;
  const auto read = [&](Sink& sink) {
    Dice dice(seed);
    const ShapeId ball = sink.addShape(ballMesh({0, 0, 0}, 0.5, 32));
    const auto add = [&](const std::string& name, Mesh mesh) {
      sink.addMesh(sink.addEntry({.name = name}), std::move(mesh), dice.placementNear(centre));
    };
    for (std::size_t i = 0; i < kEach; ++i) {
      const Colour colour{static_cast<std::uint8_t>(i % 2 * 100), 90, 30, 255};
      add(fmt::format("valve {}", i), valveMesh(0.1));
      add(fmt::format("pipe {}", i), pipeMesh({0, 0, 0}, {dice.between(0.5, 9), 0, 0}, 0.04, 12));
      sink.placeShape(sink.addEntry({.name = fmt::format("ball {}", i)}), ball, dice.placementNear(centre), colour);
    }
    // Nearly copies.
    add("wider valve", valveMesh(0.1003));
    Mesh dented = pipeMesh({0, 0, 0}, {2, 0, 0}, 0.04, 12);
    dented.positions[3].y += 0.0004;
    add("dented pipe", dented);
    Mesh repainted = valveMesh(0.1);
    std::ranges::reverse(repainted.triangleColours);
    add("repainted valve", repainted);
  };
  REQUIRE(packFeeds({{"a.glb", read}}, shop / "out.gway").subtrees == kEach);
  const ExportReport report = checkedExport(shop, {.encoding = std::data(kEncodings)[seed % 3]});
  CHECK(report.parts == 3 * kEach + 3);
  CHECK(report.meshes <= 14);
}

TEST_CASE("parts that are like no other are written exactly, and smaller in each encoding") {
  Workshop shop;
  packScene({{"a.glb",
              {{"ground", terrainMesh(3, 30)},
               {"valve", valveMesh(0.1)},
               {"mast", pipeMesh({0, 0, 0}, {1, 2, 90}, 0.2, 9)}}}},
            shop / "out.gway");
  std::uint64_t bytes = UINT64_MAX;
  for (const ExportEncoding encoding : kEncodings) {
    const ExportReport report = checkedExport(shop, {.encoding = encoding});
    CHECK(report.movedMetres == 0);
    CHECK(report.bytes < std::exchange(bytes, report.bytes));
  }
  const ExportReport coarse = checkedExport(shop, {.toleranceMetres = 2e-3, .encoding = ExportEncoding::kCompressed});
  CHECK(coarse.movedMetres > kToleranceMetres);
  CHECK(coarse.bytes < bytes);
}

TEST_CASE("a part that is too wide for floats is written in pieces that keep to the tolerance") {
  Workshop shop;
  Mesh posts = boxMesh({{0.0123, 0, 0}, {0.0234, 0.01, 1}});
  append(posts, boxMesh({{30000.0123, 0, 0}, {30000.0234, 0.01, 1}}));
  packScene({{"a.glb", {{"posts", posts}}}}, shop / "out.gway");
  const Store store(shop / "out.gway");
  const PartIndex index(store);
  CHECK(exportGlb(index, shop / "x.glb", {index.all()}).movedMetres == 0);
  REQUIRE(shop.pack({"x.glb"}).status == 0);
  const std::vector<Part> pieces = shop.parts();
  REQUIRE(pieces.size() == 2);
  CHECK(pieces[0].path == "x.glb/a.glb/posts/posts");
  checkBounds(pieces[0].bounds, {0.0123, 0, 0}, {0.0234, 0.01, 1});
  checkBounds(pieces[1].bounds, {30000.0123, 0, 0}, {30000.0234, 0.01, 1});
}

TEST_CASE("a part that is too large to hold comes back whole, as one part") {
  Workshop shop;
  packScene({{"a.glb", {{"ground", terrainMesh(50, 520)}}}}, shop / "out.gway");
  const Part before = shop.parts().at(0);
  const Store store(shop / "out.gway");
  const PartIndex index(store);
  const ExportReport report =
      exportGlb(index, shop / "x.glb", {.parts = index.all(), .encoding = ExportEncoding::kCompressed});
  CHECK(report.meshes == 1);
  REQUIRE(shop.pack({"x.glb"}).status == 0);
  REQUIRE(shop.parts().size() == 1);
  const Part after = shop.parts()[0];
  CHECK(after.triangles == before.triangles);
  CHECK(after.signature.placementHash == before.signature.placementHash);
}

}  // namespace
}  // namespace gangway
