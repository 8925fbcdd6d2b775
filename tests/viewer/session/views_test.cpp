#include <catch2/catch.hpp>

#include "formats/documents/camera_file.h"
#include "tests/support/process.h"
#include "tests/viewer/session/site.h"
#include "viewer/session/marks/lengths.h"

namespace gangway {

using namespace viewer;

namespace {

using Catch::Matchers::Contains;

const Camera kCamera{kSite + glm::dvec3(4, -6, 3), kSite + 0.5};
constexpr Colour kBlue{10, 20, 250};
const std::string kName = "Gap <1> & \"阀门\"";

/// A view with one of everything.
void saveFullView(Site& site) {
  ReviewSession& session = site.session();
  session.hide(Query{"Bolts", Query::Field::kAncestor});
  session.hide(named("U1-VALVE-30"));
  session.ghost(named("Wall"));
  session.recolour(named("Ball"), kBlue);
  session.select(named("U1-VALVE-3"));
  REQUIRE(session.setSections({{glm::dvec4(0, 0, 1, kSite.z + 0.75)}, Box{kSite - 16.0, kSite + 16.0}}));
  session.measureDistance({.point = kSite, .part = site.idOf("U1-VALVE-3")},
                          {.point = kSite + glm::dvec3(0, 4, 0), .part = site.idOf("Wall")});
  session.setUnit(LengthUnit::kMillimetres);
  session.saveView(kName, "Too tight\n]]> 100%", kCamera);
  REQUIRE(site.notices().empty());
}

SavedView restored(Site& site, const std::string& name) {
  SavedView view;
  site.session().restoreView(name, [&](const SavedView& saved) { view = saved; });
  site.session().finish();
  return view;
}

TEST_CASE("a saved view comes back whole, and keeps its identity when it is saved again") {
  Site site;
  saveFullView(site);
  const Marks marks = site.marks();
  const Sections sections = site.session().sections();
  site.reopen();
  const SavedView view = restored(site, kName);
  CHECK((view.camera == kCamera && view.note == "Too tight\n]]> 100%"));
  CHECK(bool{site.marks() == marks});
  CHECK(site.session().sections() == sections);
  CHECK(formatLength(site.session().measurements().at(0).metres(), site.session().unit()) == "4000.0 mm");
  CHECK(site.notices().empty());

  site.session().saveView(kName, "Mended", kCamera);
  CHECK(restored(site, kName).guid == view.guid);
  site.session().renameView(kName, "Gap");
  CHECK(restored(site, "Gap").note == "Mended");
  site.session().saveView("Other", "", kCamera);
  site.session().renameView("Other", "Gap");
  CHECK_THAT(site.notices(), Contains("already a view named 'Gap'"));
  CHECK(site.session().saved().views.size() == 2);
}

TEST_CASE("views and sets survive a repack, and say which of their parts are gone") {
  Site site;
  saveFullView(site);
  site.session().isolate(Query{"valve"});
  site.session().saveView("Valves", "", kCamera);
  site.session().saveSet("Steam", Query{"Service=Steam"});
  site.session().saveSet("Chosen", TheSelection{});
  site.revise();

  restored(site, kName);
  CHECK_THAT(site.notices(), Contains("1 part is gone") && Contains("piping.glb/Piping/L-100/U1-VALVE-30"));
  CHECK(site.session().missing().gone == std::vector<std::string>{"piping.glb/Piping/L-100/U1-VALVE-30"});
  // A group that was hidden takes in its new bolt.
  CHECK(site.marks().hidden.count() == 41);
  CHECK(site.namesOf(site.marks().selected) == Names{"U1-VALVE-3"});
  restored(site, "Valves");
  CHECK(site.shown() == Names{"U1-VALVE-3"});
  site.session().select(SetNamed{"Steam"});
  CHECK(site.namesOf(site.marks().selected) == Names{"Body", "Gauge", "U1-VALVE-3"});
  site.session().select(SetNamed{"Chosen"});
  CHECK(site.namesOf(site.marks().selected) == Names{"U1-VALVE-3"});
  CHECK_THAT(runGangway({"views", site.storeFile()}).out, Contains("gone: piping.glb/Piping/L-100/U1-VALVE-30"));
}

TEST_CASE("a review is carried over to a later store without being saved") {
  Site site;
  ReviewSession& session = site.session();
  session.hide(named("Body"));
  session.measureClearance(site.idOf("U1-VALVE-3"), site.idOf("Wall"));
  session.measureClearance(site.idOf("U1-VALVE-30"), site.idOf("Wall"));
  session.finish();
  SavedView carried;
  session.capture(kCamera, [&](const SavedView& view) { carried = view; });
  session.finish();
  site.revise();
  site.session().apply(carried);
  CHECK(site.namesOf(site.marks().hidden) == Names{"Body"});
  CHECK_THAT(site.notices(), Contains("U1-VALVE-30") && Contains("1 measurement is outdated"));
  CHECK(!std::filesystem::exists(viewsFileOf(site.storeFile())));

  // Saving does not make an outdated measurement good.
  site.session().saveView("Again", "", kCamera);
  const SavedView view = restored(site, "Again");
  CHECK((!view.measurements.at(0).outdated && view.measurements.at(1).outdated));
}

TEST_CASE("the viewer undoes deleting and replacing, at once or in a later sitting") {
  Site site;
  site.session().hide(named("Wall"));
  site.session().saveView("Gap", "first", kCamera);
  site.session().saveView("Gap", "second", kCamera);
  site.session().removeView("Gap");
  site.session().undo();
  CHECK(restored(site, "Gap").note == "second");
  site.session().undo();
  CHECK(restored(site, "Gap").note == "first");
  site.session().undo();
  CHECK(site.marks().hidden.empty());

  site.session().saveSet("Walls", named("Wall"));
  site.session().removeSet("Walls");
  site.reopen();
  site.session().finish();
  CHECK(!site.session().canUndo());
  site.session().bringBack(site.session().saved().history.back());
  CHECK_THAT(site.notices(), Contains("Brought back the set 'Walls'"));
  CHECK(site.session().saved().sets.size() == 1);
}

TEST_CASE("a views file that is damaged or newer is named, and left as it is") {
  Site site;
  const std::string start = R"({"format": "gangway views", "version": )";
  const std::vector<std::pair<std::string, std::string>> faults{
      {start + "1, ", "not JSON"},
      {start + "3}", "use a newer gangway"},
      {start + R"(1, "views": [{"name": "a", "camera": {"eye": [0, 0], "target": [1, 1, 1]}}]})",
       "views[0].camera.eye"},
      {start + R"(2, "sets": [{"name": "a", "parts": [{"source": "b", "evidence": "00"}]}]})", "parts[0].evidence"},
      {start + R"(1, "veiws": []})", "veiws"}};
  for (const auto& fault : faults) {
    const std::filesystem::path file = site.folder.write("site.gway.views.json", fault.first);
    site.session().saveView("New", "", kCamera);
    CHECK_THAT(site.notices(), Contains("site.gway.views.json") && Contains(fault.second));
    CHECK(contentsOf(file) == fault.first);
  }
}

TEST_CASE("render --view draws what the same flags would, at any size, and lists the names that it knows") {
  Site site;
  ReviewSession& session = site.session();
  session.hide(named("U1-VALVE-3"));
  session.ghost(named("Wall"));
  REQUIRE(session.setSections({{glm::dvec4(0, 0, 1, 12.75)}}));
  session.saveView("Cut", "", kCamera);
  session.measureDistance({.point = kSite}, {.point = kSite + 1.0});
  session.saveView("Measured", "", kCamera);
  session.finish();
  writeCameras(site.folder / "camera.json", std::vector{kCamera});
  const auto render = [&](const std::string& size, std::vector<std::string> flags) {
    flags.insert(flags.begin(), {"render", site.storeFile(), "--out", site.folder / "out", "--size", size});
    REQUIRE(runGangway(flags).status == 0);
    return contentsOf(site.folder / "out/frame-0000.png");
  };
  for (const char* size : {"200x100", "90x160"}) {
    const std::string saved = render(size, {"--view", "Cut"});
    CHECK(bool{saved == render(size, {"--path", site.folder / "camera.json", "--hide", "U1-VALVE-3", "--ghost", "Wall",
                                      "--section", "0,0,1,12.75"})});
    CHECK(bool{saved != render(size, {"--view", "Measured"})});
  }
  const Outcome unknown = runGangway({"render", site.storeFile(), "--out", site.folder / "out", "--view", "cutt"});
  CHECK(unknown.status == 1);
  CHECK_THAT(unknown.err, Contains("'Cut', 'Measured'"));
}

TEST_CASE("a view whose picture has almost no height is given the least that can be drawn") {
  TemporaryFolder folder;
  const ViewsFile read = readViews(folder.write("a.json", R"({"format": "gangway views", "version": 1, "views": [
      {"name": "a", "camera": {"eye": [0, 0, 9], "target": [0, 0, 0], "ortho": 1e-160}}]})"));
  CHECK(read.views.at(0).camera.orthoHeightMetres == kLeastOrthoHeightMetres);
}

}  // namespace
}  // namespace gangway
