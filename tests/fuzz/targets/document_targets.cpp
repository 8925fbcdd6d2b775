#include <array>
#include <cmath>

#include "formats/documents/bcf/bcf_edit.h"
#include "formats/documents/bcf/bcf_issue.h"
#include "formats/documents/camera_file.h"
#include "formats/documents/emphasis_file.h"
#include "formats/documents/saved_view.h"
#include "formats/documents/sheets/sheet.h"
#include "libbase/archive/zip_file.h"
#include "libbase/file_error.h"
#include "libbase/geometry/camera.h"
#include "libpack/job/find/project_file.h"
#include "libpack/publish/site_record.h"
#include "libquery/clash/clash_list.h"
#include "libquery/clash/rules.h"
#include "tests/fuzz/targets/bundle.h"
#include "tests/fuzz/targets/target.h"

namespace gangway {

using namespace packing;

namespace {

constexpr const char* kUuid = "01234567-89ab-4def-8123-456789abcdef";

void checkCamera(const Camera& camera) {
  const glm::dmat3 axes = axesOf(camera);
  expectThat(std::abs(std::abs(glm::determinant(axes)) - 1) < 1e-3, "a camera has three axes");
  expectThat(
      std::isnormal(1 / heightAtDepth(camera, 1)) && std::isfinite(static_cast<float>(1 / heightAtDepth(camera, 1))),
      "a camera's picture has a scale");
}

std::array<Camera, 2> sampleCameras() {
  return {Camera{{1, 2, 3}, {4, 5, 6}}, Camera{{6712000.5, 0, 9}, {6712000.5, 0, 0}, {0, 1, 0}, 45, 20}};
}

Issue sampleIssue() {
  return {"Open", "Clash", "High", "bob", "2024-06-01", {"MEP"}, {{kUuid, "ann", "2024-05-17T09:30:00Z", "Why?"}}};
}

Markup sampleMarkup() {
  return {{Annotation::Kind::kCloud, {{0, 0}, {0.25, 0.5}}, {}, "Here"}, {Annotation::Kind::kPin, {}, {1, 2, 3}}};
}

/// Cameras and weighted points are two lists in one kind of file, and share all but a few lines of their reader.
void readCameraFile(std::string_view input) {
  TemporaryFolder folder;
  const std::filesystem::path file = folder.write("a.json", input);
  if (input.find("\"points\"") == std::string_view::npos) {
    for (const Camera& camera : readCameras(file)) checkCamera(camera);
    return;
  }
  for (const WeightedPoint& point : readWeightedPoints(file))
    expectThat(std::isfinite(glm::length(point.metres) * point.weight), "a point has a place and a weight");
}

std::vector<std::string> cameraSeeds() {
  const TemporaryFolder folder;
  writeCameras(folder / "a.json", sampleCameras());
  const std::string text = contentsOf(folder / "a.json");
  std::string wide = "\xFF\xFE";
  for (const char letter : text) wide += {letter, '\0'};
  return {text, wide, R"({"points": [{"at": [1, 2, 3.5]}, {"at": [-4e3, 5, 6], "weight": 0.5}]})"};
}

void readViewsFile(std::string_view input) {
  TemporaryFolder folder;
  const std::filesystem::path file = folder.write("a.json", input);
  const ViewsFile read = readViews(file);
  for (const SavedView& view : read.views) checkCamera(view.camera);
  bool kept = false;
  try {
    kept = updateViews(file, [](ViewsFile&) {}) == read;
  } catch (const FileError&) {
    kept = false;
  }
  expectThat(kept, "views that were read are written back as they were");
}

std::vector<std::string> viewsSeeds() {
  const PartRefs refs{{PartRef::Kind::kSource, "a.obj"}, {PartRef::Kind::kGroup, "a.obj/b"}, {.id = 7, .except = true}};
  const TemporaryFolder folder;
  updateViews(folder / "a.json", [&](ViewsFile& file) {
    file.put(SavedView{.name = "plain", .camera = sampleCameras()[0]});
    file.put(SavedView{.name = "full",
                       .note = "a note",
                       .camera = sampleCameras()[1],
                       .sections = {{{0, 0, 1, 2}}, Box{{0, 0, 0}, {1, 2, 3}}},
                       .isolated = refs,
                       .hidden = refs,
                       .scheme = {ColourScheme::By::kProperty, "Service"},
                       .colours = {{{1, 2, 3}, refs}},
                       .measurements = {{Measurement::Kind::kClearance, {0, 0, 0}, {1, 1, 1}, refs}},
                       .guid = kUuid,
                       .folder = "Level 1",
                       .issue = sampleIssue(),
                       .markup = sampleMarkup()});
    file.put(SavedSet{"found", Query{"P-1*", Query::Field::kName}});
    file.put(SavedSet{"chosen", {}, refs});
  });
  return {contentsOf(folder / "a.json")};
}

void readBcfFile(std::string_view input) {
  TemporaryFolder folder;
  std::map<std::string, BcfTopic> distinct;
  for (const BcfTopic& topic : readBcf(Bundle::split(input).writeZipped(folder, ".bcf"))) {
    for (const BcfViewpoint& viewpoint : topic.viewpoints) {
      if (viewpoint.camera) checkCamera(*viewpoint.camera);
    }
    const auto [known, added] = distinct.emplace(topic.guid, topic);
    if (!added) known->second = mergedWith(topic, known->second);
  }
  // A topic of the latest version makes all the others go in that.
  std::vector<BcfTopic> topics{newTopic(BcfVersion::k30, {randomUuid(), "title", "", "author", timeNow()})};
  for (const auto& entry : distinct) topics.push_back(entry.second);
  for (const std::optional<BcfVersion> wanted : {std::optional<BcfVersion>(), {BcfVersion::k21}}) {
    writeBcf(folder / "out.bcf", topics, {}, wanted);
    expectThat(readBcf(folder / "out.bcf").size() == topics.size(), "every topic that was read goes out again");
  }
}

std::string inputOfZip(const std::filesystem::path& file) { return Bundle::ofZip(file).joined(); }

std::vector<std::string> bcfSeeds() {
  std::vector<std::string> seeds;
  const BcfComponents components{{"0123456789ABCDEFGHIJKL", "0000000000000007"}};
  for (const BcfVersion version : {BcfVersion::k20, BcfVersion::k21, BcfVersion::k30}) {
    BcfTopic topic = newTopic(version, {kUuid, "title", "a note", "author", "2024-05-17T09:30:00Z", 0, {"a.ifc"}});
    for (const Camera& camera : sampleCameras()) {
      changeViewpoint(topic, derivedUuid(std::to_string(camera.fovDegrees)),
                      {.camera = camera,
                       .marks = BcfMarks{true, components, components, {{{1, 2, 3, 4}, components}}},
                       .addedPlanes = {{0, 0, 1, 2}},
                       .addedLines = {{camera.eye, camera.target}}});
    }
    setIssue(topic, sampleIssue());
    topic.files[extrasFileOf(understood(topic).viewpoints.at(0).guid)] = printExtras({sampleMarkup(), true});
    const TemporaryFolder folder;
    writeBcf(folder / "a.bcf", {topic});
    seeds.push_back(inputOfZip(folder / "a.bcf"));
  }
  return seeds;
}

void readProjectFile(std::string_view input) {
  TemporaryFolder folder;
  std::vector<std::string> warnings;
  for (const ProjectEntry& entry : readProject(folder.write("a.toml", input), "", warnings))
    expectThat(!entry.path.empty(), "a source has a path");
}

void checkSheet(const Sheet& sheet) {
  expectThat(std::ranges::is_sorted(sheet, {}, &SheetRow::number), "rows are in order");
  for (const SheetRow& row : sheet)
    expectThat(!row.cells.empty() && !row.cells.back().empty(), "a row ends in a value");
}

void readCsv(std::string_view input) { checkSheet(parseCsv(input)); }

std::vector<std::string> csvSeeds() { return {"Tag,Note\r\nP-1,\"3\"\",\n\"\r\n", "sep=;\nA;B\n;1,5\n'=x;3\""}; }

/// One document stands for every part of the workbook, since each is read for other elements.
void readWorkbook(std::string_view input) {
  const TemporaryFolder folder;
  const std::string text(input);
  writeZip(folder / "a.xlsx", {{"xl/workbook.xml", text}, {"xl/_rels/workbook.xml.rels", text}});
  checkSheet(readXlsx(folder / "a.xlsx", ""));
}

std::vector<std::string> workbookSeeds() {
  return {R"(<a><Relationship Id="a" Target="workbook.xml" Type="/styles"/><sheets><sheet name="A" r:id="a"/></sheets>
    <Relationship Id="b" Target="/xl/workbook.xml" Type="/sharedStrings"/><si><r><t>Tag</t></r></si><workbookPr date1904="1"/>
    <numFmts><numFmt numFmtId="164" formatCode="[Red]yyyy"/></numFmts><cellXfs><xf numFmtId="164"/></cellXfs>
    <sheetData><row r="2"><c r="B2" t="s"><v>0</v></c><c><v>45429.5</v></c><c t="b"><v>1</v></c></row></sheetData></a>)"};
}

void readQuery(std::string_view input) {
  try {
    expectThat(query::Where(std::string(input)).text() == input, "a query keeps its text");
  } catch (const query::QueryError& error) {
    throw MalformedData(error.what());
  }
}

std::vector<std::string> querySeeds() {
  return {R"(pipes.glb and not (parent="Level 3" or set:Hot) or Bore >= 2.5 in and Tag!="3""-*")"};
}

void readRules(std::string_view input) {
  for (const query::ClashTest& test : query::parseClashRules(input, "rules.toml").tests)
    expectThat(!test.name.empty() && test.toleranceMetres >= 0 && (test.a || !test.b), "a test can be run");
}

std::vector<std::string> rulesSeeds() {
  return {
      "tolerance = '5mm'\nignore = ['connected']\n[sets]\nHot = 'Service=steam'\n"
      "[[test]]\nname = 'A'\na = 'set:Hot'\nb = 'top>2m'\nclearance = 0\nexcept = [['x', 'y']]\n"
      "[[test]]\nname = 'B'\nmatrix = ['a', 'b', 'c']\nignore_same = ['System']\n"};
}

void readClashList(std::string_view input) {
  const query::ClashList list = query::decodeClashList(input);
  expectThat(query::decodeClashList(query::encodeClashList(list)).clashes.size() == list.clashes.size(),
             "clashes that were read can be written");
}

std::vector<std::string> clashListSeeds() {
  query::ClashList list;
  list.untested = {"open surfaces"};
  list.when = "2024-05-17T09:30:00Z";
  list.clashes.resize(2);
  query::Clash& clash = list.clashes.front();
  clash.bounds.add(glm::dvec3(1, 2, 3));
  clash.comments = {{"ann", "2024-05-17T09:30:00Z", "Why?"}};
  return {query::encodeClashList(list)};
}

void readSiteRecord(std::string_view input) {
  const SiteRecord record = parseSiteRecord(input);
  for (const Edition& edition : record) {
    for (const std::filesystem::path file : edition.files)
      expectThat(file.is_relative() && std::ranges::count(file, "..") == 0, "a site's files lie in its folder");
  }
  expectThat(parseSiteRecord(printSiteRecord(record)) == record, "a record is written back as it was");
}

std::vector<std::string> siteRecordSeeds() {
  return {printSiteRecord({{1, 0, 0, {"program/a.js"}}, {2, 1, 3, {"chunks/00/0000000000000007.bin", "review/a"}}})};
}

}  // namespace

std::vector<FuzzTarget> documentTargets() {
  return {{"cameras", readCameraFile, cameraSeeds},
          {"csv", readCsv, csvSeeds},
          {"xlsx", readWorkbook, workbookSeeds},
          {"query", readQuery, querySeeds},
          {"rules", readRules, rulesSeeds},
          {"clashes", readClashList, clashListSeeds},
          {"site", readSiteRecord, siteRecordSeeds},
          {"views", readViewsFile, viewsSeeds},
          {"bcf", readBcfFile, bcfSeeds, {".bcf", ".bcfzip"}, inputOfZip},
          {.name = "project", .run = readProjectFile, .seedExtensions = {".toml"}, .inputOf = contentsOf}};
}

}  // namespace gangway
