#include <catch2/catch.hpp>
#include <glm/vec4.hpp>

#include "formats/documents/camera_file.h"
#include "formats/documents/saved_view.h"
#include "tests/end_to_end/window/session.h"
#include "tests/support/process.h"
#include "tests/support/scenes.h"

namespace gangway {
namespace {

using Catch::Matchers::Contains;
using Catch::Matchers::WithinAbs;

constexpr glm::ivec2 kWindow{800, 500};
constexpr glm::dvec3 kSite{512345.678, 6712345.678, 12};
/// A metre each way, on a national grid.
const Box kValve{kSite, kSite + 1.0};

std::string packSite(TemporaryFolder& folder) {
  const auto beside = [](const glm::dvec3& min, const glm::dvec3& max) { return Box{kSite + min, kSite + max}; };
  constexpr Colour kRed{220, 20, 20};
  const Scene scene{{"civil", {{"Floor", boxMesh(beside({-20, -20, -2}, {20, 20, -1}), {20, 200, 20})}}},
                    {"piping",
                     {{"U1-VALVE-2", boxMesh(beside({-9, 6, 0}, {-8, 7, 1}), kRed)},
                      {"U1-VALVE-3", boxMesh(kValve, kRed)},
                      {"阀门 صمام", boxMesh(beside({8, 3, 0}, {9, 4, 1}), kRed)}}}};
  packScene(scene, folder / "site.gway");
  return folder / "site.gway";
}

/// The part of the window that shows the model.
struct Pane {
  glm::ivec2 corner;
  glm::ivec2 size;

  /// Panels are dark or blue, and neither the sky nor the site is.
  explicit Pane(const Session& session) : corner(kWindow) {
    const std::vector<std::uint32_t> pixels = session.desktop.pixels(0, 0, kWindow.x, kWindow.y);
    const auto light = [&](int x, int y) { return (pixels[y * kWindow.x + x] & 0x808000) != 0; };
    glm::ivec2 last(0);
    // Text is light too, but never for so many pixels in a row.
    constexpr int kRun = 200;
    for (int y = 0; y < kWindow.y; ++y) {
      for (int x = 0, run = 0; x < kWindow.x; ++x) {
        run = light(x, y) ? run + 1 : 0;
        if (run < kRun) continue;
        corner = glm::min(corner, glm::ivec2(x - run + 1, y));
        last = glm::max(last, glm::ivec2(x, y));
      }
    }
    size = last - corner + 1;
  }

  /// Leaves out the top, where the axes are.
  [[nodiscard]] std::vector<std::uint32_t> pixels(const Session& session) const {
    return session.desktop.pixels(corner.x, corner.y + 100, size.x, size.y - 100);
  }

