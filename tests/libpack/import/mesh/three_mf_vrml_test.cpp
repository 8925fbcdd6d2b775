#include <fmt/core.h>

#include <catch2/catch.hpp>
#include <map>
#include <numbers>

#include "libbase/archive/zip_file.h"
#include "tests/libpack/import/mesh/reading.h"

namespace gangway {
namespace {

using Catch::Contains;
using Catch::WithinRel;
using Paths = std::vector<std::string>;
using Counts = std::map<std::string, std::uint64_t>;

/// The root model is /3D/root.model.
std::string packageOf(std::map<std::string, std::string> entries) {
  entries["_rels/.rels"] =
      "<Relationships><Relationship Target='/3D/Root.model' "
      "Type='http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel'/></Relationships>";
  const TemporaryFolder folder;
  writeZip(folder / "a.zip", {entries.begin(), entries.end()});
  return contentsOf(folder / "a.zip");
}

std::string modelOf(const std::string& resources, const std::string& build = "<item objectid='1'/>") {
  return "<model unit='meter' xmlns='http://schemas.microsoft.com/3dmanufacturing/core/2015/02' requiredextensions='p' "
         "xmlns:p='http://schemas.microsoft.com/3dmanufacturing/production/2015/06' "
         "xmlns:m='http://schemas.microsoft.com/3dmanufacturing/material/2015/02'>\n<resources>" +
         resources + "</resources>\n<build>" + build + "</build></model>";
}

/// Object 1, with one triangle for each set of properties.
std::string plateOf(const std::string& attributes = "", const std::vector<std::string>& triangles = {""}) {
  std::string xml = "<object id='1' name='plate' " + attributes +
                    "><mesh><vertices><vertex x='0' y='0' z='0'/><vertex x='1' y='0' z='0'/><vertex x='0' y='2' "
                    "z='0'/></vertices><triangles>";
  for (const std::string& properties : triangles) xml += "<triangle v1='0' v2='1' v3='2' " + properties + "/>";
  return xml + "</triangles></mesh></object>";
}

Reading readModel(const std::string& model) { return readAs("a.3mf", packageOf({{"3D/root.model", model}})); }

TEST_CASE("3MF components are found in other model files, placed and shared", "[3mf]") {
  const std::string root = modelOf(
      "<object id='1' name='frame' partnumber='F-7'><metadatagroup><metadata name='maker'>A &amp; "
      "B</metadata></metadatagroup><components>"
      "<component p:path='/3D/part%201.model' objectid='1' p:UUID='c' transform='0 1 0 -1 0 0 0 0 1 0 0 "
      "5'/></components></object>",
      "<item objectid='1' p:UUID='a'/><item objectid='1' p:UUID='b' transform='1 0 0 0 1 0 0 0 1 512345678.9 0 0'/>");
  const auto inMillimetres = [](const std::string& model) { return replaced(model, "'meter'", "'millimeter'"); };
  const Reading reading = readAs("a.3mf", packageOf({{"3D/root.model", inMillimetres(root)},
                                                     {"3D/part 1.model", inMillimetres(modelOf(plateOf(), ""))}}));
  CHECK(reading.paths() == Paths{"frame/plate", "frame/plate"});
  CHECK(reading.spans({-0.002, 0, 0.005}, {512345.6789, 0.001, 0.005}));
  CHECK(reading.sink.shapes.size() == 1);
  CHECK(reading.sink.entries.at(0).entry.properties == Properties{{"maker", "A & B"}, {"partnumber", "F-7"}});
  CHECK(reading.sink.parts().at(1).entry.identifier == "b/c");
}

TEST_CASE("every kind of 3MF property gives colour", "[3mf]") {
  const std::string groups =
      "<basematerials id='2'><base name='a' displaycolor='#FF0000'/><base name='b' "
      "displaycolor='#0000ff'/></basematerials>"
      "<m:colorgroup id='3'><m:color color='#00FF00'/><m:color color='#00000080'/></m:colorgroup>"
      "<m:texture2d id='4' path='/3D/a.tga'/><m:texture2dgroup id='5' texid='4'><m:tex2coord u='0.2' "
      "v='0.2'/></m:texture2dgroup>"
      "<m:compositematerials id='6' matid='2' matindices='0 1'><m:composite values='1 1'/></m:compositematerials>"
      "<m:multiproperties id='7' pids='2 3'><m:multi pindices='0 1'/></m:multiproperties>";
  const std::string plate = plateOf("pid='2' pindex='1'", {"", "p1='0' p2='0' p3='1'", "pid='3' p1='1'",
                                                           "pid='5' p1='0'", "pid='6' p1='0'", "pid='7' p1='0'"});
  const Reading reading =
      readAs("a.3mf", packageOf({{"3D/root.model", modelOf(groups + plate)}, {"3D/a.tga", fourColourImage()}}));
  CHECK(reading.colours() ==
        std::vector<Colour>{kBlue, {170, 0, 85}, {0, 0, 0, 128}, kBlue, {188, 0, 188}, {187, 0, 0}});
}

TEST_CASE("a 3MF object's colour passes to components that have none", "[3mf]") {
  const std::string holders =
      "<object id='3' pid='2' pindex='0'><components><component objectid='1'/></components></object>"
      "<object id='4' pid='2' pindex='1'><components><component objectid='1'/></components></object>";
  const std::string colours =
      "<m:colorgroup id='2'><m:color color='#FF0000'/><m:color color='#00FF00'/></m:colorgroup>";
  const Reading reading = readModel(
      modelOf(colours + plateOf("", {"", "pid='2' p1='0'"}) + holders, "<item objectid='3'/><item objectid='4'/>"));
  CHECK(reading.colours() == std::vector{kRed, kRed, kGreen, kRed});
}

TEST_CASE("a malformed 3MF is refused, naming the line or the object", "[3mf]") {
  const auto [from, to, message] = GENERATE(table<std::string, std::string, std::string>({
      {"v3='2'", "v3='3'", "line 2 of \"/3D/Root.model\": a triangle uses vertex 3"},
      {"y='2'", "y='two'", "\"two\" is not a number"},
      {"objectid='1'", "objectid='9'", "object 9 is placed, but not defined"},
      {"objectid='1'", "objectid='1' p:path='/gone.model'", "it has no \"/gone.model\""},
      {"<item objectid='1'/>", "", "its build places none"},
      {"</mesh>", "</mesh><components><component objectid='1'/></components>", "object 1: it is its own ancestor"},
      {"production/2015/06", "securecontent/2019/04", "securecontent/2019/04\", which gangway does not read"},
      {"</model>", "", "the XML is malformed"},
      {"<model ", "<!DOCTYPE model [<!ENTITY a 'b'>]><model ", "DOCTYPE"},
      {"'meter'", "'cubit'", "\"cubit\" is not a unit"},
  }));
  CHECK_THAT(readModel(replaced(modelOf(plateOf()), from, to)).error, Contains(message));
}

TEST_CASE("a 3MF that is cut, or expands without bound, is refused", "[3mf]") {
  const std::string whole = packageOf({{"3D/root.model", modelOf(plateOf())}});
  for (std::size_t size = 0; size < whole.size(); size += 7)
    CHECK_FALSE(readAs("a.3mf", whole.substr(0, size)).error.empty());

  std::string objects = plateOf();
  for (int id = 2; id <= 60; ++id) {
    objects += fmt::format(
        "<object id='{0}'><components><component objectid='{1}'/><component objectid='{1}'/></components></object>", id,
        id - 1);
  }
  CHECK_THAT(readModel(modelOf(objects, "<item objectid='60'/>")).error,
             Contains("more than the limit of 50000000 placements"));
  CHECK_THAT(readModel(modelOf(std::string(65 << 20, ' '))).error, Contains("inflates to more than the limit"));
}

const std::string kVrmlHeader = "#VRML V2.0 utf8\n";
const std::string kVrmlPoints = "coord Coordinate { point [0 0 0, 1 0 0, 0 2 0] }";
const std::string kVrmlPlate = "Shape { geometry IndexedFaceSet { " + kVrmlPoints + " coordIndex [0 1 2] } }";

Reading readScene(const std::string& nodes) { return readAs("a.wrl", kVrmlHeader + nodes); }

TEST_CASE("VRML transforms apply in double precision, and named nodes are parts", "[vrml]") {
  const Reading reading =
      readScene("DEF site Transform { translation 512345.678 0 0 children [ DEF pump#1 Group { children [" +
                kVrmlPlate + kVrmlPlate +
                "] } Transform { center 1 0 0 rotation 0 0 2 3.141592653589793 scale 3 1 1 scaleOrientation 0 0 1 "
                "1.5707963267948966 children USE pump#1 } ] }");
  CHECK(reading.paths() == Paths{"site/pump#1", "site/pump#1"});
  CHECK(reading.spans({512345.678, 0, -6}, {512347.678, 0, 2}));
  CHECK(reading.sink.shapes.size() == 2);
  CHECK(readScene(kVrmlPlate + kVrmlPlate).paths() == Paths{"shape 1", "shape 2"});
}

TEST_CASE("VRML solids are closed, wound outwards and of the right size", "[vrml]") {
  constexpr double kPi = std::numbers::pi;
  const auto [solid, volume] = GENERATE_COPY(table<std::string, double>({
      {"Box { size 1 2 3 }", 6},
      {"Sphere { radius 2 }", 32 * kPi / 3},
      {"Cylinder { radius 2 height 3 }", 12 * kPi},
      {"Cone { bottomRadius 2 height 3 }", 4 * kPi},
      {"Extrusion { }", 4},
      {"Extrusion { spine [0 0 0, 3 4 0] scale 2 1 }", 40},
      {"Extrusion { spine [0 0 0, 0 -1 0] crossSection [0 0, 0 2, 1 2, 1 1, 2 1, 2 0, 0 0] }", 3},
      {"Extrusion { spine [9 0 0, 0 9 0, -9 0 0, 0 -9 0, 9 0 0] beginCap FALSE endCap FALSE }", 144},
  }));
  CAPTURE(solid);
  CHECK_THAT(readScene("Transform { translation 5 6 7 children Shape { geometry " + solid + " } }").volume(),
             WithinRel(volume, 0.003));
}

TEST_CASE("a VRML elevation grid has a quadrilateral in each cell", "[vrml]") {
  const Reading reading = readScene(
      "Shape { geometry ElevationGrid { xDimension 3 zDimension 2 xSpacing 2 zSpacing 5 height [0 0 0 0 0 7] "
      "colorPerVertex FALSE color Color { color [1 0 0, 0 1 0] } } }");
  CHECK(reading.spans({0, -5, 0}, {4, 0, 7}));
  CHECK(reading.colours() == std::vector{kRed, kRed, kGreen, kGreen});
}

TEST_CASE("VRML colours come from the material, the faces, the vertices or a texture", "[vrml]") {
  const std::string palette = " color Color { color [1 0 0, 0 1 0, 0 0 1] } ";
  const auto [appearance, fields, colours] = GENERATE_COPY(table<std::string, std::string, std::vector<Colour>>({
      {"material Material { diffuseColor 1 0 0 transparency 0.8 }", "", {{255, 0, 0, 51}, {255, 0, 0, 51}}},
      {"", palette, {{85, 85, 85}, {85, 85, 85}}},
      {"", palette + "colorIndex [0 0 0 -1 2 2 2]", {kRed, kBlue}},
      {"", palette + "colorPerVertex FALSE", {kRed, kGreen}},
      {"", palette + "colorPerVertex FALSE colorIndex [2 9]", {kBlue, {}}},
      {"texture ImageTexture { url [\"gone.png\" \"a.tga\"] } textureTransform TextureTransform { translation 0 0.5 }",
       "texCoord TextureCoordinate { point [.2 .2, .7 .2] } texCoordIndex [0 0 0 -1 1 1 1]",
       {kRed, kGreen}},
  }));
  TemporaryFolder folder;
  folder.write("a.tga", fourColourImage());
  const std::string text = fmt::format(
      "{}Shape {{ appearance Appearance {{ {} }} geometry IndexedFaceSet {{ {} coordIndex [0,1,2,-1,2,1,0,-1] {} }} }}",
      kVrmlHeader, appearance, kVrmlPoints, fields);
  CAPTURE(text);
  CHECK(readFile(folder.write("a.wrl", text)).colours() == colours);
}

TEST_CASE("VRML prototypes are expanded, and shared geometry takes each shape's colour", "[vrml]") {
  const Reading reading = readScene(R"(
    PROTO Block [ field SFColor paint 1 0 0  eventIn SFBool go ] {
      Shape { appearance Appearance { material Material { diffuseColor IS paint } } geometry Box { } } }
    PROTO Raised [ exposedField SFColor tint 0 1 0  field SFVec3f at 0 0 0 ] {
      Transform { translation IS at children Block { paint IS tint } } }
    DEF a Block { }  DEF b Raised { at 0 5 0 }  DEF c Raised { tint 0 0 1 }
    DEF s Script { eventIn SFTime t field SFNode self USE s url "javascript: { \" ]" }  ROUTE s.t TO a.go)");
  CHECK(reading.paths() == Paths{"a", "b", "c"});
  CHECK(reading.spans({-1, -1, -1}, {1, 1, 6}));
  CHECK(reading.sink.shapes.size() == 1);
  const std::vector<Colour> colours = reading.colours();
  CHECK(std::vector{colours.at(0), colours.at(12), colours.at(24)} == std::vector{kRed, kGreen, kBlue});
}

TEST_CASE("what VRML does not draw is counted", "[vrml]") {
  const Reading reading = readScene(
      replaced("Switch { whichChoice 1 choice [DEF off @ DEF on @] } LOD { level [DEF fine @ DEF coarse @] }", "@",
               kVrmlPlate) +
      "Shape { geometry IndexedLineSet { coordIndex [0 1 2 -1 0 1] } } Shape { geometry PointSet { " + kVrmlPoints +
      " } } Shape { geometry Text { string \"a\" } } EXTERNPROTO Valve [ field SFFloat bore ] \"v.wrl\" Valve { bore 2 "
      "} PointLight { }");
  CHECK(reading.paths() == Paths{"on", "fine"});
  CHECK(reading.log.notDrawn ==
        Counts{{"lines", 3}, {"points", 3}, {"texts", 1}, {"switched-off choices", 1}, {"unknown nodes", 1}});
}

TEST_CASE("VRML takes in other files, and names those that it cannot", "[vrml]") {
  TemporaryFolder folder;
  folder.write("parts/plate.wrl", kVrmlHeader + kVrmlPlate);
  folder.write("cut.wrl", kVrmlHeader + "Shape {");
  const Reading reading = readFile(folder.write(
      "a.wrl",
      kVrmlHeader + R"(DEF a Inline { url "parts\plate.wrl" } Inline { url "gone.wrl" } Inline { url "cut.wrl" })"));
  CHECK(reading.paths() == Paths{"a"});
  REQUIRE(reading.log.lostParts.size() == 2);
  CHECK(reading.log.lostParts[0].part == "gone.wrl");
  CHECK_THAT(reading.log.lostParts[1].cause, Contains("cut short"));
  CHECK_THAT(readFile(folder.write("loop.wrl", kVrmlHeader + "Inline { url \"loop.wrl\" }")).error,
             Contains("its own ancestor"));
}

TEST_CASE("malformed VRML is refused, naming the line", "[vrml]") {
  const auto [from, to, message] = GENERATE(table<std::string, std::string, std::string>({
      {"V2.0 utf8", "V1.0 ascii", "export it as VRML 2"},
      {"[0 1 2]", "[0 1 3]", "line 2: it uses item 3 of \"point\", which has 3"},
      {"0 2 0]", "0 2]", "8 numbers, which is not a multiple of 3"},
      {"0 2 0]", "0 2 0mm]", "\"0mm\" is not a number"},
      {"0 0 0, 1 0 0, 0 2 0", "0,0 0,0 0,0, 1,5 0,0 0,0, 0,0 2,5 0,0", "decimal commas"},
      {"coordIndex ", "coordIndex\u00A0", "<U+00A0>\" is not the name of a field"},
      {"Shape {", "USE pump Shape {", "\"pump\", which is not defined"},
      {"Shape {", "Transform { scale 1,5 1,5 1,5 } Shape {", "\"scale\" has 6 numbers"},
      {"Shape {", "Shape { geometry ElevationGrid { xDimension 2000000000 zDimension 2000000000 } } Shape {",
       "fewer heights"},
  }));
  CHECK_THAT(readAs("a.wrl", replaced(kVrmlHeader + kVrmlPlate, from, to)).error, Contains(message));
}

TEST_CASE("VRML that nests or expands without bound is refused", "[vrml]") {
  CHECK(readScene(repeated("Group { children ", 990) + kVrmlPlate + repeated("}", 990)).triangles() == 1);
  CHECK_THAT(readScene(repeated("Group { children ", 100000)).error, Contains("deeper than the limit"));
  CHECK_THAT(readScene(repeated("PROTO a [] { ", 100000)).error, Contains("deeper than the limit"));
  std::string doubling = "DEF n0 " + kVrmlPlate;
  for (int i = 1; i < 80; ++i) doubling += fmt::format("DEF n{0} Group {{ children [USE n{1} USE n{1}] }}", i, i - 1);
  CHECK_THAT(readScene(doubling).error, Contains("more than the limit of 50000000 placements"));
}

}  // namespace
}  // namespace gangway
