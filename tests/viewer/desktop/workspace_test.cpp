#include <catch2/catch.hpp>
#include <thread>

#include "formats/store/store.h"
#include "libbase/file.h"
#include "librender/gl/context.h"
#include "tests/support/scenes.h"
#include "tests/support/temporary_folder.h"
#include "viewer/desktop/workspace/actions.h"
#include "viewer/desktop/workspace/plan.h"
#include "viewer/desktop/workspace/workspace.h"
#include "viewer/session/control/navigation.h"

namespace gangway {

using namespace render;
using namespace render::gl;
using namespace viewer;
using namespace viewer::desktop;

namespace {

using Catch::Matchers::WithinAbs;

/// A workspace with no window.
class Desk {
 public:
  explicit Desk(const std::filesystem::path& store)
      : workspace({.store = std::make_shared<const Store>(store), .picturePixels = {400, 300}}, options_, *context_,
                  messages_) {
    rest();
  }

  [[nodiscard]] const glm::dvec3& eye() const { return workspace.pilot.camera().eye; }

  /// Until nothing moves, and the picture is finished.
  void rest() {
    do {
      workspace.session.finish();
      workspace.pilot.move({}, kTickSeconds);
      workspace.advance({});
      workspace.draw();
    } while (workspace.session.busy() || workspace.dueSeconds());
  }

  void hold(Motion motion, double seconds) {
    for (int tick = 0; tick * kTickSeconds < seconds; ++tick) {
      workspace.session.finish();
      workspace.pilot.move({motion}, kTickSeconds);
    }
    rest();
  }

  void stand(const glm::dvec3& feet) {
    perform(workspace, Action::kWalk);
    workspace.pilot.setCamera(standingOn({.eye = {0, 0, 0}, .target = {0, 1, 0}}, feet));
    rest();
  }

  [[nodiscard]] double filledShare() const {
    const DepthImage depth = workspace.renderer.readDepth();
    return static_cast<double>(std::ranges::count_if(depth.pixels, [](float each) { return each > 0; })) /
           static_cast<double>(depth.pixels.size());
  }

 private:
  static constexpr double kTickSeconds = 0.05;

  std::unique_ptr<GlContext> context_ = createHeadlessContext();
  ViewerOptions options_;
  Messages messages_{options_.tell};