  [[nodiscard]] std::string mouseTo(const Camera& camera, const glm::dvec3& point, glm::ivec2 beside = {0, 0}) const {
    const glm::ivec2 place = placeInPicture(camera, size, point);
    return "mousemove " + std::to_string(corner.x + place.x + beside.x) + " " +
           std::to_string(corner.y + size.y - place.y + beside.y);
  }
};

Camera cameraOf(Session& session) { return session.record("sleep 0").back(); }

std::vector<std::string> viewing(const std::string& what) {
  return {"view", what, "--size", "800x500", "--polish", "none"};
}

TEST_CASE("a review: search, zoom, isolate, section, measure, save the view, restart and restore") {
  TemporaryFolder folder;
  const std::string store = packSite(folder);
  std::optional<Session> session;
  session.emplace(folder, viewing(store));
  const Pane wide(*session);
  REQUIRE(wide.size.x < kWindow.x);
  CHECK(countGreen(wide.pixels(*session)) > 10000);
  CHECK(countRed(wide.pixels(*session)) < 1000);

  // Search and zoom. The letters go to the field, and are not taken for keys.
  session->send("key ctrl+f type valve-3");
  session->act("key Return");
  const Camera close = cameraOf(*session);
  CHECK(glm::distance(close.target, kValve.centre()) < 1e-3);
  CHECK(glm::distance(close.eye, close.target) < 5);

  // Isolate, and undo and redo that.
  session->act("key i key Escape");
  CHECK(countGreen(wide.pixels(*session)) == 0);
  CHECK(countRed(wide.pixels(*session)) > 10000);
  session->act("key ctrl+z");
  CHECK(countGreen(wide.pixels(*session)) > 10000);
  session->act("key ctrl+y");
  CHECK(countGreen(wide.pixels(*session)) == 0);

  // A level cut through the middle, seen from the front. Its handle then moves it up by a quarter of a metre.
  session->act("key shift+c");
  session->act("key o key 5");
  const Pane pane(*session);
  const Camera front = cameraOf(*session);
  REQUIRE(front.orthographic());
  const double pixelsPerMetre = pane.size.y / front.orthoHeightMetres;
  const auto shownSquareMetres = [&] {
    return static_cast<double>(countRed(pane.pixels(*session))) / (pixelsPerMetre * pixelsPerMetre);
  };
  CHECK_THAT(shownSquareMetres(), WithinAbs(0.5, 0.03));
  constexpr glm::ivec2 kToKnob{0, -37};
  session->act(pane.mouseTo(front, kValve.centre(), kToKnob) + " mousedown 1 " +
               pane.mouseTo(front, kValve.centre() + glm::dvec3(0, 0, 0.25), kToKnob) + " mouseup 1");
  CHECK(countRed(pane.pixels(*session)) > 0.55 * pixelsPerMetre * pixelsPerMetre);
  CHECK(cameraOf(*session) == front);

  // Clicks near two corners snap to them.
  session->act("key m " + pane.mouseTo(front, kValve.min, {4, -4}) + " click 1");
  session->act(pane.mouseTo(front, kValve.min + glm::dvec3(1, 0, 0), {-4, -4}) + " click 1");
  CHECK(session->says("Distance 1.000"));

  session->send("key ctrl+s type Clearance");
  session->send("key Tab type Too-tight");
  session->act("key Return mousemove 0 0");
  const std::string picture = session->screenshot();
  CHECK(session->quit() == 0);

  const ViewsFile file = readViews(viewsFileOf(store));
  REQUIRE(file.views.size() == 1);
  const SavedView& saved = file.views[0];
  CHECK(saved.name == "Clearance");
  CHECK(saved.note == "Too-tight");
  CHECK(glm::distance(saved.camera.eye, front.eye) < 1e-6);
  REQUIRE(saved.isolated.value_or(PartRefs{}).size() == 1);
  CHECK_THAT(saved.isolated.value_or(PartRefs{})[0].path, Contains("U1-VALVE-3"));
  REQUIRE(saved.sections.planes.size() == 1);
  CHECK_THAT(saved.sections.planes[0].w, WithinAbs(kSite.z + 0.75, 0.01));
  REQUIRE(saved.measurements.size() == 1);
  CHECK(glm::distance(saved.measurements[0].from, kValve.min) < 2e-4);
  CHECK(glm::distance(saved.measurements[0].deltaMetres(), glm::dvec3(1, 0, 0)) < 2e-4);

  session.emplace(folder, viewing(store));
  session->act("key v");
  CHECK(countGreen(pane.pixels(*session)) > 5000);
  session->act("key bracketright");
  CHECK(countGreen(pane.pixels(*session)) == 0);
  CHECK(bool{session->screenshot() == picture});
  // The measurement is drawn over the picture, in a yellow of its own.
  CHECK(std::ranges::count(pane.pixels(*session), 0xFFD640) > 100);
  CHECK(session->quit() == 0);
}

TEST_CASE("a click selects the part under the cursor, and what is hidden is not picked") {
  TemporaryFolder folder;
  Session session(folder, viewing(packSite(folder)));
  const Pane pane(session);
  const Camera start = cameraOf(session);
  const std::string clickValve = pane.mouseTo(start, kValve.centre()) + " click 1";
  // A right click selects too. Its menu takes the keys until Esc closes it.
  session.act(pane.mouseTo(start, kValve.centre()) + " click 3");
  session.act("key Escape key f");
  CHECK(glm::distance(cameraOf(session).target, kValve.centre()) < 1e-3);
  session.act("key Escape key Home");
  session.act(clickValve);
  session.act("key f");
  CHECK(glm::distance(cameraOf(session).target, kValve.centre()) < 1e-3);
  session.act("key h key Home");
  session.act(clickValve);
  session.act("key h");
  CHECK(countGreen(pane.pixels(session)) == 0);
  session.act("key u");
  CHECK(countGreen(pane.pixels(session)) > 10000);
  CHECK(session.quit() == 0);
}

TEST_CASE("panels and picture stay whole while the window is resized and the camera moves") {
  TemporaryFolder folder;
  Session session(folder, viewing(packSite(folder)));
  session.act("key Home mousemove 5 490");
  // All but the status line, which has the frame's time.
  const auto window = [&] { return session.desktop.pixels(0, 0, kWindow.x, kWindow.y - 30); };
  const std::vector<std::uint32_t> before = window();
  session.send("keydown Left");
  for (const char* size : {"1200 700", "300 200", "1000 300", "800 500"}) session.resize(size);
  session.act("keyup Left key Home");
  CHECK(bool{window() == before});
  CHECK(session.quit() == 0);
}

TEST_CASE("the file dialog opens a CAD folder through the cache, and says what is wrong with a bad file") {
  TemporaryFolder folder;
  std::filesystem::create_directory(folder / "exports");
  folder.write("exports/sheet.obj", "v 0 0 0 1 0 0\nv 9 0 0 1 0 0\nv 0 9 0 1 0 0\nf 1 2 3\n");
  folder.write("exports/torn.glb", "glTF");
  Session session(folder, {"view", "--size", "800x500", "--polish", "none"});
  session.send("key ctrl+o type exports/torn.glb");
  session.send("key Return");
  CHECK(session.says("torn.glb could not be packed"));
  session.settle();

  // A folder's name enters the folder, and the button at the bottom right takes it.
  session.send("key Escape key ctrl+o type exports");
  session.send("key Return mousemove 690 478 click 1");
  CHECK(session.says("1 left out"));
  session.settle();
  CHECK(session.title() == "exports - gangway\n");
  CHECK(countRed(Pane(session).pixels(session)) > 5000);
  CHECK(session.quit() == 0);
  CHECK_THAT(contentsOf(folder / "state/gangway/recent"), Contains("exports") && !Contains("torn"));
}

TEST_CASE("an outdated measurement is told of, and Ctrl+Z brings back a view that was replaced") {
  TemporaryFolder folder;
  const std::string store = packSite(folder);
  const SavedView first{.name = "Gap",
                        .note = "first",
                        .camera = {kSite + glm::dvec3(0, -6, 2), kSite},
                        .measurements = {{Measurement::Kind::kPoint, kSite, kSite, {{.path = "piping/old", .id = 1}}}}};
  updateViews(viewsFileOf(store), [&](ViewsFile& views) { views.put(first); });
  std::vector<std::string> command = viewing(store);
  command.insert(command.end(), {"--view", "Gap"});
  Session session(folder, command);
  CHECK(session.says("1 measurement is outdated"));
  session.send("key ctrl+s type Gap");
  session.act("key Return");
  CHECK(readViews(viewsFileOf(store)).views.at(0).note.empty());
  session.act("key ctrl+z");
  CHECK(session.says("Brought back the view 'Gap'"));
  CHECK(readViews(viewsFileOf(store)).views.at(0).note == "first");
  CHECK(session.quit() == 0);
}

TEST_CASE("a stale source is told of, and a colleague's view opens by name") {
  TemporaryFolder folder;
  const std::string sheet = "v 0 0 0 1 0 0\nv 9 0 0 1 0 0\nv 0 9 0 1 0 0\nf 1 2 3\n";
  folder.write("exports/a.obj", sheet);
  folder.write("exports/b.obj", sheet);
  const std::string store = folder / "site.gway";
  const std::vector<std::string> pack{"pack",          folder / "exports", "-o", store, "--work",
                                      folder / "work", "--keep-last-good"};
  REQUIRE(runGangway(pack).status == 0);
  folder.write("exports/b.obj", "f 1 2 3\n");
  REQUIRE(runGangway(pack).status == 3);
  const std::string theirs = folder / "theirs.json";
  const Camera camera{{3, 3, 4}, {3, 3.1, 0}};
  updateViews(theirs, [&](ViewsFile& views) { views.put(SavedView{.name = "Above", .camera = camera}); });

  Session session(folder,
                  {"view", store, "--size", "800x500", "--polish", "none", "--views", theirs, "--view", "Above"});
  CHECK(session.says("1 stale source"));
  CHECK(glm::distance(cameraOf(session).eye, camera.eye) < 1e-6);
  CHECK(session.quit() == 0);
  const Outcome unknown =
      runProgram(session.desktop.on({"env", "XDG_STATE_HOME=" + folder.path().string(), gangwayProgram(), "view", store,
                                     "--views", theirs, "--view", "Below"}));
  CHECK(unknown.status == 1);
  CHECK_THAT(unknown.err, Contains("name one of 'Above'"));
}

TEST_CASE("the viewer's benchmark shows every camera beside the panels") {
  TemporaryFolder folder;
  std::vector<Camera> path(5);
  for (int i = 0; i < 5; ++i) path[i] = {kSite + glm::dvec3(i, -9, 4), kSite};
  writeCameras(folder / "path.json", path);
  const Desktop desktop;
  const Outcome outcome =
      runProgram(desktop.on({"env", "XDG_STATE_HOME=" + folder.path().string(), gangwayProgram(), "view",
                             packSite(folder), "--bench", "--path", folder / "path.json", "--size", "1000x500"}));
  CHECK(outcome.status == 0);
  CHECK_THAT(outcome.out, Contains(R"("frames":4,)") && !Contains("1000x"));
}

}  // namespace
}  // namespace gangway
