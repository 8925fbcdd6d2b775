// Where sources and parts end up: lined up by their map conversions, or astray.

#include <fmt/core.h>

#include <catch2/catch.hpp>
#include <nlohmann/json.hpp>

#include "tests/end_to_end/pack/workshop.h"

namespace gangway {
namespace {

namespace fs = std::filesystem;

/// A cube of 1 m with a corner `x` metres along the model's X. `map` is the numbers of its conversion, if it has one.
std::string blockIfc(const std::string& map, double x = 0) {
  return fmt::format(R"(ISO-10303-21;
HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');FILE_SCHEMA(('IFC4'));ENDSEC;
DATA;
#1=IFCPROJECT('0aaaaaaaaaaaaaaaaaaaa1',$,'P',$,$,$,$,(#5),#2);
#2=IFCUNITASSIGNMENT((#3));
#3=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.);
#5=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-5,#6,$);
#6=IFCAXIS2PLACEMENT3D(#7,$,$);
#7=IFCCARTESIANPOINT((0.,0.,0.));
#8=IFCAXIS2PLACEMENT3D(#9,$,$);
#9=IFCCARTESIANPOINT(({:.1f},0.,0.));
#10=IFCLOCALPLACEMENT($,#8);
#11=IFCBLOCK(#6,1000.,1000.,1000.);
#12=IFCSHAPEREPRESENTATION(#5,'Body','CSG',(#11));
#13=IFCPRODUCTDEFINITIONSHAPE($,$,(#12));
#14=IFCBUILDINGELEMENTPROXY('0aaaaaaaaaaaaaaaaaaaa2',$,'Block',$,$,#10,#13,$,$);
#20=IFCPROJECTEDCRS('EPSG:28992',$,$,$,$,$,$);
{}
ENDSEC;
END-ISO-10303-21;
)",
                     x * 1000, map.empty() ? "" : "#21=IFCMAPCONVERSION(#5,#20," + map + ",0.001);");
}

// The first has its X to the north. The second lies 10 m north of it and 2 m higher, with its X to the east.
const std::string kFirst = "155000.,463000.,10.,0.,1.";
const std::string kSecond = "155000.,463010.,12.,1.,0.";

void checkCorner(const Workshop& shop, const std::string& source, const glm::dvec3& min) {
  CAPTURE(source);
  const std::vector<Part> parts = shop.parts();
  const auto part = std::ranges::find(parts, source, &Part::source);
  REQUIRE(part != parts.end());
  checkBounds(part->bounds, min, min + 1.0);
}

TEST_CASE("IFC sources line up in the frame of an anchor", "[cad]") {
  Workshop shop;
  shop.write("in/b.ifc", blockIfc(kFirst));
  shop.writeZip("in/c.ifczip", {{"c.ifc", blockIfc(kSecond)}});
  shop.writeGzip("in/d.ifc.gz", blockIfc(""));
  shop.write("in/e.ifc", blockIfc("0.,0.,0.,1.,0.", 3));
  shop.write("f.ifc", blockIfc(kSecond));
  shop.write("p.toml", "[[source]]\npath = 'f.ifc'\noffset = [0, 0, 0]\n");
  CHECK(says(shop.pack({"in", "p.toml", "--report", "report.json"}), "the anchor, b.ifc"));
  CHECK(shop.jsonIn("report.json")["anchor"]["source"] == "b.ifc");
  checkCorner(shop, "c.ifczip", {10, -1, 2});
  for (const char* unmoved : {"b.ifc", "d.ifc.gz", "f.ifc"}) checkCorner(shop, unmoved, {0, 0, 0});
  checkCorner(shop, "e.ifc", {3, 0, 0});

  REQUIRE(shop.pack({"in", "--anchor", "c.ifczip"}).status == 0);
  checkCorner(shop, "b.ifc", {-1, -10, -2});
  CHECK(says(shop.pack({"in", "--anchor", "d.ifc.gz"}), "no IFC source of that name has a map conversion"));
  REQUIRE(shop.pack({"in", "--no-georeference"}).status == 0);
  checkCorner(shop, "c.ifczip", {0, 0, 0});
  REQUIRE(shop.pack({"in", "--georeference"}).status == 0);
  checkCorner(shop, "c.ifczip", {155000, 463010, 12});
}

TEST_CASE("a source that is in map coordinates already lines up too", "[cad]") {
  Workshop shop;
  shop.write("in/a.ifc", blockIfc("155000.,0.,0.,1.,0."));
  shop.write("in/b.ifc", blockIfc("0.,0.,0.,1.,0.", 155004));
  REQUIRE(shop.pack({"in"}).status == 0);
  checkCorner(shop, "b.ifc", {4, 0, 0});
}

TEST_CASE("the frame stays as sources come, fail, are renamed and go", "[cad]") {
  Workshop shop;
  const auto night = [&](int status, const std::string& anchor) {
    CHECK(shop.pack({"in", "--report", "report.json"}).status == status);
    CHECK(shop.jsonIn("report.json")["anchor"]["source"] == anchor);
    checkCorner(shop, "a.ifc", {10, -1, 2});
  };
  shop.write("in/m.ifc", blockIfc(kFirst));
  REQUIRE(shop.pack({"in"}).status == 0);
  shop.write("in/a.ifc", blockIfc(kSecond));
  shop.write("in/b.ifc", blockIfc(kSecond));
  night(0, "m.ifc");
  shop.write("in/m.ifc", blockIfc(kFirst).substr(0, 400));
  night(3, "m.ifc");
  fs::remove(shop / "in/m.ifc");
  shop.write("in/n.ifc", blockIfc(kFirst));
  night(0, "n.ifc");
  fs::remove(shop / "in/n.ifc");
  night(0, "n.ifc");
}

TEST_CASE("an anchor that changes its conversion moves no other source", "[cad]") {
  Workshop shop;
  for (const char* name : {"in/a.ifc", "in/b.ifc"}) shop.write(name, blockIfc(kFirst));
  REQUIRE(shop.pack({"in"}).status == 0);
  shop.write("in/a.ifc", blockIfc(kSecond));
  REQUIRE(shop.pack({"in"}).status == 0);
  checkCorner(shop, "a.ifc", {10, -1, 2});
  checkCorner(shop, "b.ifc", {0, 0, 0});
}

TEST_CASE("shards share an anchor, and stores in different frames are not merged", "[cad]") {
  Workshop shop;
  shop.writeZip("in/a.zip", {{"a.ifc", blockIfc(kFirst)}});
  shop.write("in/b.ifc", blockIfc(kSecond));
  const auto gangway = [&](Names arguments) {
    arguments.insert(arguments.begin(), gangwayProgram());
    return shop.run(arguments).status;
  };
  REQUIRE(gangway({"pack", "in", "--only", "a.zip/a.ifc", "-o", "a.gway"}) == 0);
  REQUIRE(gangway({"pack", "in", "--only", "b.ifc", "-o", "b.gway"}) == 0);
  REQUIRE(gangway({"merge", "a.gway", "b.gway", "-o", "out.gway"}) == 0);
  checkCorner(shop, "b.ifc", {10, -1, 2});

  REQUIRE(gangway({"pack", "in", "--list", "--anchor", "b.ifc", "--report", "list.json"}) == 0);
  REQUIRE(gangway({"pack", "in", "--only", "a.zip/a.ifc", "--anchor-from", "list.json", "-o", "a.gway"}) == 0);
  CHECK(gangway({"merge", "a.gway", "b.gway", "-o", "out.gway"}) == 1);
}

TEST_CASE("a part that lies far from all the rest is named, and left out of frame") {
  Workshop shop;
  shop.write("near/a.obj", rowObj(20));
  shop.write("far/a.obj", rowObj(20) + boxObj("lost", {-9000, 0, 0}, 0.1));
  const Outcome outcome = shop.pack({"far"});
  CHECK(outcome.status == 0);
  CHECK(says(outcome, "part 'a.obj/lost' lies far from the rest, 9 km away"));
  checkBounds(shop.manifest().bulkBounds(), {0, 0, 0}, {39, 2, 3});
  CHECK(shop.json({"info", "out.gway", "--json", "--strays"})["strays"][0]["parts"][0]["path"] == "a.obj/lost");
  CHECK(says(shop.run({gangwayProgram(), "merge", "out.gway", "-o", "merged.gway"}), "a.obj/lost"));

  REQUIRE(shop.run({gangwayProgram(), "pack", "near", "-o", "near.gway"}).status == 0);
  const auto picture = [&](const std::string& store, const Names& flags) {
    Names command{gangwayProgram(), "render", store, "--out", "pictures", "--size", "64x64", "--error", "0"};
    command.insert(command.end(), flags.begin(), flags.end());
    REQUIRE(shop.run(command).status == 0);
    return contentsOf(shop / "pictures/frame-0000.png");
  };
  for (const Names& flags : {Names{}, Names{"--hide", "p3"}})
    CHECK((picture("merged.gway", flags) == picture("near.gway", flags)));
  CHECK((picture("out.gway", {"--isolate", "lost"}) != picture("out.gway", {"--hide", "*"})));
}

}  // namespace
}  // namespace gangway