 public:
  Workspace workspace;
};

/// A slab whose top is z = 0, with a tower 30 m high.
Scene slabAndTower(const glm::dvec3& corner = {0, 0, 0}) {
  return {{"site.obj",
           {{"slab", boxMesh({corner + glm::dvec3(0, 0, -0.3), corner + glm::dvec3(60, 60, 0)})},
            {"tower", boxMesh({corner + glm::dvec3(25, 25, 0), corner + glm::dvec3(35, 35, 30)})}}}};
}

TEST_CASE("a walker who sets off from an overview is put on the floor, facing the model", "[walking]") {
  const glm::dvec3 corner = GENERATE(glm::dvec3(0, 0, 0), glm::dvec3(500000, 6700000, 120));
  const Action side = GENERATE(Action::kGoToStart, Action::kCorner, Action::kTop);
  CAPTURE(corner.x, side);
  const TemporaryFolder folder;
  packScene(slabAndTower(corner), folder / "a.gway");
  Desk desk(folder / "a.gway");
  perform(desk.workspace, side);
  desk.rest();
  perform(desk.workspace, Action::kWalk);
  desk.hold(Motion::kAhead, GENERATE(0.05, 2.0));
  CHECK_THAT(desk.eye().z - corner.z, WithinAbs(kEyeHeightMetres, 0.011));
  CHECK(desk.filledShare() > 0.3);
}

TEST_CASE("with no floor to stand on, a walker who sets off from an overview hovers", "[walking]") {
  const TemporaryFolder folder;
  packScene(
      {{"rack.obj",
        {{"riser", pipeMesh({0, 0, 0}, {0, 0, 30}, 0.3, 16)}, {"run", pipeMesh({0, 0, 0}, {40, 0, 20}, 0.3, 16)}}}},
      folder / "a.gway");
  Desk desk(folder / "a.gway");
  const glm::dvec3 start = desk.eye();
  const double filled = desk.filledShare();
  perform(desk.workspace, Action::kWalk);
  desk.hold(Motion::kAhead, 2);
  CHECK(glm::distance(desk.eye(), start) > 4);
  CHECK_THAT(desk.eye().z, WithinAbs(start.z, 1e-6));
  CHECK(desk.filledShare() > filled / 2);
}

TEST_CASE("a walker falls off an edge only if there is a floor to land on", "[walking]") {
  const TemporaryFolder folder;
  Scene scene = slabAndTower();
  scene[0].parts.push_back({"pile", pipeMesh({1, 1, -25}, {1, 1, 0}, 0.3, 16)});
  packScene(scene, folder / "a.gway");
  Desk desk(folder / "a.gway");

  desk.stand({30, 34, 30});
  desk.hold(Motion::kAhead, 2);
  CHECK_THAT(desk.eye().z, WithinAbs(kEyeHeightMetres, 0.011));

  desk.stand({30, 59, 0});
  desk.hold(Motion::kAhead, 3);
  CHECK(desk.eye().y > 64);
  CHECK_THAT(desk.eye().z, WithinAbs(kEyeHeightMetres, 0.011));
  desk.hold(Motion::kBack, 4);
  CHECK(desk.eye().y < 58);
  CHECK_THAT(desk.eye().z, WithinAbs(kEyeHeightMetres, 0.011));

  // The eye starts half a metre over the slab.
  desk.stand({10, 10, 0.5 - kEyeHeightMetres});
  desk.hold(Motion::kAhead, 0.5);
  CHECK_THAT(desk.eye().z, WithinAbs(kEyeHeightMetres, 0.011));
}

TEST_CASE("the first view, the plan and the speeds go by the bulk, and a stray part can still be framed") {
  const TemporaryFolder folder;
  Scene scene = slabAndTower();
  for (int i = 0; i < 200; ++i) {
    const glm::dvec3 at(i * 7 % 59, i * 11 % 57, 0);
    scene[0].parts.push_back({"crate", boxMesh({at, at + 1.0})});
  }
  packScene(scene, folder / "tidy.gway");
  const Box stray{{-4000, -3000, 900}, {-3999.9, -2999.9, 900.1}};
  scene[0].parts.push_back({"stray", boxMesh(stray)});
  packScene(scene, folder / "astray.gway");

  const auto impressionsOf = [](const std::filesystem::path& store) {
    Desk desk(store);
    desk.workspace.planSidePixels = 64;
    desk.rest();
    const Camera first = desk.workspace.pilot.camera();
    perform(desk.workspace, Action::kZoomToAll);
    desk.rest();
    const Camera plan = desk.workspace.plan()->shown().value_or(FrameReport{}).view.camera;
    return std::array{first.eye, desk.eye(), plan.eye, glm::dvec3(desk.workspace.pilot.metresPerSecond())};
  };
  const std::array tidy = impressionsOf(folder / "tidy.gway");
  const std::array astray = impressionsOf(folder / "astray.gway");
  for (std::size_t i = 0; i < tidy.size(); ++i) CHECK(glm::distance(tidy[i], astray[i]) < 0.01);

  Desk desk(folder / "astray.gway");
  desk.workspace.pilot.setOrthographic(GENERATE(false, true));
  desk.workspace.session.select(Query{"stray"});
  perform(desk.workspace, Action::kZoomToSelection);
  desk.rest();
  CHECK(glm::distance(desk.workspace.pilot.camera().target, stray.centre()) < 0.01);
  CHECK(desk.filledShare() > 0.1);
  desk.hold(Motion::kTurnLeft, 2);
  if (desk.workspace.pilot.camera().orthographic()) CHECK(desk.filledShare() > 0.1);
}

TEST_CASE("a picture that could not be read in full is warned of, and refines by itself once it can be") {
  const TemporaryFolder folder;
  packScene(yardScene(1), folder / "a.gway", {.clusterTriangles = 128});
  const std::string bytes = contentsOf(folder / "a.gway");
  Desk desk(folder / "a.gway");
  Workspace& workspace = desk.workspace;
  const auto drawUntil = [&](const auto& done) {
    while (!workspace.draw() || !done(workspace.frames.shown().value_or(FrameReport{}))) {
      REQUIRE(workspace.dueSeconds());
      std::this_thread::sleep_for(std::chrono::milliseconds(20));
    }
  };
  // As while it is copied onto itself. The new mode starts with an empty cache.
  workspace.renderer.setCullMode("frustum");
  const File file = File::create(folder / "a.gway");
  workspace.view.errorPixels = 0;
  drawUntil([](const FrameReport& frame) { return !frame.loading; });
  REQUIRE_FALSE(workspace.messages.warnings().empty());
  CHECK_THAT(workspace.messages.warnings()[0], Catch::Contains("a.gway: it ends before byte"));

  file.write(0, std::as_bytes(std::span(bytes)));
  drawUntil([](const FrameReport& frame) { return frame.refined(); });
  CHECK(workspace.messages.warnings().empty());
  CHECK(workspace.renderer.damage().empty());
}

}  // namespace
}  // namespace gangway
