#include <catch2/catch.hpp>

#include "tests/end_to_end/views/project.h"
#include "tests/support/scenes.h"

namespace gangway {

using namespace packing;

namespace {

using Catch::Matchers::Contains;
using Catch::Matchers::WithinAbs;

constexpr double kSlackMetres = 2e-4;

Json between(const Project& project, const std::string& kind, const std::string& first, const std::string& second) {
  return {{"kind", kind},
          {"from", {1, 0, 0}},
          {"to", {2, 0, 0}},
          {"parts", Json::array({project.refTo(first), project.refTo(second)})}};
}

Mesh joined(Mesh mesh, const Mesh& more) {
  append(mesh, more);
  return mesh;
}

Mesh glazed(Mesh mesh) {
  mesh.colour = {120, 180, 230, 80};
  mesh.triangleColours.clear();
  return mesh;
}

Mesh insideOut(Mesh mesh) {
  std::ranges::reverse(mesh.indices);
  return mesh;
}

TEST_CASE("measurements follow parts that were shifted, and are outdated when that is not all") {
  const std::string kind = GENERATE("clearance", "distance");
  CAPTURE(kind);
  Project project;
  const auto pack = [&](const std::string& valve) {
    project.pack({{"a.obj", cubeObj("wall", 0) + cubeObj("roof", 9) + valve}});
    return project.listed();
  };
  project.pack({{"a.obj", cubeObj("wall", 0) + cubeObj("valve", 2)}});
  project.writeView({{"measurements", Json::array({between(project, kind, "wall", "valve")})}});
  CHECK(project.listed()["outdated"] == 0);

  const Json nearer = pack(cubeObj("valve", 1.1));
  CHECK_THAT(nearer["measurements"][0].get<double>(), WithinAbs(0.1, kSlackMetres));
  CHECK(nearer["outdated"] == 0);

  const Json reshaped = pack(objOf("valve", boxMesh({{1.5, 0, 0}, {4, 1, 1}})));
  CHECK_THAT(reshaped["measurements"][0].get<double>(), WithinAbs(kind == "clearance" ? 0.5 : 1, kSlackMetres));
  CHECK(reshaped["outdated"] == (kind == "clearance" ? 0 : 1));

  CHECK(pack("")["outdated"] == 1);
  CHECK_THAT(project.run("views").out, Contains("1.0000 m (outdated)"));
  CHECK_THAT(project.run("render", {"--view", "v", "--size", "64x64", "--out", project / "out"}).err,
             Contains("1 measurement is outdated"));
  CHECK(pack(cubeObj("valve", 2))["outdated"] == 0);
}

TEST_CASE("a point goes with its part") {
  Project project;
  project.pack({{"a.obj", cubeObj("valve", 2)}});
  const Json point{{"kind", "point"}, {"from", {3, 1, 1}}, {"parts", Json::array({project.refTo("valve")})}};
  project.writeView({{"measurements", Json::array({point})}});
  project.pack({{"a.obj", cubeObj("valve", 4, 1)}});
  CHECK_THAT(project.run("views").out, Contains("X 5.0000 m  Y 2.0000 m  Z 1.0000 m\n"));
}

TEST_CASE("a distance whose part moved before there was evidence is outdated") {
  Project project;
  project.pack({{"a.obj", cubeObj("wall", 0) + cubeObj("valve", 5)}});
  project.writeView({{"measurements", Json::array({between(project, "distance", "wall", "valve")})}});
  CHECK(project.listed()["outdated"] == 1);
  project.pack({{"a.obj", cubeObj("wall", 0) + cubeObj("valve", 6)}});
  CHECK(project.listed()["outdated"] == 1);
}

TEST_CASE("a measurement that names no parts holds until the model changes") {
  Project project;
  project.pack({{"a.obj", cubeObj("wall", 0)}});
  project.writeView({{"measurements", Json::array({{{"kind", "distance"}, {"from", {0, 0, 0}}, {"to", {1, 0, 0}}}})}});
  project.pack({{"a.obj", cubeObj("wall", 0)}});
  CHECK(project.listed()["outdated"] == 0);
  project.pack({{"a.obj", cubeObj("wall", 3)}});
  CHECK(project.listed()["outdated"] == 1);
}

TEST_CASE("a buried part has no clearance, and a bore or a cavity is outside") {
  const Mesh cube = boxMesh({{0.45, 0.45, 0.45}, {0.55, 0.55, 0.55}});
  const Mesh block = boxMesh({{0, 0, 0}, {1, 1, 1}});
  const Mesh hollow = boxMesh({{0.2, 0.2, 0.2}, {0.8, 0.8, 0.8}});
  Mesh cracked = block;
  cracked.positions.push_back(block.positions[block.indices[0]] + 0.001);
  cracked.indices[0] = static_cast<std::uint32_t>(block.positions.size());
  Mesh duct = boxMesh({{-200, 0, 0}, {200, 1, 1}});
  const std::vector<std::uint32_t> all = std::exchange(duct.indices, {});
  for (auto corner = all.begin(); corner != all.end(); corner += 3) {
    const auto x = [&](int i) { return duct.positions[corner[i]].x; };
    if (x(0) != x(1) || x(0) != x(2)) duct.indices.insert(duct.indices.end(), corner, corner + 3);
  }
  const std::vector<std::tuple<std::string, Mesh, Mesh, double>> cases{
      {"solid", block, cube, 0},
      {"inside out", insideOut(block), cube, 0},
      {"glass", glazed(block), cube, 0},
      {"cracked", cracked, cube, 0},
      {"overlapping solids", joined(block, boxMesh({{0.1, 0.1, 0.1}, {2, 2, 2}})), cube, 0},
      {"one of two pieces", block, joined(boxMesh({{1.1, 0, 0}, {2, 1, 1}}), cube), 0},
      {"cavity", joined(block, insideOut(hollow)), cube, 0.25},
      {"glass cavity", glazed(joined(block, insideOut(hollow))), cube, 0.25},
      {"uncapped duct", duct, cube, 0.45}};
  for (const auto& each : cases) {
    INFO(std::get<0>(each));
    Project project;
    packScene({{"a", {{"host", std::get<1>(each)}, {"guest", std::get<2>(each)}}}}, project.store());
    project.writeView({{"measurements", Json::array({between(project, "clearance", "host", "guest"),
                                                     between(project, "clearance", "guest", "host")})}});
    const std::vector<double> lengths = project.listed()["measurements"];
    CHECK_THAT(lengths, Catch::Matchers::Approx(std::vector(2, std::get<3>(each))).margin(kSlackMetres));
  }
}

}  // namespace
}  // namespace gangway
