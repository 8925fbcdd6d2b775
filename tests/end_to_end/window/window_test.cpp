#include <catch2/catch.hpp>
#include <glm/trigonometric.hpp>
#include <nlohmann/json.hpp>

#include "demo/kit/glb.h"
#include "demo/kit/palette.h"
#include "formats/documents/camera_file.h"
#include "formats/store/store.h"
#include "libbase/geometry/camera.h"
#include "tests/end_to_end/window/session.h"
#include "tests/support/process.h"

namespace gangway {
namespace {

using Catch::Matchers::Contains;
using Catch::Matchers::WithinAbs;

/// Red spheres on a floor whose top is z = 0, with enough triangles for several levels.
std::string packYard(TemporaryFolder& folder) {
  const demo::Group yard("Yard", {});
  yard.add("Floor", {demo::kGreen, demo::box({-10, -10, -1}, {10, 10, 0})});
  for (const double degrees : demo::divide(0, 300, 5)) {
    const double radius = 1.5 + degrees / 1000;
    yard.add("Sphere", {demo::kRed, demo::capsule(radius, 2, 2, radius)}, demo::at(demo::polar(7, degrees)));
  }
  std::string store = folder / "yard.gway";
  REQUIRE(runGangway({"pack", folder.write("yard.glb", demo::glbOf(yard.source())), "-o", store}).status == 0);
  return store;
}

glm::ivec2 sizeOfPng(const std::string& png) {
  const auto at = [&](std::size_t i) { return static_cast<unsigned char>(png.at(i)); };
  return {at(18) << 8 | at(19), at(22) << 8 | at(23)};
}

TEST_CASE("the window shows the model, its help and screenshots, follows a resize, and sleeps at rest") {
  TemporaryFolder folder;
  folder.write("screenshot-0001.png", "a user's file");
  Session session(folder, {"view", packYard(folder), "--no-panels", "--polish", "none", "--size", "640x480"});
  const auto middle = [&] { return session.desktop.pixels(200, 150, 240, 180); };
  const std::vector<std::uint32_t> plain = middle();
  CHECK(countRed(plain) > 1000);

  session.send("key F1");
  CHECK(eventually([&] { return countRed(middle()) < countRed(plain) / 2; }));
  session.send("key Escape");
  CHECK(eventually([&] { return middle() == plain; }));

  const auto corner = [&] { return session.desktop.pixels(0, 0, 150, 100); };
  const std::vector<std::uint32_t> bare = corner();
  session.send("key F11");
  CHECK(eventually([&] { return corner() != bare; }));
  session.send("key F11");
  CHECK(eventually([&] { return corner() == bare; }));
  session.settle(1);

  CHECK(sizeOfPng(session.screenshot()) == glm::ivec2(640, 480));
  CHECK(contentsOf(folder / "screenshot-0001.png") == "a user's file");
  session.resize("900 300");
  CHECK(eventually([&] { return sizeOfPng(session.screenshot()) == glm::ivec2(900, 300); }));
  CHECK(countRed(session.desktop.pixels(450, 0, 450, 300)) > 500);
  CHECK(session.quit() == 0);
}

TEST_CASE("the mouse and the keys move the camera, and a recorded path plays back") {
  TemporaryFolder folder;
  const std::string cull = GENERATE("auto", "hzb");
  CAPTURE(cull);
  Session session(folder,
                  {"view", packYard(folder), "--no-panels", "--polish", "none", "--size", "400x300", "--cull", cull});

  // The cursor is over the floor, a little below the middle of the picture.
  const std::vector<Camera> orbit = session.record("mousemove 200 153 mousedown 1 mousemove 260 163 mouseup 1");
  const Camera& start = orbit.front();
  const double slope = 2 * std::tan(glm::radians(start.fovDegrees) / 2) / 300;
  const glm::dvec3 ray = axesOf(start) * glm::dvec3(0.5 * slope, -3.5 * slope, 1);
  const glm::dvec3 pivot = start.eye - ray * (start.eye.z / ray.z);
  CHECK(glm::distance(orbit.back().eye, start.eye) > 5);
  CHECK(glm::distance((pivot - orbit.back().eye) * axesOf(orbit.back()), (pivot - start.eye) * axesOf(start)) < 0.05);

  const std::vector<Camera> zoom = session.record("click 4 click 4");
  CHECK(zoom.back().eye.z < zoom.front().eye.z * 0.9);
  CHECK(session.record("key Home").back() == start);

  session.settle();
  const Camera standing = session.record("key 3 mousemove 200 153 click --repeat 2 --delay 1 1").back();
  CHECK(glm::distance(standing.eye, pivot + glm::dvec3(0, 0, 1.7)) < 0.05);
  std::vector<Camera> walk;
  // The first step waits for the floor to be read.
  REQUIRE(eventually([&] { return (walk = session.record("keydown w sleep 0.3 keyup w")).back() != standing; }));
  CHECK(glm::dot(walk.back().eye - standing.eye, axesOf(standing)[2]) > 0);
  CHECK_THAT(walk.back().eye.z, WithinAbs(1.7, 0.01));

  session.send("key Home key p");
  REQUIRE(session.says("The path has ended"));
  CHECK(session.record("sleep 0").back() == walk.back());
  CHECK(session.quit() == 0);
}

TEST_CASE("a path plays at a rate that cannot be met, refines at rest, and a recording survives quitting") {
  TemporaryFolder folder;
  std::vector<Camera> path;
  for (const double degrees : demo::divide(0, 90, 30)) path.push_back({demo::polar(25, degrees, 12), {0, 0, 0}});
  writeCameras(folder / "path.json", path);
  const std::string store = packYard(folder);
  writeCameras(folder / "end.json", std::span(&path.back(), 1));
  REQUIRE(runGangway({"render", store, "--path", folder / "end.json", "--size", "400x300", "--error", "0", "--out",
                      folder.path()})
              .status == 0);

  Session session(folder, {"view", store, "--path", "path.json", "--size", "400x300", "--error", "0", "--fps", "1000",
                           "--out", "saved", "--no-panels", "--polish", "none"});
  REQUIRE(session.says("The path has ended"));
  session.settle(1);
  CHECK(bool{session.screenshot() == contentsOf(folder / "frame-0000.png")});
  session.send("key r key period key period key period key comma");
  CHECK(session.quit() == 0);
  CHECK(readCameras(folder / "saved/path-0001.json").back() == path[1]);
}

TEST_CASE("with too small a budget the viewer says so, shows the whole model and rests") {
  TemporaryFolder folder;
  Session session(folder, {"view", packYard(folder), "--no-panels", "--polish", "none", "--size", "640x480", "--error",
                           "0", "--memory", "200K"});
  CHECK(session.says("--memory"));
  CHECK(countRed(session.desktop.pixels(200, 150, 240, 180)) > 1000);
  CHECK(session.quit() == 0);
}

TEST_CASE("a damaged chunk is named, the model is still shown, and the status is 3") {
  TemporaryFolder folder;
  const std::string path = packYard(folder);
  const Store store(path);
  const Node root = store.readNodes(store.manifest().root.value_or(NodesLink{})).at(0);
  REQUIRE(root.children);
  std::string bytes = contentsOf(path);
  const ChunkExtent extent = store.extentOf(root.children.value_or(NodesLink{}).key);
  bytes.at(extent.offsetBytes + extent.sizeBytes / 2) ^= 1;

  Session session(folder,
                  {"view", folder.write("damaged.gway", bytes), "--no-panels", "--size", "640x480", "--error", "0"});
  CHECK(session.says("damaged.gway: "));
  CHECK(countRed(session.desktop.pixels(200, 150, 240, 180)) > 1000);
  CHECK(session.quit() == 3);
}

TEST_CASE("with no display, view says what to do") {
  TemporaryFolder folder;
  std::vector<std::string> words{"view", packYard(folder)};
  SECTION("for a store") {}
  SECTION("for several CAD files") {
    words = {"view", folder.write("a.obj", "v 0 0 0"), folder.write("b.obj", "v 0 0 0")};
  }
  const Outcome outcome = runGangway(words);
  CHECK(outcome.status == 1);
  CHECK_THAT(outcome.err, Contains("no display") && Contains("gangway render"));
}

TEST_CASE("the demo saves pictures with no display, and opens a window on one") {
  TemporaryFolder folder;
  const Outcome outcome = runGangway({"demo", folder / "gangway-demo"});
  INFO(outcome.err);
  REQUIRE(outcome.status == 0);
  const std::filesystem::path picture = folder / "gangway-demo/pictures/frame-0000.png";
  CHECK_THAT(outcome.out, Contains(picture.string()));
  CHECK(sizeOfPng(contentsOf(picture)) == glm::ivec2(1280, 800));
  const auto info = nlohmann::json::parse(runGangway({"info", folder / "gangway-demo/plant.gway", "--json"}).out);
  CHECK(info["sources"] == 5);
  CHECK(info["triangles"] > 2'000'000);
  CHECK_THAT(info["bounds"]["max"][2].get<double>(), WithinAbs(59, 0.001));

  Session session(folder, {"demo"});
  CHECK(countRed(session.desktop.pixels(0, 0, 1280, 800)) > 200);
  CHECK(session.quit() == 0);
}

TEST_CASE("the demo leaves a user's store alone") {
  TemporaryFolder folder;
  folder.write("plant.gway", "a night's work");
  const Outcome outcome = runGangway({"demo", folder.path()});
  CHECK(outcome.status == 1);
  CHECK_THAT(outcome.err, Contains("plant.gway"));
  CHECK(contentsOf(folder / "plant.gway") == "a night's work");
  CHECK_FALSE(std::filesystem::exists(folder / "exports"));
}

}  // namespace
}  // namespace gangway
