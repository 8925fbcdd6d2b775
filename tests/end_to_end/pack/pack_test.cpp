#include <fmt/core.h>
#include <sys/stat.h>

#include <catch2/catch.hpp>
#include <nlohmann/json.hpp>

#include "tests/end_to_end/pack/workshop.h"

namespace gangway {
namespace {

namespace fs = std::filesystem;
using Catch::Contains;

constexpr const char* kBrokenObj = "v 0 0 0\nv 1 0 0\nf 1 2 99\n";

/// A STEP file of no geometry that refers to `other`.
std::string stepReferringTo(const std::string& other) {
  return "ISO-10303-21;\nHEADER;\nFILE_SCHEMA(('AUTOMOTIVE_DESIGN'));\nENDSEC;\nDATA;\n"
         "#1=DOCUMENT_TYPE('geometry');\n#2=DOCUMENT_FILE('" +
         other +
         "','','',#1,'',$);\n"
         "#3=IDENTIFICATION_ROLE('external document id and location',$);\n#4=EXTERNAL_SOURCE(IDENTIFIER(''));\n"
         "#5=APPLIED_EXTERNAL_IDENTIFICATION_ASSIGNMENT('" +
         other + "',#3,#4,(#2));\nENDSEC;\nEND-ISO-10303-21;\n";
}

nlohmann::json reportOf(const Workshop& shop) { return nlohmann::json::parse(contentsOf(shop / "report.json")); }

TEST_CASE("a folder is packed, its other files are summed up, and nothing else is left") {
  Workshop shop;
  shop.write("in/a.obj", boxObj("pump"));
  shop.write("in/deck 2/B.OBJ", boxObj("valve", {4, 0, 0}));
  shop.write("in/notes.txt", "v 1 2 3\n");
  shop.write("in/more.TXT", "");
  shop.write("in/a.mtl", "");
  shop.write("in/.git/c.obj", boxObj());
  const Outcome outcome = shop.pack({"in/"});
  REQUIRE(outcome.status == 0);
  CHECK(shop.sourceNames() == Names{"a.obj", "deck 2/B.OBJ"});
  CHECK(shop.parts().at(1).path == "deck 2/B.OBJ/valve");
  checkBounds(shop.manifest().bounds, {0, 0, 0}, {5, 2, 3});
  CHECK(says(outcome, "skipped 2 other files that are not sources (2 .txt)"));
  CHECK(says(outcome, "reading: 100%"));
  CHECK_FALSE(says(outcome, "\r"));
  CHECK_THAT(outcome.out,
             Contains("2 sources, 2 parts, 24 triangles") && Contains("partitioned") && Contains("clustered"));
  CHECK(shop.listing() == Names{"in", "out.gway"});
}

TEST_CASE("a store's bytes depend on neither the threads, the order of the arguments nor the folder") {
  const auto packed = [](const Names& arguments) {
    Workshop shop;
    shop.write("a.obj", sheetObj("a", 60));
    shop.write("b.obj", boxObj());
    shop.write("broken.obj", kBrokenObj);
    shop.writeGzip("cut.gltf.gz", R"({"asset": {"version": "2.0"}, "buffers": [)");
    shop.writeZip("c.zip", {{"c.obj", sheetObj("c", 30)}, {"d.obj", kBrokenObj}, {"e.fbx", "not a model"}});
    REQUIRE(shop.pack(arguments).status == 3);
    return contentsOf(shop / "out.gway");
  };
  const bool same = packed({".", "--threads", "1"}) ==
                    packed({"cut.gltf.gz", "c.zip", "broken.obj", "b.obj", "a.obj", "--threads", "5"});
  CHECK(same);
}

TEST_CASE("what cannot be read is named and recorded, and the rest is packed") {
  Workshop shop;
  shop.write("in/good.obj", boxObj());
  const auto [name, contents, cause] = GENERATE(table<std::string, std::string, std::string>({
      {"bad.obj", kBrokenObj, "line 3"},
      {"empty.glb", "", "it is empty"},
      {"lines.obj", "v 0 0 0\nv 1 0 0\nl 1 2\n", "lines"},
      {"plant.NWD", "#LcUStream", "export it as FBX"},
      {"house.rvt", "\xD0\xCF\x11\xE0", "export it as IFC"},
      {"pointer.stl", "version https://git-lfs.github.com/spec/v1\n", "git lfs pull"},
      {"page.step", "<!DOCTYPE html><html></html>", "web page"},
      {"cut.zip", "PK\x03\x04 and no more", "damaged or cut short"},
  }));
  shop.write("in/" + name, contents);
  const Outcome outcome = shop.pack({"in"});
  REQUIRE(outcome.status == 3);
  CHECK(says(outcome, "left out " + name));
  CHECK(shop.sourceNames() == Names{"good.obj"});
  const Omission omission = shop.manifest().omitted.at(0);
  CHECK(omission.source == name);
  CHECK_FALSE(omission.part);
  CHECK_THAT(omission.cause, Contains(cause) && !Contains(shop.path()));
}

TEST_CASE("a missing file, a dangling link and a pipe are left out by name") {
  Workshop shop;
  shop.write("in/good.obj", boxObj());
  fs::create_symlink("nowhere", shop / "in/link.obj");
  REQUIRE(::mkfifo((shop / "in/pipe.stl").c_str(), S_IRWXU) == 0);
  REQUIRE(shop.pack({"in", "gone.obj"}).status == 3);
  Names omitted;
  for (const Omission& omission : shop.manifest().omitted) omitted.push_back(omission.source);
  CHECK(omitted == Names{"gone.obj", "link.obj", "pipe.stl"});
}

TEST_CASE("a failure leaves the earlier store untouched") {
  Workshop shop;
  shop.write("good.obj", boxObj());
  shop.write("bad.obj", kBrokenObj);
  shop.write("none/readme.txt", "");
  shop.write("out.gway", "earlier");
  const auto [arguments, message] = GENERATE(table<Names, std::string>({
      {Names{"bad.obj"}, "no source could be read"},
      {Names{"good.obj", "bad.obj", "--strict"}, "--strict"},
      {Names{"none"}, "found no sources"},
      {Names{"good.obj", "--work", "bad.obj/work"}, "--work"},
      {Names{"good.obj", "--report", "nowhere/report.json"}, "nowhere/report.json"},
      {Names{"good.obj", "--report", "./out.gway"}, "both the store and the report"},
      {Names{"good.obj", "--report", "good.obj"}, "this command reads"},
      {Names{"good.obj", "out.gway"}, "this command reads"},
  }));
  const Outcome outcome = shop.pack(arguments);
  CHECK(outcome.status == 1);
  CHECK(says(outcome, message));
  CHECK(contentsOf(shop / "out.gway") == "earlier");
  CHECK(shop.listing() == Names{"bad.obj", "good.obj", "none", "out.gway"});
}

TEST_CASE("the store never replaces a source in a folder") {
  Workshop shop;
  shop.write("in/a.obj", boxObj());
  CHECK(shop.run({gangwayProgram(), "pack", "in", "-o", "in/../in/a.obj"}).status == 1);
  CHECK(contentsOf(shop / "in/a.obj") == boxObj());
}

TEST_CASE("a write that fails in a reader fails the job, and is not blamed on the source") {
  Workshop shop;
  shop.write("small.obj", boxObj());
  shop.write("large.obj", sheetObj("sheet", 150));
  const Outcome outcome = shop.run({"prlimit", "--fsize=20000", gangwayProgram(), "pack", ".", "-o", "out.gway"});
  CHECK(outcome.status == 1);
  CHECK(says(outcome, "free some space"));
  CHECK_FALSE(says(outcome, "left out"));
  CHECK(shop.listing() == Names{"large.obj", "small.obj"});
}

TEST_CASE("wrong usage is status 2") {
  Workshop shop;
  shop.write("a.obj", boxObj());
  const Names flags = GENERATE(values<Names>({{"--units", "yards"},
                                              {"--up", "x"},
                                              {"--tolerance", "0"},
                                              {"--tolerance", "3"},
                                              {"--memory", "lots"},
                                              {"--memory", "1K"},
                                              {"--threads", "0"},
                                              {"--timeout", "-1"},
                                              {"--cluster-size", "3"},
                                              {"--clustering", "best"},
                                              {"--deflection", "0mm"},
                                              {"--angle", "400"},
                                              {"--ifcconvert", "a.obj"}}));
  const Outcome outcome = shop.pack({"a.obj", flags[0], flags[1]});
  CHECK(outcome.status == 2);
  CHECK(says(outcome, flags[0]));
  CHECK(shop.listing() == Names{"a.obj"});
}

TEST_CASE("view refuses a unit or an axis that pack would, before it opens a window") {
  Workshop shop;
  const Outcome outcome = runGangway({"view", shop.write("a.obj", boxObj()), GENERATE("--units", "--up"), "yards"});
  CHECK(outcome.status == 2);
  CHECK(says(outcome, "'yards' is not"));
}

TEST_CASE("flags reach the reader and the store") {
  Workshop shop;
  shop.write("a.obj", boxObj("box", {0, 0, 0}, 1000));
  REQUIRE(shop.pack({"a.obj", "--units", "mm", "--up", "y", "--tolerance", "0.01mm", "--work", "new/work"}).status ==
          0);
  checkBounds(shop.manifest().bounds, {0, -3, 0}, {1, 0, 2});
  CHECK_THAT(shop.manifest().toleranceMetres, Catch::WithinAbs(1e-5, 1e-12));
  CHECK(shop.listing("new/work/gangway-work") == Names{"jobs", "kept", "lock"});

  shop.write("sheet.obj", sheetObj("sheet", 32));
  REQUIRE(shop.pack({"sheet.obj", "--cluster-size", "128", "--report", "report.json"}).status == 0);
  CHECK(reportOf(shop)["store"]["leaves"] >= 2 * 32 * 32 / 128);
}

TEST_CASE("the report accounts for every source, even when no store is written") {
  Workshop shop;
  shop.write("in/a.obj", "mtllib gone.mtl\n" + boxObj());
  shop.write("in/b \"quoted\".obj", kBrokenObj);
  shop.write("in/c.pdf", "");
  const bool strict = GENERATE(false, true);
  Names arguments{"in", "--units", "cm", "--report", "report.json"};
  if (strict) arguments.emplace_back("--strict");
  CHECK(shop.pack(arguments).status == (strict ? 1 : 3));
  nlohmann::json report = reportOf(shop);
  CHECK(report["store"].is_null() == strict);
  CHECK(report["other_files"][".pdf"] == 1);
  REQUIRE(report["sources"].size() == 2);
  nlohmann::json good = report["sources"][0];
  CHECK(good["format"] == "OBJ");
  CHECK(good["units"] == "cm");
  CHECK(good["parts"] == 1);
  CHECK(good["triangles"] == 12);
  CHECK(good["seconds"].is_number());
  CHECK_THAT(good["warnings"][0], Contains("gone.mtl"));
  nlohmann::json bad = report["sources"][1];
  CHECK(bad["source"] == "b \"quoted\".obj");
  CHECK(bad["status"] == "omitted");
  CHECK_THAT(bad["omitted"][0]["cause"], Contains("line 3"));
}

TEST_CASE("content decides when it disagrees with the extension") {
  Workshop shop;
  const std::string name = GENERATE("box.stl", "box.step", "box.dwg", "box.zip", "box.export", "box");
  shop.write(name, boxObj());
  REQUIRE(shop.pack({name}).status == 0);
  CHECK(shop.manifest().sources.at(0).format == "OBJ");
  CHECK(shop.manifest().triangles() == 12);
}

TEST_CASE("namesakes are told apart, and what is reached twice is packed once") {
  Workshop shop;
  shop.write("east/model/a.obj", boxObj());
  shop.write("east/model/b.obj", boxObj());
  shop.write("west/model/a.obj", boxObj());
  fs::create_directory_symlink(".", shop / "east/model/again");
  fs::create_symlink("b.obj", shop / "east/model/alias.obj");
  REQUIRE(shop.pack({"east/model", "west/model", "east/model/b.obj", "./west/model/"}).status == 0);
  CHECK(shop.sourceNames() == Names{"b.obj", "east/model/a.obj", "west/model/a.obj"});
}

TEST_CASE("file names in any encoding become UTF-8, and cannot steer a terminal") {
  Workshop shop;
  shop.write("in/K\xFChler.obj", boxObj());
  shop.write("in/Kühler.obj", boxObj());
  shop.write("in/冷却 $(x).obj", boxObj());
  shop.write("in/\x1B[2J.obj", kBrokenObj);
  const Outcome outcome = shop.pack({"in"});
  REQUIRE(outcome.status == 3);
  CHECK(shop.sourceNames() == Names{"Kühler.obj", "Kühler.obj (2)", "冷却 $(x).obj"});
  CHECK_FALSE(says(outcome, "\x1B"));
}

TEST_CASE("STEP files that an assembly refers to are not read again by themselves") {
  Workshop shop;
  shop.write("top.stp", stepReferringTo("middle.stp"));
  shop.write("middle.stp", stepReferringTo("leaf.stp"));
  shop.write("leaf.stp", stepReferringTo("gone.stp"));
  shop.write("ring1.stp", stepReferringTo("ring2.stp"));
  shop.write("ring2.stp", stepReferringTo("ring1.stp"));
  CHECK(shop.pack({".", "--report", "report.json"}).status == 1);
  nlohmann::json sources = reportOf(shop)["sources"];
  REQUIRE(sources.size() == 2);
  CHECK(sources[0]["includes"].get<Names>() == Names{"ring2.stp"});
  CHECK(sources[1]["includes"].get<Names>() == Names{"leaf.stp", "middle.stp"});
}

TEST_CASE("a VRML file that another takes in with Inline is not packed again by itself") {
  Workshop shop;
  const std::string box = "#VRML V2.0 utf8\nShape { geometry Box {} }\n";
  const std::string top = box +
                          "# Inline { url \"alone.wrl\" }\n"
                          "WorldInfo { title \"Inline { url \\\"alone.wrl\\\" }\" }\n"
                          "DEF A#1 Inline{url[\"gone.wrl\",\"Parts/PUMP%201.wrl\" \"alone.wrl\"]}\n"
                          "Anchor { url \"alone.wrl\" }\n";
  GENERATE(false, true) ? shop.writeGzip("in/top.wrl", top) : void(shop.write("in/top.wrl", top));
  shop.write("in/parts/pump 1.wrl", box + "Inline { url \"bolt.wrl\" }\n");
  shop.write("in/parts/bolt.wrl", box);
  shop.write("in/alone.wrl", box);
  REQUIRE(shop.pack({"in", "--report", "report.json"}).status == 0);
  CHECK(shop.sourceNames() == Names{"alone.wrl", "top.wrl"});
  CHECK(shop.manifest().triangles() == 48);
  CHECK(reportOf(shop)["sources"][1]["includes"].get<Names>() == Names{"parts/bolt.wrl", "parts/pump 1.wrl"});
}

TEST_CASE("a gzipped source finds the files that it refers to") {
  Workshop shop;
  const std::string name = GENERATE("in/box.obj.GZ", "in/box.obj");
  shop.writeGzip(name, "mtllib box.mtl\nusemtl red\n" + boxObj());
  const std::string material = "newmtl red\nKd 1 0 0\n";
  GENERATE(false, true) ? shop.writeGzip("in/box.mtl.gz", material) : void(shop.write("in/box.mtl", material));
  REQUIRE(shop.pack({"in"}).status == 0);
  CHECK(shop.parts().at(0).colour == Colour{255, 0, 0, 255});
}

TEST_CASE("a gzipped source that is cut short is refused") {
  Workshop shop;
  shop.writeGzip("a.obj.gz", sheetObj("sheet", 20));
  fs::resize_file(shop / "a.obj.gz", fs::file_size(shop / "a.obj.gz") - 5);
  const Outcome outcome = shop.pack({"a.obj.gz"});
  CHECK(outcome.status == 1);
  CHECK(says(outcome, "a.obj.gz: its gzip data is cut short"));
}

TEST_CASE("a gzip that unpacks beyond the limit is refused") {
  Workshop shop;
  shop.writeGzip("a.obj.gz", std::string(8 << 20, ' '));
  // Gzip files joined end to end are one gzip file.
  std::string joined;
  for (int copy = 0; copy < 100; ++copy) joined += contentsOf(shop / "a.obj.gz");
  shop.write("a.obj.gz", joined);
  const Outcome outcome = shop.pack({"a.obj.gz"});
  CHECK(outcome.status == 1);
  CHECK(says(outcome, "a.obj.gz: it unpacks to more than"));
}

TEST_CASE("a zip is a folder, and a zipped source keeps its own name") {
  Workshop shop;
  shop.writeZip("inner.zip", {{"c.obj", boxObj()}});
  shop.writeZip("in/all.ZIP", {{"deck\\a.obj", "mtllib a.mtl\nusemtl red\n" + boxObj()},
                               {"deck\\a.mtl", "newmtl red\nKd 1 0 0\n"},
                               {"__MACOSX/._a.obj", "junk"},
                               {"inner.zip", contentsOf(shop / "inner.zip")}});
  shop.writeZip("in/one.ifcZIP", {{"whatever.obj", boxObj()}});
  shop.writeZip("in/manuals.zip", {{"pump.pdf", ""}});
  REQUIRE(shop.pack({"in"}).status == 0);
  CHECK(shop.sourceNames() == Names{"all.ZIP/deck/a.obj", "all.ZIP/inner.zip/c.obj", "one.ifcZIP"});
  CHECK(shop.parts().at(0).colour == Colour{255, 0, 0, 255});
}

TEST_CASE("an archive writes nothing outside the work folder") {
  Workshop shop;
  shop.writeZip("a.zip", {{"good.obj", boxObj()},
                          {"../../up.obj", boxObj()},
                          {shop / "absolute.obj", boxObj()},
                          {"good.obj/under.obj", boxObj()}});
  const Outcome outcome = shop.pack({"a.zip"});
  CHECK(outcome.status == 3);
  CHECK(says(outcome, "leads out of the archive"));
  CHECK(shop.manifest().omitted.size() == 3);
  CHECK(shop.listing() == Names{"a.zip", "out.gway"});
}

TEST_CASE("a member that is named like a folder does not fail the job") {
  Workshop shop;
  shop.writeZip("a.zip", {{"deck/.", "x"}, {"rooms/old/..", "x"}, {"good.obj", boxObj()}});
  REQUIRE(shop.pack({"a.zip"}).status == 0);
  CHECK(shop.sourceNames() == Names{"a.zip/good.obj"});
}

TEST_CASE("archives past the limits are refused") {
  Workshop shop;
  shop.writeZip("a.zip", {{"a.obj", sheetObj("sheet", 10)}});
  const auto claimSize = [&](const std::string& littleEndianBytes) {
    constexpr std::size_t kSizeInHeader = 22;
    constexpr std::size_t kSizeInDirectoryEntry = 24;
    std::string bytes = contentsOf(shop / "a.zip").replace(kSizeInHeader, 4, littleEndianBytes);
    shop.write("a.zip", bytes.replace(bytes.rfind("PK\x01\x02") + kSizeInDirectoryEntry, 4, littleEndianBytes));
  };
  std::string cause;
  SECTION("nested too deep") {
    for (int depth = 1; depth <= 4; ++depth) shop.writeZip("a.zip", {{"a.zip", contentsOf(shop / "a.zip")}});
    cause = "nested more than 4 deep";
  }
  SECTION("too large") {
    claimSize("\x01\x01\x01\x7F");
    cause = "unpacks to more than";
  }
  SECTION("larger than it claims") {
    claimSize({"\x10\0\0\0", 4});
    cause = "damaged";
  }
  const Outcome outcome = shop.pack({"a.zip"});
  CHECK(outcome.status == 1);
  CHECK(says(outcome, cause));
}

TEST_CASE("a project file lines sources up") {
  Workshop shop;
  shop.write("site/steel/frame.obj", boxObj("frame", {0, 0, 0}, 1000));
  shop.write("site/steel/old/frame.obj", boxObj());
  shop.write("site/steel/frame-BACKUP.obj", boxObj());
  shop.write("site/piping/a.OBJ", boxObj("pipe"));
  shop.write("site/piping/a.stl", "not matched");
  shop.write("site/unlisted.obj", boxObj());
  shop.write("site/project.toml", R"(
exclude = ["old", "*-backup.*", "never"]
offset = [500000, 6000000, 0]
[[source]]
path = "steel"
units = "mm"
up = "y"
discipline = "Structure"
[[source]]
path = 'piping\**\*.obj'
rotation = 90
offset = [500010.001, 6000000, 0]
colour = "#ff000080"
)");
  const Outcome outcome = shop.pack({"site/project.toml"});
  REQUIRE(outcome.status == 0);
  CHECK(says(outcome, "'never' matches nothing"));
  REQUIRE(shop.sourceNames() == Names{"piping/a.OBJ", "steel/frame.obj"});
  const std::vector<Part> parts = shop.parts();
  checkBounds(parts[0].bounds, {500008.001, 6000000, 0}, {500010.001, 6000001, 3});
  CHECK(parts[0].colour == Colour{255, 0, 0, 128});
  checkBounds(parts[1].bounds, {500000, 5999997, 0}, {500001, 6000000, 2});
  CHECK(parts[1].properties.at("discipline") == "Structure");
}

TEST_CASE("a project may place a file twice, overrule a glob, and miss a file") {
  Workshop shop;
  shop.write("pump.obj", boxObj());
  shop.write("tank.obj", boxObj());
  shop.write("other/far.obj", boxObj());
  shop.write(
      "p.toml",
      fmt::format(
          R"(source = [{{path = "pump.obj", name = "P-1"}}, {{path = "pump.obj", name = "P-2", offset = [5, 0, 0]}},
      {{path = "*.obj", scale = 2}}, {{path = "tank*", scale = 3, exclude = "other"}}, "*.ifc", "gone/*.stp", '{}/*.obj'])",
          (shop / "other").string()));
  REQUIRE(shop.pack({"p.toml"}).status == 3);
  REQUIRE(shop.sourceNames() == Names{"P-1", "P-2", "other/far.obj", "tank.obj"});
  checkBounds(shop.parts()[1].bounds, {5, 0, 0}, {6, 2, 3});
  checkBounds(shop.parts()[3].bounds, {0, 0, 0}, {3, 6, 9});
  REQUIRE(shop.manifest().omitted.size() == 2);
  CHECK(shop.manifest().omitted[0].source == "*.ifc");
  CHECK(shop.manifest().omitted[1].source == "gone/*.stp");
}

