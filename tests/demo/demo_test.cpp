#include <catch2/catch.hpp>
#include <glm/gtc/constants.hpp>
#include <glm/gtc/type_ptr.hpp>
#include <nlohmann/json.hpp>
#include <random>

#include "demo/demo_folder.h"
#include "demo/kit/glb.h"
#include "demo/kit/palette.h"
#include "demo/kit/pipework.h"
#include "demo/tour.h"
#include "libbase/file_error.h"
#include "tests/support/temporary_folder.h"

namespace gangway::demo {
namespace {

using Catch::Matchers::Contains;
using Catch::Matchers::WithinAbs;
using Catch::Matchers::WithinRel;

constexpr double kPi = glm::pi<double>();

std::array<Point, 3> cornersOf(const Solid& solid, std::size_t first) {
  return {solid.positions[solid.indices[first]], solid.positions[solid.indices[first + 1]],
          solid.positions[solid.indices[first + 2]]};
}

/// Every edge is used as often in one direction as in the other.
bool isClosed(const Solid& solid) {
  std::map<std::array<double, 6>, int> balance;
  for (std::size_t first = 0; first < solid.indices.size(); first += 3) {
    const std::array<Point, 3> corners = cornersOf(solid, first);
    for (int i = 0; i < 3; ++i) {
      const Point& a = corners[i];
      const Point& b = corners[(i + 1) % 3];
      ++balance[{a.x, a.y, a.z, b.x, b.y, b.z}];
      --balance[{b.x, b.y, b.z, a.x, a.y, a.z}];
    }
  }
  return std::ranges::all_of(balance, [](const auto& edge) { return edge.second == 0; });
}

double volumeOf(const Solid& solid) {
  double volume = 0;
  for (std::size_t first = 0; first < solid.indices.size(); first += 3) {
    const auto [a, b, c] = cornersOf(solid, first);
    volume += glm::dot(a, glm::cross(b, c)) / 6;
  }
  return volume;
}

/// The cosine of the largest angle between a vertex's normal and its triangle's.
double worstNormal(const Solid& solid) {
  double worst = 1;
  for (std::size_t i = 0; i < solid.indices.size(); ++i) {
    const auto [a, b, c] = cornersOf(solid, i - i % 3);
    worst = std::min(worst, glm::dot(glm::normalize(glm::cross(b - a, c - a)), Point(solid.normals[solid.indices[i]])));
  }
  return worst;
}

nlohmann::json jsonOf(const std::string& glb) {
  std::array<std::uint32_t, 4> header{};
  std::memcpy(header.data(), glb.data(), sizeof(header));
  REQUIRE(header[2] == glb.size());
  REQUIRE(header[3] % 4 == 0);
  return nlohmann::json::parse(glb.substr(20, header[3]));
}

TEST_CASE("every kind of solid is closed, faces outward and has its true volume") {
  const unsigned seed = GENERATE(range(0u, 5u));
  std::mt19937 random(seed);
  std::uniform_real_distribution<double> metres(0.2, 0.6);
  const double r = metres(random);
  const double h = metres(random);
  const Point to{metres(random), -metres(random), metres(random)};
  const double disc = kPi * r * r;
  const std::vector<std::pair<Solid, double>> solids{
      {box({0, 0, 0}, {r, h, 2}), r * h * 2},          {bar({0, 0, 0}, to, r, h), r * h * glm::length(to)},
      {rod({0, 0, 0}, to, r), disc * glm::length(to)}, {rod({0, 0, 0}, -kUp, r), disc},
      {ring(r / 2, r, 0, h), disc * 0.75 * h},         {capsule(r, 0, h, r / 2), disc * (h + r * 2 / 3)},
      {capsule(r, h, h, r), disc * r * 4 / 3},         {bend(1, 90, 0, r), disc * kPi / 2},
      {bend(1, 45, r / 2, r), disc * 0.75 * kPi / 4}};
  for (std::size_t kind = 0; kind < solids.size(); ++kind) {
    CAPTURE(seed, kind);
    const auto& [solid, volume] = solids[kind];
    CHECK(isClosed(solid));
    CHECK_THAT(volumeOf(solid), WithinRel(volume, 0.035));
    CHECK(worstNormal(solid) > 0.95);
  }
}

TEST_CASE("a sphere's normals point away from its centre") {
  const Solid sphere = capsule(1, 0, 0, 1);
  double worst = 1;
  for (std::size_t i = 0; i < sphere.positions.size(); ++i) {
    worst = std::min(worst, static_cast<double>(glm::dot(sphere.positions[i], sphere.normals[i])));
  }
  CHECK(worst > 0.997);
}

TEST_CASE("a line's elbows meet its spools, and its valves are tagged") {
  const Group root("Piping", {});
  addLine(root, {{"ST", "Steam", kWhite}, 0.1, {{0, 0, 0}, {0, 0, 3}, {4, 0, 3}, {7, 4, 3}}, {{2, 0, 3}}});
  const Source& source = root.source();
  std::map<std::string, std::vector<Point>> pointsByName;
  for (const Source::Entry& entry : source.entries) {
    if (!entry.shape) continue;
    for (const glm::vec3& position : source.shapes[*entry.shape].solids.at(kWhite).positions) {
      pointsByName[entry.name].emplace_back(entry.placement * glm::dvec4(position, 1));
    }
  }
  const auto gap = [&](const std::string& one, const std::string& other) {
    double least = 1e9;
    for (const Point& a : pointsByName.at(one)) {
      for (const Point& b : pointsByName.at(other)) least = std::min(least, glm::distance(a, b));
    }
    return least;
  };
  CHECK(gap("Spool 1", "Elbow 1") < 1e-5);
  CHECK(gap("Elbow 1", "Spool 2") < 1e-5);
  CHECK(gap("Spool 2", "HV-1001") < 0.003);
  CHECK(gap("Spool 3", "Elbow 2") < 1e-5);
  CHECK(gap("Elbow 2", "Spool 4") < 1e-5);
}

TEST_CASE("a GLB is Y up, shares equal shapes, keeps properties and drops empty groups") {
  const Group root("Civil", {{"Discipline", "Civil"}});
  const Group used = root.group("Used");
  std::ignore = root.group("Unused").group("Also unused");
  for (const double x : {0, 5}) used.add("Pane", {kGlass, box({0, 0, 0}, {1, 1, 1})}, at(kEast * x));

  const nlohmann::json gltf = jsonOf(glbOf(root.source()));
  REQUIRE(gltf["nodes"].size() == 4);
  CHECK(gltf["meshes"].size() == 1);
  CHECK(gltf["materials"][0]["alphaMode"] == "BLEND");
  CHECK(gltf["nodes"][1]["name"] == "Pane 2");
  CHECK(gltf["nodes"][1]["extras"]["Type"] == "Pane");
  CHECK(gltf["nodes"][1]["matrix"][12] == 5);
  const nlohmann::json& top = gltf["nodes"][gltf["scenes"][0]["nodes"][0].get<int>()];
  CHECK(top["extras"]["Discipline"] == "Civil");
  const glm::dmat4 matrix = glm::make_mat4(top["matrix"].get<std::vector<double>>().data());
  CHECK(matrix * glm::dvec4(1, 2, 3, 1) == glm::dvec4(1, 3, -2, 1));
}

TEST_CASE("the tour is a smooth loop from the overview, and stays above the ground") {
  const std::vector<Camera> cameras = tour();
  CHECK(cameras.front() == sights().front());
  CHECK(cameras.back() == cameras.front());
  for (std::size_t i = 1; i < cameras.size(); ++i) {
    CAPTURE(i);
    REQUIRE(cameras[i].eye.z > 1);
    REQUIRE_THAT(glm::distance(cameras[i].eye, cameras[i - 1].eye), WithinAbs(0, 1));
    REQUIRE(glm::dot(axesOf(cameras[i])[2], axesOf(cameras[i - 1])[2]) > std::cos(glm::radians(2.0)));
  }
}

TEST_CASE("the demo may replace only what it wrote itself") {
  TemporaryFolder folder;
  const std::vector<std::string> names{"exports/a b.glb", "plant.gway"};
  folder.write("notes.txt", "not in the way");
  DemoFolder first(folder.path(), names);
  folder.write(names[0], "ours");
  first.adopt(names[0]);
  CHECK_NOTHROW(DemoFolder(folder.path(), names));

  std::string inTheWay = "plant.gway";
  SECTION("a user's file") { folder.write(inTheWay, "theirs"); }
  SECTION("a folder") { folder.write("plant.gway/inside", "theirs"); }
  SECTION("a link to nowhere") { std::filesystem::create_symlink("nowhere", folder / inTheWay); }
  SECTION("its own file, edited") { folder.write(inTheWay = names[0], "OURS"); }
  SECTION("a user's file with the record's name") { folder.write(inTheWay = ".gangway-demo", "theirs"); }
  CHECK_THROWS_WITH(DemoFolder(folder.path(), names), Contains(inTheWay) && Contains("name another folder"));
}

TEST_CASE("a demo folder that cannot be made is named") {
  TemporaryFolder folder;
  const DemoFolder blocked(folder.write("file", "text"), {"plant.gway"});
  CHECK_THROWS_AS(blocked.prepare("plant.gway"), FileError);
  CHECK(contentsOf(folder / "file") == "text");
}

}  // namespace
}  // namespace gangway::demo
