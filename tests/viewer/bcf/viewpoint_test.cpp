#include <fmt/core.h>

#include <catch2/catch.hpp>

#include "formats/documents/bcf/bcf_edit.h"
#include "formats/documents/bcf/xml.h"
#include "formats/store/store.h"
#include "libbase/archive/zip_file.h"
#include "tests/viewer/bcf/office.h"

namespace gangway {
namespace {

using Catch::Matchers::Contains;
using Catch::Matchers::StartsWith;

const Camera kCamera{{0.5, -3, 0.5}, {0.5, 0.5, 0.5}};

BcfFiles archiveOf(const std::string& version, const std::string& viewpoint, const std::string& model = "") {
  return {{"bcf.version", "<Version VersionId='" + version + "'/>"},
          {inTopic("markup.bcf"),
           "<Markup>" + (model.empty() ? "" : "<Header><File><Filename>" + model + "</Filename></File></Header>") +
               "<Topic Guid='" + kTopic + "'><Title>T</Title><CreationDate>2026-01-01T00:00:00Z</CreationDate>" +
               "<CreationAuthor>ann</CreationAuthor></Topic><Viewpoints Guid='" + kViewpoint +
               "'><Viewpoint>v.bcfv</Viewpoint></Viewpoints></Markup>"},
          {inTopic("v.bcfv"), viewpointXml(viewpoint)}};
}

/// Whether a camera is where `cameraXml` puts one, in front of a model's first block.
bool faces(const Camera& camera, const Box& block) {
  return glm::distance(camera.eye + 3.5 * axesOf(camera)[2], block.centre()) < 0.01;
}

TEST_CASE("a view of gangway's own has what version 2.1 demands, in its order, and imports as the same view", "[bcf]") {
  Office office;
  SavedView view{.name = "Gap <1> & \"阀门\"",
                 .note = "Too tight\r\n]]> 100%",
                 .camera = kCamera,
                 .sections = {{{0, 0, 1, 0.75}}, Box{glm::dvec3(-16), glm::dvec3(16)}},
                 .hidden = {office.block("a2")},
                 .ghosted = {office.block("a3")},
                 .selected = {office.block("a1")},
                 .colours = {{{10, 20, 250}, {office.block("a1")}}},
                 .measurements = {{Measurement::Kind::kDistance, {0, 0, 0}, {0, 4, 0}}}};
  stamp(view);
  updateViews(office.viewsFile(), [&](ViewsFile& file) { file.put(view); });
  const BcfFiles out = office.exported();
  CHECK(valueAt(out.at("bcf.version"), "@VersionId") == "2.1");
  CHECK(out.contains(view.guid + "/"));
  const std::string markup = out.at(view.guid + "/markup.bcf");
  CHECK(childrenAt(markup, ".") == "Topic Viewpoints");
  CHECK(childrenAt(markup, "Topic") == "Title Index CreationDate CreationAuthor Description");
  CHECK(valueAt(markup, "concat(Topic/@Guid, Topic/@TopicStatus, //Title)") == view.guid + "Open" + view.name);
  CHECK_THAT(out.at(view.guid + "/" + valueAt(markup, "//Snapshot")), StartsWith("\x89PNG"));
  const std::string viewpoint = out.at(view.guid + "/" + valueAt(markup, "//Viewpoint"));
  CHECK((isUuid(valueAt(viewpoint, "@Guid")) && valueAt(viewpoint, "@Guid") == valueAt(markup, "Viewpoints/@Guid")));
  CHECK(childrenAt(viewpoint, ".") == "Components PerspectiveCamera Lines ClippingPlanes");
  CHECK(childrenAt(viewpoint, "Components") == "Selection Visibility Coloring");
  CHECK(childrenAt(viewpoint, "PerspectiveCamera") == "CameraViewPoint CameraDirection CameraUpVector FieldOfView");
  CHECK(valueAt(viewpoint, "//Selection/Component/@IfcGuid") == blockGuid('a', 1));
  // A plane's direction points to what is cut away.
  CHECK(valueAt(viewpoint, "//ClippingPlane[7]/Direction/Z") == "1");
  CHECK(office.exported().at(view.guid + "/markup.bcf") == markup);

  Office colleague;
  for (int times = 0; times < 2; ++times) colleague.import(out);
  REQUIRE(colleague.views().size() == 1);
  const SavedView theirs = colleague.views()[0];
  CHECK((theirs.name == view.name && theirs.note == view.note && theirs.sections == view.sections));
  CHECK((theirs.camera.eye == kCamera.eye && axesOf(theirs.camera) == axesOf(kCamera)));
  CHECK(colleague.shown() == "a1 a3");
  CHECK((theirs.ghosted.at(0).id == view.ghosted[0].id && theirs.selected.at(0).id == view.selected[0].id));
  CHECK(theirs.colours.at(0).colour == view.colours[0].colour);
  CHECK(theirs.measurements.at(0).metres() == 4);

  // Somebody closes it.
  BcfFiles closed = out;
  replaceIn(closed.at(view.guid + "/markup.bcf"), "Open", "Closed");
  office.import(closed);
  CHECK(office.views().size() == 1);
  CHECK(bool{office.exported() == closed});
}

TEST_CASE("views that were written by hand keep to the schema, and come back as themselves", "[bcf]") {
  Office office;
  const std::vector<SavedView> written{{.name = "narrow", .camera = {{9, 0, 2}, {0, 0, 0}, {0, 0, 1}, 30}},
                                       {.name = "day", .camera = kCamera, .created = "2026-03-01"},
                                       {.name = "never", .camera = kCamera, .created = "2026-02-30T00:00:00Z"}};
  updateViews(office.viewsFile(), [&](ViewsFile& file) { file.views = written; });
  const BcfFiles out = office.exported();
  CHECK_THAT(office.said, Contains("30 degrees becomes 45") && Contains("'2026-03-01'") && Contains("2026-02-30"));
  const std::vector<BcfTopic> topics = readBcf(office.folder / "out.bcf");
  CHECK(topics.at(0).viewpoints.at(0).camera.value_or(Camera{}).fovDegrees == 45);
  CHECK(topics.at(1).created == "2026-03-01T00:00:00Z");
  CHECK(momentOf(topics.at(2).created));
  office.import(out);
  CHECK(bool{office.views() == written});
}

TEST_CASE("a clearance goes out as it is now", "[bcf]") {
  Office office;
  const Measurement gap{Measurement::Kind::kClearance, {1, 0, 0}, {2, 0, 0}, {office.block("a1"), office.block("a2")}};
  updateViews(office.viewsFile(), [&](ViewsFile& file) { file.put(SavedView{.name = "Gap", .measurements = {gap}}); });
  std::string model = blocksIfc('a');
  replaceIn(model, "((2.5,", "((1.75,");
  office.pack({{"a.ifc", model}});
  office.exported();
  const BcfLine line = readBcf(office.folder / "out.bcf").at(0).viewpoints.at(0).lines.at(0);
  CHECK_THAT(glm::distance(line[0], line[1]), Catch::WithinAbs(0.25, 1e-3));
}

TEST_CASE("XML that a strict parser would refuse is known as such, and a document type is refused", "[bcf]") {
  for (const char* lax : {"<a>R & D</a>", "<a>&#x;</a>", "<a>&#1;</a>", "<a b='1' b='2'/>", "<a b='<'/>", "<a>\xE4</a>",
                          "<a><!-- -- --></a>", " <?xml version='1.0'?><a/>"}) {
    CAPTURE(lax);
    CHECK_FALSE(XmlFile(lax).wellFormed());
  }
  CHECK(XmlFile("<a>&#228;&#xE4;&amp;</a>").wellFormed());
  CHECK(textOf(XmlFile("<a>\xE4<![CDATA[&]]></a>").root()) == "ä&");
  CHECK_THROWS_WITH(XmlFile("<!DOCTYPE a [<!ENTITY b 'c'>]><a>&b;</a>"), Contains("DOCTYPE"));
}

TEST_CASE("dates are checked by the calendar, and put as XML Schema has them", "[bcf]") {
  const auto checked = [](const char* text) { return momentOf(text).value_or(Moment{"none"}); };
  for (const char* sound : {"2024-02-29T23:59:59Z", "2026-01-01T00:00:00.1234567-05:30", "2026-01-01T12:00:00"})
    CHECK(checked(sound).text == sound);
  CHECK(checked("2026-3-1 9:05 +0100").text == "2026-03-01T09:05:00+01:00");
  CHECK(checked("1970-01-02T01:00:00+01:00").seconds == 86400);
  for (const char* bad : {"2026-02-29", "2026-01-01T25:00:00Z", "2026-01-01T00:00:00+15:00", "01/02/2026", ""})
    CHECK(checked(bad).text == "none");
}

TEST_CASE("version 2.0 isolates by listing what is visible", "[bcf]") {
  const auto [flags, shown] = GENERATE(table<std::string, std::string>({{"Visible='true'", "a2"},
                                                                        {"", "a2"},
                                                                        {"Selected='true' Visible='true'", "a2"},
                                                                        {"Visible='false'", "a1 a3"},
                                                                        {"Selected='true'", "a1 a2 a3"},
                                                                        {"Color='FF0000'", "a1 a2 a3"}}));
  CAPTURE(flags);
  Office office;
  office.import(archiveOf("2.0", "<Components>" + componentXml(blockGuid('a', 2), flags) + "</Components>"));
  CHECK(office.shown() == shown);
}

TEST_CASE("a component may stand for a whole of several parts, but a building only for itself", "[bcf]") {
  std::string model = blocksIfc('a');
  replaceIn(model, "ENDSEC;\nEND",
            "#20=IFCSTAIR('" + blockGuid('s', 1) + "',$,'Stair',$,$,$,$,$,$);\n#21=IFCRELAGGREGATES('" +
                blockGuid('s', 2) + "',$,$,$,#20,(#104,#204));\n#22=IFCBUILDING('" + blockGuid('s', 3) +
                "',$,'House',$,$,$,$,$,$,$,$,$);\n#23=IFCRELCONTAINEDINSPATIALSTRUCTURE('" + blockGuid('s', 4) +
                "',$,$,$,(#20,#304),#22);\nENDSEC;\nEND");
  Office office({{"a.ifc", model}});
  office.import(archiveOf("2.1", "<Components><Visibility DefaultVisibility='false'><Exceptions>" +
                                     componentXml(blockGuid('s', 1)) + componentXml(blockGuid('s', 3)) +
                                     "</Exceptions></Visibility></Components><OrthogonalCamera>" +
                                     pointXml("CameraViewPoint", {0, 0, 90}) + pointXml("CameraDirection", {0, 0, -2}) +
                                     pointXml("CameraUpVector", {0, 1, 0}) +
                                     "<ViewToWorldScale>1.25E1</ViewToWorldScale></OrthogonalCamera>"));
  CHECK(office.shown() == "a1 a2");
  CHECK(office.views().at(0).camera.orthoHeightMetres == 12.5);
}

TEST_CASE("an odd viewpoint costs only itself, is named, and goes out valid", "[bcf]") {
  BcfFiles archive = fullArchive(BcfVersion::k21);
  const std::string name = inTopic("Detail.bcfv");
  Office office;
  const auto roundTrip = [&](std::size_t views) {
    office.import(archive);
    CHECK_THAT(office.said, Contains("Detail.bcfv"));
    CHECK(office.views().size() == views);
    BcfFiles out = office.exported();
    CHECK_THAT(office.said, Contains("Detail.bcfv"));
    CHECK(out.at(inTopic("viewpoint.bcfv")) == archive.at(inTopic("viewpoint.bcfv")));
    CHECK(valueAt(out.at(inTopic("markup.bcf")), "Viewpoints[2]/@Guid") == kSecondViewpoint);
    return out;
  };
  SECTION("too wide") {
    replaceIn(archive.at(name), ">45<", ">180<");
    CHECK(valueAt(roundTrip(2).at(name), "concat(//FieldOfView, ' ', //CameraViewPoint/X)") == "60 4.5");
  }
  SECTION("a camera that is nowhere") {
    replaceIn(archive.at(name), ">4.5<", ">far<");
    CHECK(childrenAt(roundTrip(2).at(name), ".").empty());
  }
  SECTION("cut short") {
    archive.at(name).resize(90);
    CHECK(roundTrip(1).at(name + ".damaged") == archive.at(name));
  }
  SECTION("missing") {
    archive.erase(name);
    CHECK(childrenAt(roundTrip(1).at(inTopic("markup.bcf")), "Viewpoints[2]").empty());
  }
}

TEST_CASE("a careless markup is mended on its way out, and a file with no topic changes nothing", "[bcf]") {
  Office office;
  const std::string bad = "<Markup><Topic";
  writeZip(office.folder / "bad.bcf", {{"u/markup.bcf", bad}});
  const Outcome outcome = runGangway({"views", office.store(), "--import-bcf", office.folder / "bad.bcf"});
  CHECK(outcome.status == 1);
  CHECK_THAT(outcome.err, Contains("bad.bcf") && Contains("u/markup.bcf"));
  CHECK(!std::filesystem::exists(office.viewsFile()));

  office.import(
      {{"u/markup.bcf", bad},
       {"T/Markup.bcf",
        "\xEF\xBB\xBF<Markup><Comment><Comment>R & D</Comment></Comment><Topic Guid='t' TopicStatus='Closed'>"
        "<DueDate>2026-05-01</DueDate><Title>Stair</Title></Topic></Markup>"},
       {"T/viewpoint.bcfv", "<VisualizationInfo>" + cameraXml({0.5, -3, 0.5}, "47,5") + "</VisualizationInfo>"}});
  CHECK_THAT(office.said, Contains("u/markup.bcf is left out"));
  CHECK(office.views().at(0).camera.fovDegrees == 47.5);
  const BcfFiles out = office.exported();
  CHECK_THAT(office.said, Contains("Guid 't' becomes") && Contains("DueDate '2026-05-01' becomes"));
  const std::string markup = out.at(canonicalGuid("t") + "/markup.bcf");
  CHECK_THAT(markup, Contains("R &amp; D"));
  CHECK(childrenAt(markup, ".") == "Topic Comment Viewpoints");
  CHECK(childrenAt(markup, "Topic") == "Title CreationDate CreationAuthor DueDate");
  CHECK(childrenAt(markup, "Comment") == "Date Author Comment");
  office.import(out);
  CHECK(office.views().size() == 1);
}

TEST_CASE("cameras, planes and lines follow a map conversion in both directions", "[bcf]") {
  Office office({{"a.ifc", blocksIfc('a', "500000.,6000000.,10.,0.,1.")}}, {"--georeference"});
  const BcfFiles archive = fullArchive(BcfVersion::k21);
  office.import(archive);
  SavedView view = office.views().at(0);
  CHECK(faces(view.camera, office.boundsOf("a1")));
  CHECK(glm::distance(view.sections.planes.at(0), glm::dvec4(0, 0, 1, 10.75)) < 1e-6);
  CHECK(glm::distance(view.measurements.at(0).to, glm::dvec3(500000, 6000001, 10)) < 1e-6);
  CHECK(office.exported().at(inTopic("viewpoint.bcfv")) == archive.at(inTopic("viewpoint.bcfv")));

  view.sections.planes = {{0, 1, 0, 6000003}};
  office.edit([&](SavedView& saved) { saved = view; });
  view.name = "Mine";
  view.bcf.reset();
  stamp(view);
  updateViews(office.viewsFile(), [&](ViewsFile& file) { file.put(view); });
  office.exported();
  const std::vector<BcfTopic> topics = readBcf(office.folder / "out.bcf");
  REQUIRE(topics.size() == 2);
  for (const BcfTopic& topic : topics) {
    const BcfViewpoint& viewpoint = topic.viewpoints.at(0);
    CHECK(faces(viewpoint.camera.value_or(Camera{}), Box{glm::dvec3(0), glm::dvec3(1)}));
    CHECK(glm::distance(viewpoint.planes.at(0), glm::dvec4(1, 0, 0, 3)) < 1e-6);
    CHECK(glm::distance(viewpoint.lines.at(0)[1], glm::dvec3(1, 0, 0)) < 1e-6);
    CHECK(topic.models == std::vector<std::string>{"a.ifc"});
  }
}

TEST_CASE("a viewpoint is in the frame of the model that it names, or else in the map's if that fits", "[bcf]") {
  using Flags = std::vector<std::string>;
  Office office(
      {{"a.ifc", blocksIfc('a', "500000.,6000000.,0.,1.,0.")}, {"b.ifc", blocksIfc('b', "500030.,6000000.,0.,0.,1.")}},
      GENERATE(Flags{}, Flags{"--georeference"}));
  const auto cameraFrom = [&](const std::string& viewpoint, const std::string& model) {
    std::filesystem::remove(office.viewsFile());
    office.import(archiveOf("2.1", viewpoint, model));
    return office.views().at(0).camera;
  };
  for (const char model : {'a', 'b'}) {
    CAPTURE(model);
    const Box block = office.boundsOf({model, '1'});
    CHECK(faces(cameraFrom(cameraXml(), std::string("C:\\Work\\") + model + ".IFC"), block));
    const std::string selection =
        "<Components><Selection>" + componentXml(blockGuid(model, 1)) + "</Selection></Components>";
    CHECK(faces(cameraFrom(selection + cameraXml(), ""), block));
  }
  CHECK(faces(cameraFrom(cameraXml({500000.5, 5999997, 0.5}), "a.ifc"), office.boundsOf("a1")));
}

TEST_CASE("a component with no GUID never takes its namesake after a repack") {
  const auto bolts = [](std::initializer_list<int> places) {
    std::string text;
    for (const int x : places) text += fmt::format("o Bolt\nv {0} 0 0\nv {0} 1 0\nv {0} 0 1\nf -1 -2 -3\n", x);
    return BcfFiles{{"a.obj", text}};
  };
  Office office(bolts({0, 2, 4, 6}));
  const auto boltAt = [&](double x) {
    PartId id = 0;
    Store(office.store()).forEachPart([&](const Part& part) { id = part.bounds.min.x == x ? part.id : id; });
    return id;
  };
  updateViews(office.viewsFile(), [&](ViewsFile& file) {
    file.put(SavedView{.name = "V", .camera = {{0, -9, 0}, {0, 0, 0}}, .hidden = {{.id = boltAt(2)}}});
  });
  BcfFiles sent = office.exported();
  std::erase_if(sent, [](const auto& file) { return file.first.ends_with('/'); });
  std::filesystem::remove(office.viewsFile());

  const bool stays = GENERATE(true, false);
  office.pack(stays ? bolts({2, 4, 6}) : bolts({0, 4, 6}));
  office.import(sent);
  const PartRefs hidden = office.views().at(0).hidden;
  REQUIRE(hidden.size() == (stays ? 1 : 0));
  if (stays) CHECK(hidden[0].id == boltAt(2));
}

}  // namespace
}  // namespace gangway
