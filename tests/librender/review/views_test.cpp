#include <catch2/catch.hpp>

#include "formats/stamps.h"
#include "formats/xml.h"
#include "formats/zip_file.h"
#include "librender/review/lengths.h"
#include "tests/librender/review/site.h"
#include "tests/support/process.h"

namespace gangway {
namespace {

using Catch::Matchers::Contains;
using Catch::Matchers::StartsWith;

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

std::string childrenOf(const XmlElement& element) {
  std::string names;
  for (const XmlElement& child : element.children) names += (names.empty() ? "" : " ") + child.name;
  return names;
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
  CHECK(site.session().gone() == std::vector<std::string>{"piping.glb/Piping/L-100/U1-VALVE-30"});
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

TEST_CASE("a views file that is damaged or newer is named, and left as it is") {
  Site site;
  const std::string start = R"({"format": "gangway views", "version": )";
  const std::vector<std::pair<std::string, std::string>> faults{
      {start + "1, ", "not JSON"},
      {start + "2}", "use a newer gangway"},
      {start + R"(1, "views": [{"name": "a", "camera": {"eye": [0, 0], "target": [1, 1, 1]}}]})",
       "views[0].camera.eye"},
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

TEST_CASE("views that were written by hand come back from BCF as themselves") {
  Site site;
  const std::string views = site.folder / "hand.json";
  const ViewsFile written{
      {{.name = "east", .camera = {{9, 0, 2}, {0, 0, 0}}}, {.name = "west", .camera = {{-9, 0, 2}, {0, 0, 0}}}}};
  updateViews(views, [&](ViewsFile& file) { file = written; });
  for (const char* way : {"--export-bcf", "--import-bcf"})
    REQUIRE(runGangway({"views", site.storeFile(), "--views", views, way, site.folder / "hand.bcf"}).status == 0);
  CHECK(readViews(views) == written);
}

TEST_CASE("an exported BCF file has what version 2.1 demands, in its order, and imports as the same view") {
  Site site;
  saveFullView(site);
  Marks marks = site.marks();
  // BCF lists the fewer of the hidden and the shown.
  marks.isolating = true;
  const Sections sections = site.session().sections();
  const std::string bcf = site.folder / "review.bcf";
  REQUIRE(runGangway({"views", site.storeFile(), "--export-bcf", bcf}).status == 0);

  ZipReader zip(bcf);
  const std::string topic = site.session().saved().views.at(0).guid;
  CHECK(parseXml(zip.read("bcf.version").value_or("")).attribute("VersionId") == "2.1");
  const XmlElement markup = parseXml(zip.read(topic + "/markup.bcf").value_or(""));
  CHECK(childrenOf(markup) == "Topic Viewpoints");
  CHECK(childrenOf(markup["Topic"]) == "Title Index CreationDate CreationAuthor Description");
  CHECK((isUuid(topic) && markup["Topic"].attribute("Guid") == topic && markup["Topic"]["Title"].text == kName));
  CHECK_THAT(zip.read(topic + "/" + markup["Viewpoints"]["Snapshot"].text).value_or(""), StartsWith("\x89PNG"));
  const XmlElement viewpoint = parseXml(zip.read(topic + "/" + markup["Viewpoints"]["Viewpoint"].text).value_or(""));
  CHECK((isUuid(viewpoint.attribute("Guid")) && viewpoint.attribute("Guid") == markup["Viewpoints"].attribute("Guid")));
  CHECK(childrenOf(viewpoint) == "Components PerspectiveCamera Lines ClippingPlanes");
  CHECK(childrenOf(viewpoint["Components"]) == "Selection Visibility Coloring");
  CHECK(childrenOf(viewpoint["PerspectiveCamera"]) == "CameraViewPoint CameraDirection CameraUpVector FieldOfView");
  CHECK(viewpoint["Components"]["Selection"]["Component"].attribute("IfcGuid") == kValveGuid);
  // A plane's direction points to what is cut away.
  CHECK(viewpoint["ClippingPlanes"].children.at(6)["Direction"]["Z"].text == "1");

  std::filesystem::remove(viewsFileOf(site.storeFile()));
  site.reopen();
  for (int times = 0; times < 2; ++times) site.session().importBcf(bcf);
  const SavedView view = restored(site, kName);
  CHECK(site.session().saved().views.size() == 1);
  CHECK(view.note == "Too tight\n]]> 100%");
  CHECK(view.camera.eye == kCamera.eye);
  CHECK(glm::distance(axesOf(view.camera)[2], axesOf(kCamera)[2]) < 1e-8);
  CHECK(bool{site.marks() == marks});
  CHECK(site.session().sections() == sections);
  CHECK(view.measurements.at(0).metres() == 4);
}

TEST_CASE("another tool's BCF file names parts by IFC GUID, and a bad one changes nothing") {
  Site site;
  const auto point = [](const std::string& name, const std::string& y, const std::string& z) {
    return "<" + name + "><X>0</X><Y>" + y + "</Y><Z>" + z + "</Z></" + name + ">";
  };
  const auto import = [&](const std::string& scale) {
    const std::string viewpoint =
        R"(<VisualizationInfo><Components><Visibility DefaultVisibility="false"><Exceptions><Component IfcGuid=")" +
        std::string(kStairGuid) + R"("/><Component IfcGuid="3333333333333333333333"/></Exceptions></Visibility>)" +
        "</Components><OrthogonalCamera>" + point("CameraViewPoint", "0", "9E1") + point("CameraDirection", "0", "-2") +
        point("CameraUpVector", "1", "0") + "<ViewToWorldScale>" + scale +
        "</ViewToWorldScale></OrthogonalCamera></VisualizationInfo>";
    writeZip(site.folder / "theirs.bcfzip",
             {{"t/markup.bcf",
               "\xEF\xBB\xBF<Markup><Topic Guid=\"t\"><Title>Stair</Title></Topic><Comment><Author>ann</Author>"
               "<Comment>Too steep</Comment></Comment><Viewpoints><Viewpoint>v.bcfv</Viewpoint></Viewpoints></Markup>"},
              {"t/v.bcfv", viewpoint}});
    return runGangway({"views", site.storeFile(), "--import-bcf", site.folder / "theirs.bcfzip"});
  };
  const Outcome bad = import(GENERATE("wide", "1e-160"));
  CHECK(bad.status == 1);
  CHECK_THAT(bad.err, Contains("theirs.bcfzip") && Contains("v.bcfv") && Contains("ViewToWorldScale"));
  CHECK(!std::filesystem::exists(viewsFileOf(site.storeFile())));

  CHECK_THAT(import("12.5").err, Contains("3333333333333333333333"));
  const SavedView view = restored(site, "Stair");
  CHECK(view.note == "ann: Too steep");
  CHECK((view.camera.eye.z == 90 && view.camera.orthoHeightMetres == 12.5));
  CHECK(site.shown() == Names{"Step 1", "Step 2", "Step 3", "Step 4", "Step 5"});
}

}  // namespace
}  // namespace gangway
