#include <catch2/catch.hpp>
#include <numbers>
#include <random>

#include "libquery/verify/verify.h"
#include "tests/librender/renderer/stills.h"

using namespace gangway;
using namespace gangway::packing;
using namespace gangway::query;
using namespace gangway::render;
using namespace gangway::stills;

namespace {

constexpr Colour kWhite{235, 235, 235};
constexpr Colour kYellow{250, 200, 0};
constexpr Colour kScarlet{220, 20, 20};
constexpr Colour kDark{40, 40, 50};

/// A mesh over a lattice, without the squares that `keep` refuses.
Mesh sheetOf(int columns, int rows, Colour colour, const std::function<glm::dvec3(double, double)>& at,
             const std::function<bool(int, int)>& keep = {}) {
  Mesh mesh{.colour = colour};
  for (int row = 0; row <= rows; ++row) {
    for (int column = 0; column <= columns; ++column) {
      const auto here = static_cast<std::uint32_t>(mesh.positions.size());
      const auto above = here + static_cast<std::uint32_t>(columns) + 1;
      mesh.positions.push_back(at(1.0 * column / columns, 1.0 * row / rows));
      if (row < rows && column < columns && (!keep || keep(column, row)))
        mesh.indices.insert(mesh.indices.end(), {here, here + 1, above + 1, here, above + 1, above});
    }
  }
  return mesh;
}

/// Each layer is a source of its own.
Scene tankOf(std::size_t layers) {
  Scene scene;
  for (const auto& [radius, colour] : {std::pair(10.0, kWhite), {9.98, kYellow}, {9.9, kScarlet}}) {
    if (scene.size() < layers)
      scene.push_back({"layer" + std::to_string(scene.size()), {{"shell", ballMesh({0, 0, 0}, radius, 160, colour)}}});
  }
  return scene;
}

Scene hullScene() {
  const auto hull = [](double along, double round, double inward) {
    const double angle = (round - 0.5) * std::numbers::pi;
    const double radius = 5 + 3 * std::sin(along * std::numbers::pi) - inward;
    return glm::dvec3(40 * along - 20, radius * std::sin(angle), 3 - radius * std::cos(angle));
  };
  Mesh frames{.colour = kYellow};
  for (int frame = 1; frame < 50; ++frame)
    append(frames, sheetOf(80, 1, kYellow,
                           [&](double round, double depth) { return hull(frame / 50.0, round, 0.012 + 0.5 * depth); }));
  return {{"frames", {{"frames", frames}}},
          {"shell", {{"shell", sheetOf(160, 80, kDark, [&](double u, double v) { return hull(u, v, 0); })}}}};
}

Scene perforatedScene() {
  const auto flat = [](double u, double v) { return glm::dvec3(20 * u - 10, 0, 10 * v - 5); };
  const Mesh sheet = sheetOf(320, 160, kDark, flat, [](int column, int row) { return column % 4 < 2 || row % 4 < 2; });
  return {{"a", {{"sheet", sheet}, {"back", boxMesh({{-10, 1, -5}, {10, 1.2, 5}}, kYellow)}}}};
}

Scene scanScene() {
  std::mt19937 random(4);
  Mesh ground = sheetOf(160, 160, {}, [&](double u, double v) {
    return glm::dvec3(24 * u - 12, 24 * v - 12,
                      std::sin(9 * u) * std::cos(7 * v) + static_cast<double>(random() % 30) / 1000);
  });
  for (std::size_t i = 0; i < ground.indices.size(); i += 3) {
    const glm::dvec3 at = ground.positions[ground.indices[i]];
    const auto noisy = [&](double value) {
      return static_cast<std::uint8_t>(value + static_cast<double>(random() % 24));
    };
    const bool road = std::abs(at.y - 3 * std::sin(at.x / 4)) < 0.6;
    ground.triangleColours.push_back(
        road ? kWhite : Colour{noisy(100 + 60 * std::sin(at.x)), noisy(120 + 50 * std::sin(at.y)), noisy(60)});
  }
  return {{"a", {{"ground", ground}}}};
}

Scene fenceScene() {
  Mesh wires{.colour = kDark};
  for (int wire = 0; wire < 100; ++wire) {
    Mesh zigzag = pipeMesh({0.2 * wire - 10, 0, -3}, {0.2 * wire - 10, 0, 3}, 0.015, 4, 30);
    for (glm::dvec3& at : zigzag.positions) at.x += 0.2 * static_cast<double>((std::lround(at.z * 5) + 100 + wire) % 2);
    append(wires, zigzag);
  }
  return {{"a", {{"fence", wires}, {"wall", boxMesh({{-10, 2, -3}, {10, 2.2, 3}}, kWhite)}}}};
}

Scene cableScene() {
  std::mt19937 random(5);
  const auto anywhere = [&] { return glm::dvec3(random() % 2000, random() % 2000, random() % 2000) / 100.0 - 10.0; };
  Mesh cables{.colour = kDark};
  for (int i = 0; i < 60; ++i) append(cables, pipeMesh(anywhere(), anywhere(), 0.02 + 0.01 * (i % 3), 12, 20));
  return {{"a", {{"cables", cables}}}};
}

Scene laggedScene() {
  Scene scene;
  for (const auto& [name, radius, colour] : {std::tuple("lagging", 0.2, kWhite), {"pipes", 0.15, kScarlet}}) {
    Mesh pipes{.colour = colour};
    for (int i = 0; i < 12; ++i) {
      Mesh pipe = pipeMesh({-10, 1.5 * i - 9, 0}, {10, 1.5 * i - 9, 0}, radius, 20, 50);
      for (glm::dvec3& at : pipe.positions) at.z += 0.4 * std::sin(at.x / 3 + i);
      append(pipes, pipe);
    }
    scene.push_back({name, {{"all", pipes}}});
  }
  return scene;
}

Scene tileScene() {
  std::mt19937 random(7);
  SceneSource floor{"a"};
  for (int x = -32; x < 32; ++x) {
    for (int y = -32; y < 32; ++y)
      floor.parts.push_back({"tile", boxMesh({{0.1 * x, 0.1 * y, 0}, {0.1 * (x + 1), 0.1 * (y + 1), 0.01}},
                                             random() % 2 == 0 ? kWhite : kDark)});
  }
  return {floor};
}

/// Small things of one colour on a floor of another, in one source.
Scene speckScene() {
  std::mt19937 random(6);
  std::normal_distribution<double> spread(0, 2.5);
  Mesh specks{.colour = kScarlet};
  for (int i = 0; i < 2500; ++i) {
    const glm::dvec3 at{spread(random), spread(random), 0};
    append(specks, boxMesh({at, at + glm::dvec3(0.08, 0.08, 0.04)}));
  }
  const auto flat = [](double u, double v) { return glm::dvec3(24 * u - 12, 24 * v - 12, 0); };
  return {{"a", {{"floor", sheetOf(80, 80, kWhite, flat)}, {"specks", specks}}}};
}

glm::dvec3 meanOf(const Still& still, glm::ivec2 corner, int side) {
  glm::dvec3 sum(0);
  for (int y = corner.y; y < corner.y + side; ++y) {
    for (int x = corner.x; x < corner.x + side; ++x) {
      const Colour colour = still.colour.at(x, y);
      sum += glm::dvec3(colour.red, colour.green, colour.blue);
    }
  }
  return sum / (1.0 * side * side);
}

/// The share of the blocks of 16 pixels that the model reaches in which a colour is off by more than 24.
double differentShare(const Still& shown, const Still& source) {
  constexpr int kSide = 16;
  double blocks = 0;
  double different = 0;
  for (int y = 0; y + kSide <= kSize.y; y += kSide) {
    for (int x = 0; x + kSide <= kSize.x; x += kSide) {
      const glm::dvec3 wanted = meanOf(source, {x, y}, kSide);
      const glm::dvec3 change = glm::abs(meanOf(shown, {x, y}, kSide) - wanted);
      blocks += wanted != meanOf(source, {0, 0}, kSide) ? 1 : 0;
      different += std::max({change.x, change.y, change.z}) > 24 ? 1 : 0;
    }
  }
  return different / blocks;
}

int countYellow(const Still& still) {
  return static_cast<int>(
      std::ranges::count_if(still.colour.pixels, [](Colour pixel) { return pixel.green > 2 * pixel.blue + 20; }));
}

}  // namespace

