#include <catch2/catch.hpp>
#include <glm/trigonometric.hpp>
#include <random>

#include "formats/file.h"
#include "formats/file_error.h"
#include "librender/viewer/control/camera_path.h"
#include "librender/viewer/control/navigation.h"
#include "librender/viewer/control/pilot.h"
#include "librender/viewer/messages.h"
#include "librender/viewer/new_file.h"
#include "tests/support/temporary_folder.h"

namespace gangway {
namespace {

using Catch::Matchers::Contains;
using Catch::Matchers::WithinAbs;

constexpr Box kSite{{0, 0, 0}, {200, 100, 40}};
constexpr Camera kLookingNorthAndDown{.eye = {0, -10, 10}, .target = {0, 0, 0}};

/// Right and up from the middle, in picture heights.
glm::dvec2 placeInPicture(const Camera& camera, const glm::dvec3& point) {
  const glm::dvec3 seen = (point - camera.eye) * axesOf(camera);
  return glm::dvec2(seen) / (2 * seen.z * std::tan(glm::radians(camera.fovDegrees) / 2));
}

template <class Vector>
bool near(const Vector& a, const Vector& b) {
  return glm::distance(a, b) < 1e-6;
}

Pilot pilotOver(std::optional<glm::dvec3> surface, const Box& bounds = kSite) {
  return {kLookingNorthAndDown, bounds, [surface](const Cursor&) { return surface; }};
}

Camera eastBy(double metres) { return {.eye = {metres, 0, 0}, .target = {metres, 1, 0}}; }

TEST_CASE("the point under the cursor stays under it, even on a national grid") {
  const unsigned seed = GENERATE(range(0u, 200u));
  CAPTURE(seed);
  std::mt19937 random(seed);
  const auto any = [&] { return std::uniform_real_distribution<double>(-1, 1)(random); };
  const glm::dvec3 site{512345.678, 6712345.678, 12};
  const Camera camera{.eye = site, .target = site + glm::dvec3{any() + 2, any(), any()} * 10.0, .fovDegrees = 50};
  const Cursor cursor{any() / 2, any() / 2};
  const glm::dvec3 point = glm::mix(camera.eye, pointAtTargetDepth(camera, cursor), 1.5 + any());
  REQUIRE(near(placeInPicture(camera, point), cursor));

  const Camera orbited = turned(camera, point, {any() * 7, any() * 7});
  CHECK(near(placeInPicture(orbited, point), cursor));
  CHECK_THAT(glm::distance(orbited.eye, point), WithinAbs(glm::distance(camera.eye, point), 1e-6));
  CHECK(axesOf(orbited)[1].z > 0);

  const double factor = 1.1 + any();
  const Camera closer = zoomed(camera, point, factor);
  CHECK(near(placeInPicture(closer, point), cursor));
  CHECK_THAT(glm::distance(closer.eye, point), WithinAbs(glm::distance(camera.eye, point) * factor, 1e-6));

  const glm::dvec2 slide{any(), any()};
  CHECK(near(placeInPicture(panned(camera, point, slide), point), cursor + slide));
}

TEST_CASE("endless zooming neither passes the surface nor loses the direction") {
  const double factor = GENERATE(0.5, 2.0);
  Camera camera = kLookingNorthAndDown;
  for (int i = 0; i < 2000; ++i) camera = zoomed(camera, {0, 0, 0}, factor);
  CHECK(glm::length(camera.eye) > kNearMetres);
  CHECK(near(axesOf(camera)[2], axesOf(kLookingNorthAndDown)[2]));
}

TEST_CASE("a camera that looks straight down can turn and walk") {
  const Camera plan{.eye = {0, 0, 50}, .target = {0, 0, 0}, .up = {0, 1, 0}};
  CHECK(near(walked(plan, {0, 1, 0}).eye, {0, 1, 50}));
  CHECK(near(axesOf(turned(plan, plan.eye, {0, glm::radians(90.0)}))[2], {0, 1, 0}));
}

TEST_CASE("dragging orbits, pans or looks, by button and by way of travel") {
  const glm::dvec3 surface{1, 0, 0};
  const Cursor start = placeInPicture(kLookingNorthAndDown, surface);
  const Cursor end = start + Cursor(0.1, 0);
  Pilot pilot = pilotOver(surface);
  const auto drag = [&](Button button, bool shift = false) {
    pilot.handle(Press{button, start, shift});
    pilot.handle(Drag{end});
    return pilot.camera();
  };
  SECTION("left orbits, and the model follows the hand") {
    CHECK(near(placeInPicture(drag(Button::kLeft), surface), start));
    CHECK(pilot.camera().eye.x < -1);
  }
  SECTION("middle pans") { CHECK(near(placeInPicture(drag(Button::kMiddle), surface), end)); }
  SECTION("shift and left pans") { CHECK(near(placeInPicture(drag(Button::kLeft, true), surface), end)); }
  SECTION("right looks") {
    CHECK(drag(Button::kRight).eye == kLookingNorthAndDown.eye);
    CHECK(pilot.camera().target.x > 1);
  }
  SECTION("left looks when flying") {
    pilot.setTravel(Travel::kFly);
    CHECK(drag(Button::kLeft).eye == kLookingNorthAndDown.eye);
    CHECK(pilot.camera().target.x > 1);
  }
}

TEST_CASE("over the background, the camera orbits its target and a double click does nothing") {
  Pilot pilot = pilotOver(std::nullopt);
  pilot.handle(DoubleClick{{0.3, 0.3}});
  CHECK(pilot.camera() == kLookingNorthAndDown);
  pilot.handle(Press{Button::kLeft, {0.3, 0.3}});
  pilot.handle(Drag{{0.5, 0.2}});
  CHECK(near(pilot.camera().target, kLookingNorthAndDown.target));
  CHECK(pilot.camera().eye != kLookingNorthAndDown.eye);
}

TEST_CASE("a walker keeps to one height, and a flier follows the line of sight") {
  Pilot pilot = pilotOver(glm::dvec3(3, 4, 5));
  pilot.setTravel(Travel::kFly);
  pilot.move({Motion::kAhead}, 0.1);
  CHECK(near(pilot.camera().eye,
             kLookingNorthAndDown.eye + axesOf(kLookingNorthAndDown)[2] * pilot.metresPerSecond() * 0.1));

  pilot.setTravel(Travel::kWalk);
  pilot.handle(DoubleClick{});
  const glm::dvec3 standing{3, 4, 5 + kEyeHeightMetres};
  CHECK(near(pilot.camera().eye, standing));
  pilot.move({Motion::kAhead, Motion::kRight}, 2);
  CHECK(near(pilot.camera().eye, standing + glm::normalize(glm::dvec3(1, 1, 0)) * pilot.metresPerSecond() * 2.0));

  const Camera before = pilot.camera();
  pilot.move({Motion::kAhead, Motion::kBack, Motion::kHurry}, 1);
  CHECK(pilot.camera() == before);
}

TEST_CASE("speed suits the model, and the wheel changes it when flying") {
  Pilot site = pilotOver(std::nullopt);
  Pilot bolt = pilotOver(std::nullopt, {kSite.min, kSite.max / 10000.0});
  CHECK_THAT(site.metresPerSecond() / bolt.metresPerSecond(), WithinAbs(10000, 1e-6));
  CHECK(pilotOver(std::nullopt, Box{}).metresPerSecond() > 0);
  site.setTravel(Travel::kWalk);
  bolt.setTravel(Travel::kWalk);
  CHECK(site.metresPerSecond() == 2.5);
  CHECK(bolt.metresPerSecond() < 0.01);
  site.handle(Scroll{1, {0, 0}});
  CHECK(site.metresPerSecond() > 3);
  CHECK(site.camera() == kLookingNorthAndDown);
}

TEST_CASE("a path is recorded at an even rate, however uneven the frames") {
  const unsigned seed = GENERATE(range(0u, 50u));
  CAPTURE(seed);
  std::mt19937 random(seed);
  PathRecorder recorder(eastBy(0));
  double seconds = 0;
  while (seconds < 3) {
    const double step = std::pow(std::uniform_real_distribution<double>(0.01, 0.7)(random), 2);
    recorder.add(eastBy(seconds += step), step);
  }
  const std::vector<Camera> path = recorder.path();
  CHECK_THAT(secondsOf(path), WithinAbs(seconds, 1 / kCamerasPerSecond));
  for (const double time : {0.0, 0.123, 1.0, 2.9}) CHECK(near(cameraAt(path, time).eye, eastBy(time).eye));
  CHECK(cameraAt(path, 100) == eastBy(seconds));
}

TEST_CASE("a long pause is recorded as a short one") {
  PathRecorder recorder(eastBy(0));
  for (int i = 0; i < 3; ++i) recorder.add(eastBy(0), 3600);
  recorder.add(eastBy(1), 1);
  CHECK_THAT(secondsOf(recorder.path()), WithinAbs(PathRecorder::kLongestPauseSeconds + 1, 1e-9));
}

TEST_CASE("playback turns through an about-face") {
  const std::vector<Camera> path{{.target = {0, 1, 0}}, {.target = {0, -1, 0}}};
  const Camera halfway = cameraAt(path, secondsOf(path) / 2);
  CHECK(near(glm::abs(halfway.target), {1, 0, 0}));
}

TEST_CASE("a new file takes the first free name, and a failure leaves nothing") {
  TemporaryFolder folder;
  folder.write("shot-0001.png", "theirs");
  std::filesystem::create_symlink("nowhere", folder / "shot-0002.png");
  const auto write = [](const std::filesystem::path& file) { writeFileAtomically(file, "ours"); };
  CHECK(writeNewFile(folder.path(), "shot", "png", write) == folder / "shot-0003.png");
  CHECK(contentsOf(folder / "shot-0001.png") == "theirs");
  CHECK(contentsOf(folder / "shot-0003.png") == "ours");

  const auto fail = [](const std::filesystem::path& file) { throw FileError(file, "the disk is full", "free some"); };
  CHECK_THROWS_AS(writeNewFile(folder.path(), "shot", "png", fail), FileError);
  CHECK_FALSE(std::filesystem::exists(folder / "shot-0004.png"));
  CHECK_THROWS_WITH(writeNewFile(folder / "shot-0001.png", "shot", "png", write), Contains("--out"));
}

TEST_CASE("a warning is shown while it holds, and told once") {
  std::vector<std::string> told;
  Messages messages([&](const std::string& text) { told.push_back(text); });
  const MemoryUse memory{.budgetBytes = 64 << 20};
  for (int i = 0; i < 2; ++i) messages.observe({.starved = true}, memory, {});
  REQUIRE(told.size() == 1);
  CHECK_THAT(told[0], Contains("64 MiB") && Contains("--memory"));
  CHECK(messages.warnings() == told);
  messages.observe({}, memory, {});
  CHECK(messages.warnings().empty());
  messages.observe({}, memory, {"first"});
  messages.observe({}, memory, {"first", "second"});
  CHECK(told == std::vector<std::string>{told[0], "first", "second"});
}

}  // namespace
}  // namespace gangway