TEST_CASE("a project's units and up axis overrule glTF's, and the flags do not") {
  Workshop shop;
  shop.write("a.obj", boxObj("box", {0, 0, 0}, 100));
  REQUIRE(shop.pack({"a.obj"}).status == 0);
  REQUIRE(shop.run({gangwayProgram(), "export", "out.gway", "-o", "a.glb"}).status == 0);
  REQUIRE(shop.pack({"a.glb", "--units", "cm", "--up", "z"}).status == 0);
  checkBounds(shop.manifest().bounds, {0, 0, 0}, {100, 200, 300});
  shop.write("p.toml", "[[source]]\npath = 'a.glb'\nunits = 'cm'\nup = 'z'\n");
  REQUIRE(shop.pack({"p.toml"}).status == 0);
  checkBounds(shop.manifest().bounds, {0, 0, -2}, {1, 3, 0});
}

TEST_CASE("a source that the tolerance would flatten is warned of") {
  Workshop shop;
  shop.write("speck.obj", boxObj("speck", {0, 0, 0}, 0.0001));
  CHECK(says(shop.pack({"speck.obj"}), "loses its shape to the tolerance"));
  CHECK_FALSE(says(shop.pack({"speck.obj", "--tolerance", "0.001mm"}), "loses its shape"));
}

TEST_CASE("a source in the wrong unit or at another origin is warned of") {
  Workshop shop;
  shop.write("a.obj", boxObj());
  shop.write("b.obj", boxObj("b", {20, 0, 0}, 8));
  shop.write("huge.obj", boxObj("huge", {0, 0, 0}, 4000));
  shop.write("lost.obj", boxObj("lost", {90000, 0, 0}));
  const Outcome outcome = shop.pack({".", "--units", "m"});
  CHECK(outcome.status == 0);
  CHECK(says(outcome, "huge.obj: at 12 km across, it is 500 times larger"));
  CHECK(says(outcome, "lost.obj: it lies far from the rest, 90 km away"));
  CHECK_FALSE(says(outcome, "a.obj"));
  CHECK_FALSE(says(outcome, "b.obj"));
}

}  // namespace
}  // namespace gangway