TEST_CASE("shapes that are hard to simplify look like their source, and are light", "[looks]") {
  using Maker = Scene (*)();
  const auto [name, make, from] = GENERATE(table<std::string, Maker, glm::dvec3>({
      {"tank", [] { return tankOf(3); }, {0.6, -1, 0.5}},
      {"hull", hullScene, {0.4, -1, -0.5}},
      {"perforated", perforatedScene, {0.2, -1, 0.1}},
      {"scan", scanScene, {0.5, -1, 0.8}},
      {"fence", fenceScene, {0.25, -1, 0.1}},
      {"cables", cableScene, {1, -0.7, 0.35}},
      {"lagged", laggedScene, {0.4, -1, 0.7}},
      {"tiles", tileScene, {0.2, -0.6, 1}},
      {"specks", speckScene, {0.2, -0.5, 1}},
  }));
  CAPTURE(name);
  const Packed packed(make());
  CHECK(verify(packed.store, VerifyDepth::kErrorBounds).faults == std::vector<std::string>{});
  for (const double metres : {35.0, 70.0}) {
    CAPTURE(metres);
    const glm::dvec3 eye = metres * glm::normalize(from);
    const Still source = stillOf(packed.store, viewFrom(eye, {0, 0, 0}, 0), {.cull = {.mode = "frustum"}});
    const Still shown = stillOf(packed.store, viewFrom(eye, {0, 0, 0}), {.cull = {.mode = "frustum"}});
    CHECK(differentShare(shown, source) < 0.05);
    if (name == "tank" || name == "hull" || name == "scan" || name == "specks" || name == "tiles")
      CHECK(countFarther(shown.depth, source.depth, 2, 1.1F) == 0);
    if (metres > 50) CHECK(shown.report.triangles < source.report.triangles / 3);
  }
}

TEST_CASE("what is covered stays covered, and comes back when its cover is hidden or cut", "[looks]") {
  const Packed packed(tankOf(GENERATE(2, 3)));
  const double metres = GENERATE(60.0, 150.0, 400.0);
  CAPTURE(metres);
  const View view = viewFrom(metres * glm::normalize(glm::dvec3(0.6, -1, 0.5)), {0, 0, 0});
  const Still whole = stillOf(packed.store, view);
  const int covered = countCovered(whole.depth);
  CHECK(countYellow(whole) + countRed(whole.colour) <= covered / 200);
  CHECK(countYellow(stillOf(packed.store, reviewed(view, packed.store, {.hide = {"layer0/*"}}))) > covered * 8 / 10);

  const View cut = reviewed(view, packed.store, {.sections = {glm::dvec4(glm::normalize(view.camera.eye), 9.95)}});
  View exact = cut;
  exact.errorPixels = 0;
  CHECK(countDifferent(stillOf(packed.store, cut).colour, stillOf(packed.store, exact).colour, 100) <=
        covered / 20 + 20);
}

TEST_CASE("strands are drawn alike by the rasteriser and by GL", "[looks]") {
  const Packed packed(cableScene());
  View view = viewFrom({20, -14, 7}, {0, 0, 0}, 2);
  view.camera.orthoHeightMetres = GENERATE(0.0, 25.0);
  const Still byGl = stillOf(packed.store, view, {.cull = {.mode = "frustum"}});
  const Still byCpu = stillOf(packed.store, view, {.cull = {.mode = "cpu"}});
  CHECK(byGl.report.triangles < 400);
  CHECK(countDifferent(byGl.colour, byCpu.colour, 6) < countCovered(byGl.depth) / 50);
  view.errorPixels = 0;
  CHECK(countCovered(byGl.depth) == Approx(countCovered(stillOf(packed.store, view).depth)).epsilon(0.05));
}
