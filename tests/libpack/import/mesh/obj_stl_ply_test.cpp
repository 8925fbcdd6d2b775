#include <fmt/core.h>

#include <catch2/catch.hpp>
#include <cmath>
#include <numbers>
#include <random>

#include "libbase/spill/spill_table.h"
#include "tests/libpack/import/mesh/reading.h"

namespace gangway {

using namespace packing;

namespace {

using Catch::Contains;
using Catch::WithinAbs;
using Paths = std::vector<std::string>;
using Counts = std::map<std::string, std::uint64_t>;

const std::string kObjVertices = "v 0 0 0\nv 1 0 0\nv 0 2 0\n";

TEST_CASE("a spill table gives back every row, however little memory it has", "[mesh]") {
  const unsigned seed = GENERATE(range(0U, 6U));
  CAPTURE(seed);
  std::mt19937 random(seed);
  const TemporaryFolder folder;
  SpillTable<std::uint64_t> table(folder / "rows", std::size_t{seed} * 16384);
  std::vector<std::uint64_t> rows;
  std::size_t wrong = 0;
  while (rows.size() < 30000) {
    std::vector<std::uint64_t> more(1 + random() % 1500);
    for (std::uint64_t& row : more) rows.push_back(row = random());
    table.append(more.front());
    table.append(std::span<const std::uint64_t>(more).subspan(1));
    const std::size_t first = random() % (rows.size() - more.size() + 1);
    table.read(first, more);
    wrong += !std::ranges::equal(more, std::span(rows).subspan(first, more.size())) ||
             table.at(first / 2) != rows[first / 2];
  }
  CHECK(wrong == 0);
  SpillTable<std::uint64_t> homeless(folder / "missing/rows", std::size_t{seed} * 16384);
  CHECK_THROWS_WITH(homeless.append(rows), Catch::Contains("missing/rows"));
}

TEST_CASE("a concave polygon is covered exactly, in any plane and far from the origin", "[obj]") {
  const unsigned seed = GENERATE(range(0U, 150U));
  CAPTURE(seed);
  std::mt19937 random(seed);
  std::uniform_real_distribution<double> unit(0.1, 1);
  const auto direction = [&] { return glm::dvec3{unit(random), unit(random), unit(random)} - 0.55; };
  const glm::dvec3 across = glm::normalize(direction());
  const glm::dvec3 up = glm::normalize(glm::cross(across, direction()));
  std::vector<double> radii(4 + seed % 30);
  for (double& radius : radii) radius = unit(random);
  const double step = 2 * std::numbers::pi / static_cast<double>(radii.size());
  std::string vertices;
  std::string face = "f";
  double area = 0;
  for (std::size_t i = 0; i < radii.size(); ++i) {
    const double angle = step * static_cast<double>(i);
    const glm::dvec3 at = 6e6 + radii[i] * (std::cos(angle) * across + std::sin(angle) * up);
    vertices += fmt::format("v {} {} {}\n", at.x, at.y, at.z);
    face += fmt::format(" {}", i + 1);
    area += radii[i] * radii[(i + 1) % radii.size()] * std::sin(step) / 2;
  }
  const Reading reading = readAs("a.obj", vertices + face + "\n");
  REQUIRE(reading.triangles() == radii.size() - 2);
  CHECK_THAT(reading.area(), WithinAbs(area, 1e-6));
  const std::vector<glm::dvec3> at = reading.corners();
  for (std::size_t i = 0; i < at.size(); i += 3) {
    CHECK(glm::dot(glm::cross(at[i + 1] - at[i], at[i + 2] - at[i]), glm::cross(across, up)) > -1e-7);
  }
}

TEST_CASE("polygons may be darts, have a hole joined to the rim, or have no area", "[obj]") {
  CHECK(readAs("a.obj", "v 0 0 0\nv 2 1 0\nv 4 0 0\nv 2 3 0\nf 1 2 3 4\n").area() == 4);
  CHECK(
      readAs("a.obj", "v 0 0 0\nv 3 0 0\nv 3 3 0\nv 0 3 0\nv 1 1 0\nv 1 2 0\nv 2 2 0\nv 2 1 0\nf 1 2 3 4 1 5 6 7 8 5\n")
          .area() == 8);
  CHECK(readAs("a.obj", "v 0 0 0\nv nan 0 0\nf 1 1 1 1 1\nf 1 2 1 2 1\n").triangles() == 6);
}

TEST_CASE("a polygon that is all crossings is refused", "[obj]") {
  std::mt19937 random(1);
  std::string text;
  std::string face = "f";
  for (int i = 1; i <= 3000; ++i) {
    const auto x = random() % 100000;
    text += fmt::format("v {} {} 0\n", x, random() % 100000);
    face += fmt::format(" {}", i);
  }
  CHECK_THAT(readAs("a.obj", text + face + "\n").error, Contains("line 3001: a polygon crosses itself"));
}

TEST_CASE("every way to write an OBJ face gives the same triangle", "[obj]") {
  const std::string others = "vt 0 0\nvn 0 0 1\n";
  const std::string text = GENERATE_COPY(values<std::string>(
      {kObjVertices + others + "f 1/1/1 2/1/1 3/1/1\n", kObjVertices + others + "f 1//1 2//1 3//1 # top\n",
       kObjVertices + others + "f -3/-1 -2/-1 -1/-1\nv 9 9 9\n", kObjVertices + "f 1/ 2// 3/0/0\n",
       kObjVertices + "f 1/1/1 2/2/2 3/3/3\n", kObjVertices + "f 1 \\\n2 \\\r\n3\n", "f 1 2 3\n" + kObjVertices,
       "v 0 0 0\nf -1 2 3\nv 1 0 0 1\nv 0 2 0 1.0\n"}));
  CAPTURE(text);
  CHECK(readAs("a.obj", text).corners() == std::vector<glm::dvec3>{{0, 0, 0}, {1, 0, 0}, {0, 2, 0}});
}

TEST_CASE("an OBJ corner keeps its own normal", "[obj]") {
  const Reading reading = readAs("a.obj", kObjVertices + "vn 0 0 1\nvn 0 1 0\nf 1 2//1 3//1\nf 1//2 2//2 3\n");
  const Mesh& mesh = reading.sink.entries.at(0).meshes.at(0);
  std::vector<glm::vec3> normals;
  for (const std::uint32_t index : mesh.indices) normals.push_back(mesh.normals.at(index));
  CHECK(normals == std::vector<glm::vec3>{{0, 0, 0}, {0, 0, 1}, {0, 0, 1}, {0, 1, 0}, {0, 1, 0}, {0, 0, 0}});
}

TEST_CASE("OBJ objects and groups are parts, and a group may be reopened", "[obj]") {
  const Reading reading =
      readAs("skid.obj", kObjVertices + replaced("F\ng lid\nF\no pump\nF\ng body\nF\ng unused\ng seal #2\nF\n"
                                                 "g body # again\nF\no pump\ng pump\nF\n",
                                                 "F", "f 1 2 3"));
  CHECK(reading.paths() == Paths{"skid", "lid", "pump", "pump/body", "pump/seal #2", "pump"});
  CHECK(reading.sink.parts().at(3).triangles == 2);
}

TEST_CASE("a large OBJ comes in batches that hold only their own vertices", "[obj]") {
  std::string text = "v 0 1 0\nv 0 0 0\n";
  const std::size_t triangles = kMeshBatchTriangles + 100;
  for (std::size_t i = 1; i <= triangles; ++i) text += fmt::format("v {} 0 0\nf 1 -2 -1\n", i);
  const Reading reading = readAs("a.obj", text);
  CHECK(reading.area() * 2 == triangles);
  CHECK(reading.sink.entries.at(0).meshes.at(1).positions.size() == 102);
}

TEST_CASE("OBJ faces may range over more vertices than are kept in memory", "[obj]") {
  const std::string text = "v 1 0 0\n" + repeated("v 0 0 0\n", 1'200'000) + "v 0 2 0\nf -1 1 600000\n";
  CHECK(readAs("a.obj", text).corners() == std::vector<glm::dvec3>{{0, 2, 0}, {1, 0, 0}, {0, 0, 0}});
}

TEST_CASE("MTL gives colour, transparency and textures", "[obj]") {
  TemporaryFolder folder;
  folder.write("My Paint.MTL",
               "newmtl glass\nKd 1 0 0\nd 0.5\nTr 0.9\nnewmtl veil\nKd 0.2\nTr 0.8\nnewmtl Solid\nKd 0 255 0\nTr 1\n"
               "newmtl tile\nKd 0 0 0\nmap_Kd -s 1 1 1 -clamp on C:\\maps\\four colours.tga\nnewmtl bad\nKd red\n");
  folder.write("four colours.tga", fourColourImage());
  std::string text = kObjVertices + "vt 0.2 -3.2\nusemtl glass\nmtllib my paint.mtl\nf 1 2 3\n";
  for (const char* name : {"veil", "solid", "tile", "bad", "absent"})
    text += fmt::format("usemtl {}\nf 1/1 2/1 3/1\n", name);
  const Reading reading = readFile(folder.write("a.obj", text));
  CHECK(reading.colours() == std::vector<Colour>{{255, 0, 0, 128}, {51, 51, 51, 51}, kGreen, kBlue, {}, {}});
  CHECK_THAT(reading.warnings(), Contains("line 15 of \"My Paint.MTL\"") && Contains("\"absent\" is not defined"));
  CHECK_THAT(readAs("a.obj", text).warnings(), Contains("\"my paint.mtl\" is missing"));
}

TEST_CASE("OBJ vertex colours are averaged over a triangle", "[obj]") {
  const std::string vertices =
      GENERATE("v 0 0 0 1 0 0\nv 1 0 0 1 0 0\nv 0 1 0 0 0 1\n", "v 0 0 0 255 0 0\nv 1 0 0 255 0 0\nv 0 1 0 0 0 255\n",
               "v 0 0 0\nv 1 0 0\nv 0 1 0\n#MRGB ffff0000ffff0000ff0000ff\n");
  CHECK(readAs("a.obj", vertices + "v 1 1 1\nf 1 2 3\nf 1 2 4\n").colours() == std::vector<Colour>{{170, 0, 85}, {}});
}

TEST_CASE("what an OBJ has besides polygons is accounted for", "[obj]") {
  const Reading reading =
      readAs("a.obj", kObjVertices + "l 1 2 3\np 1 2 3\nf 1 2 3\ng hull\ncstype bspline\nsurf 0 1 0 1 1 2 3\nend\n");
  CHECK(reading.log.notDrawn == Counts{{"lines", 2}, {"points", 3}, {"free-form surfaces", 1}});
  CHECK(reading.log.lostParts.at(0).part == "hull");
  CHECK(reading.warnings().empty());
  CHECK(readAs("a.obj", kObjVertices).log.notDrawn == Counts{{"points", 3}});
}

TEST_CASE("an OBJ has a flaw only if it is evidently cut short", "[obj]") {
  const auto [end, isCut] = GENERATE(table<std::string, bool>({
      {"", false},
      {"f 3 2 1", false},
      {"g spare", false},
      {kObjVertices + "f 1 2 3\n", false},
      {kObjVertices + "f 1 2 3\n# 2 faces", false},
      {kObjVertices + "# End of File\n", false},
      {kObjVertices + "l 4 5 6", false},
      {"o marker\nv 1 1 1\n", false},
      {"v 1 1 1\nf 1 2 3", false},
      {kObjVertices, true},
      {kObjVertices + "vn 0 0 1\nusemtl re", true},
      {kObjVertices + kObjVertices + "f -1 -2 -3", true},
      {"v 1 1", true},
      {"f 1 2", true},
      {"vn 0 0 1\nf 1//1 2//1 3", true},
      {"vn 0 0 1\nf 1//1 2//1 3//", true},
  }));
  CAPTURE(end);
  CHECK(readAs("a.obj", kObjVertices + "f 1 2 3\n" + end).log.flaws.size() == (isCut ? 1 : 0));
}

TEST_CASE("an OBJ with fewer faces than its header counts is cut short, unless it says that it has ended", "[obj]") {
  const std::string start = "# Faces: 2\n" + kObjVertices + "f 1 2 3\n";
  CHECK(readAs("a.obj", start).log.flaws.size() == 1);
  CHECK(readAs("a.obj", start + "f 3 2 1\n").log.flaws.empty());
  CHECK(readAs("a.obj", start + "# End of File\n").log.flaws.empty());
}

TEST_CASE("data past what a binary file's header counts is a flaw, and padding is not", "[stl][ply]") {
  const std::string stl = std::string(80, ' ') + std::string("\1\0\0\0", 4) + std::string(50, '\0');
  const std::string ply =
      "ply\nformat binary_little_endian 1.0\nelement vertex 1\nproperty float x\nproperty float y\nproperty float z\n"
      "end_header\n" +
      std::string(12, '\0');
  for (const auto& [name, whole] : {std::pair("a.stl", stl), {"a.ply", ply}}) {
    CHECK(readAs(name, whole + std::string(70, '\0')).log.flaws.empty());
    CHECK(readAs(name, whole + std::string(70, '\3')).log.flaws.size() == 1);
  }
}

TEST_CASE("a malformed OBJ is refused, naming the line", "[obj]") {
  const auto [line, message] =
      GENERATE(table<std::string, std::string>({{"f 1 2 4\n", "uses vertex 4, and there are 3"},
                                                {"f 1 2 -4\n", "uses vertex -4"},
                                                {"f 0 1 2\n", "counted from 1"},
                                                {"f 1 2 18446744073709551619\n", "not the number of a vertex"},
                                                {"f 1 2", "cut short"},
                                                {"v 1 2\n", "a number is missing"},
                                                {"v 1 2 3mm\n", "\"3mm\" is not a number"},
                                                {"v,1,2,3\n", "not a keyword"}}));
  CHECK_THAT(readAs("a.obj", kObjVertices + line).error, Contains("a.obj: line 4: ") && Contains(message));
}

TEST_CASE("units and the up axis apply to formats that state none", "[obj]") {
  const Reading reading = readAs("a.obj", kObjVertices + "f 1 2 3\n", {.metresPerUnit = 0.001, .up = UpAxis::kY});
  CHECK(reading.spans({0, 0, 0}, {0.001, 0, 0.002}));
  CHECK(reading.log.metresPerUnit == 0.001);
}

std::string binaryStl(std::string title, std::uint32_t count, const std::vector<std::uint16_t>& attributes) {
  title.resize(80, ' ');
  std::string bytes = title + bytesOf<std::uint32_t>({count});
  for (const std::uint16_t bits : attributes) {
    bytes += bytesOf<float>({0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 2, 0}) + bytesOf<std::uint16_t>({bits});
  }
  return bytes;
}

TEST_CASE("a binary STL is known by its contents, and its count is checked", "[stl]") {
  const Reading reading = readAs("lid.stl", binaryStl("solid facet vertex", 2, {0, 0}));
  CHECK(reading.paths() == Paths{"lid"});
  CHECK(reading.area() == 2);
  CHECK(readAs("a.stl", binaryStl("solid", 0, {0, 0})).triangles() == 2);
  CHECK(readAs("a.stl", binaryStl("solid", 2, {0, 0}) + "\r\n").triangles() == 2);
  CHECK_THAT(readAs("a.stl", binaryStl("solid", 4000000000, {0})).error, Contains("counts 4000000000 triangles"));
  const std::string whole = binaryStl("solid", 2, {0, 0});
  for (std::size_t size = 0; size < whole.size(); ++size)
    CHECK_FALSE(readAs("a.stl", whole.substr(0, size)).error.empty());
}

TEST_CASE("binary STL colours follow either convention", "[stl]") {
  CHECK(readAs("a.stl", binaryStl("", 2, {0x801F, 0x001F})).colours() == std::vector<Colour>{kBlue, {}});
  const std::string title = "COLOR=" + bytesOf<Colour>({kGreen});
  CHECK(readAs("a.stl", binaryStl(title, 2, {0x801F, 0x001F})).colours() == std::vector{kGreen, kRed});
}

TEST_CASE("each solid of an ASCII STL is a part, however it is laid out", "[stl]") {
  const std::string facet =
      "facet normal -nan 0 0\nouter loop\nvertex 0 0 0\nvertex 1 0 0\nvertex 1 1 0\nvertex 0 1 0\nendloop\nendfacet\n";
  const std::string text = "solid a solid lid\n" + facet + "endsolid a solid lid\nsolid\n" + facet + "end solid\n";
  CHECK(readAs("b.stl", text).paths() == Paths{"a solid lid", "b"});
  CHECK(readAs("b.stl", text).area() == 2);
  CHECK(readAs("b.stl", replaced(replaced(text, "a solid ", ""), "\n", " ")).paths() == Paths{"lid", "b"});
  CHECK_THAT(readAs("b.stl", replaced(text, "vertex 1 1 0\nvertex 0 1 0\n", "")).error,
             Contains("line 6: a facet has only 2"));
}

const std::string kPlyPositions = "element vertex 4\nproperty float x\nproperty float y\nproperty float z\n";
const std::string kPlyFace = "element face 1\nproperty list uchar int vertex_indices\n";
const std::string kPlySquare = "0 0 0\n1 0 0\n1 1 0\n0 1 0\n";

std::string asciiPly(const std::string& elements, const std::string& body) {
  return "ply\nformat ascii 1.0\n" + elements + "end_header\n" + body;
}

TEST_CASE("binary PLY is read in either byte order, with any types and line ends", "[ply]") {
  const bool bigEndian = GENERATE(false, true);
  const std::string lineEnd = GENERATE("\n", "\r\n", "\r");
  std::string bytes = replaced(
      fmt::format("ply\nformat binary_{}_endian 1.0\ncomment before end_header\nelement vertex 3\nproperty char x\n"
                  "property float64 y\nproperty list ushort float spare\nproperty short z\nelement face 1\n"
                  "property list int uint16 vertex_index\nend_header\n",
                  bigEndian ? "big" : "little"),
      "\n", lineEnd);
  const auto put = [&]<class Number>(Number number) {
    const std::string little = bytesOf<Number>({number});
    bytes += bigEndian ? std::string(little.rbegin(), little.rend()) : little;
  };
  // The first byte of the data is a line feed.
  const std::vector<glm::dvec3> corners = {{10, 6712345.432, 0}, {-3, 0, 0}, {0, 0, -300}};
  for (const glm::dvec3& corner : corners) {
    put(static_cast<std::int8_t>(corner.x));
    put(corner.y);
    put(std::uint16_t{1});
    put(0.5F);
    put(static_cast<std::int16_t>(corner.z));
  }
  put(3);
  for (const std::uint16_t index : {0, 1, 2}) put(index);
  CHECK(readAs("a.ply", bytes).corners() == corners);
  for (std::size_t size = 0; size < bytes.size(); size += 3)
    CHECK_FALSE(readAs("a.ply", bytes.substr(0, size)).error.empty());
}

TEST_CASE("binary PLY vertices are found by their place in the file", "[ply]") {
  const bool coloured = GENERATE(false, true);
  std::string bytes = fmt::format(
      "ply\nformat binary_little_endian 1.0\nelement vertex 1500\nproperty uint {}\nproperty double x\nproperty double "
      "y\n"
      "property double z\nproperty float nx\nproperty float ny\nproperty float nz\n{}end_header\n",
      coloured ? "rgb" : "flags", kPlyFace);
  for (int i = 0; i < 1500; ++i)
    bytes += bytesOf<int>({255}) + bytesOf<double>({6e6 + i, 0.1, -2}) + bytesOf<glm::vec3>({{0, i, 1}});
  bytes += "\3" + bytesOf<int>({1499, 0, 700});
  const Reading reading = readAs("a.ply", bytes);
  CHECK(reading.corners() == std::vector<glm::dvec3>{{6001499, 0.1, -2}, {6000000, 0.1, -2}, {6000700, 0.1, -2}});
  CHECK(reading.sink.entries.at(0).meshes.at(0).normals ==
        std::vector<glm::vec3>{{0, 1499, 1}, {0, 0, 1}, {0, 700, 1}});
  CHECK(reading.colours() == std::vector{coloured ? kBlue : Colour()});
  CHECK_THAT(readAs("a.ply", bytes.substr(0, bytes.size() - 20)).error, Contains("vertex 1500 of 1500: the file ends"));
}

TEST_CASE("PLY elements may come in any order, and faces as strips", "[ply]") {
  CHECK(readAs("a.ply", asciiPly(kPlyFace + kPlyPositions, "4 0 1 2 3\n" + kPlySquare)).area() == 1);
  const Reading strips = readAs(
      "a.ply", asciiPly(kPlyPositions +
                            "element empty 9999999999999\nelement tristrips 1\nproperty list int int vertex_indices\n"
                            "element edge 1\nproperty int vertex1\nproperty int vertex2\n",
                        kPlySquare + "8 0 1 3 2 -1 0 1 2\n0 1\n"));
  CHECK(strips.corners() ==
        std::vector<glm::dvec3>{
            {0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 1, 0}, {1, 0, 0}, {1, 1, 0}, {0, 0, 0}, {1, 0, 0}, {1, 1, 0}});
  CHECK(strips.log.notDrawn == Counts{{"lines", 1}});
  CHECK(readAs("a.ply", asciiPly(kPlyPositions, kPlySquare)).log.notDrawn == Counts{{"points", 4}});
}

TEST_CASE("PLY colours come from vertices, faces, materials or a texture", "[ply]") {
  const auto channels = [](const char* type, const char* prefix) {
    return fmt::format("property {0} {1}red\nproperty {0} {1}green\nproperty {0} {1}blue\n", type, prefix);
  };
  const auto square = [](const char* more) { return replaced(kPlySquare, "\n", fmt::format(" {}\n", more)); };
  const auto [elements, body, colour] = GENERATE_COPY(table<std::string, std::string, Colour>({
      {kPlyPositions + channels("uchar", "") + "property uchar alpha\n" + kPlyFace,
       square("255 0 0 51") + "3 0 1 2\n",
       {255, 0, 0, 51}},
      {kPlyPositions + channels("uchar", "") + "property uchar alpha\n" + kPlyFace, square("255 0 0 0") + "3 0 1 2\n",
       kRed},
      {kPlyPositions + channels("float", "diffuse_") + kPlyFace, square("0 1 0.2") + "3 0 1 2\n", {0, 255, 51}},
      {kPlyPositions + channels("float", "") + kPlyFace, square("0 255 51") + "3 0 1 2\n", {0, 255, 51}},
      {kPlyPositions + channels("ushort", "") + kPlyFace, square("0 0 65535") + "3 0 1 2\n", kBlue},
      {kPlyPositions + "property uint rgb\n" + kPlyFace, square("65280") + "3 0 1 2\n", kGreen},
      {kPlyPositions + channels("uchar", "") + kPlyFace + channels("uchar", ""),
       square("255 0 0") + "3 0 1 2 0 0 255\n", kBlue},
      {kPlyPositions + kPlyFace + "property int material_index\nelement material 2\n" + channels("uchar", "diffuse_"),
       kPlySquare + "3 0 1 2 1\n0 0 0\n0 255 0\n", kGreen},
      {"comment TextureFile a.tga\n" + kPlyPositions + kPlyFace + "property list uchar float texcoord\n",
       kPlySquare + "3 0 1 2 6 .1 .9 .2 .9 .1 .8\n", kRed},
      {"comment TextureFile a.tga\n" + kPlyPositions + "property float s\nproperty float t\n" + kPlyFace,
       square(".9 .9") + "3 0 1 2\n", kGreen},
  }));
  CAPTURE(elements, body);
  TemporaryFolder folder;
  folder.write("a.tga", fourColourImage());
  CHECK(readFile(folder.write("a.ply", asciiPly(elements, body))).colours() == std::vector{colour});
}

TEST_CASE("a malformed PLY is refused, naming the line and the face", "[ply]") {
  const auto [from, to, message] = GENERATE(table<std::string, std::string, std::string>({
      {"3 0 1 2", "3 0 1 4", "line 14, face 1 of 1: it uses vertex 4"},
      {"3 0 1 2", "3 0 1 1.5", "1.5 is where a whole number should be"},
      {"3 0 1 2", "-3 0 1 2", "-3 is not the length of a list"},
      {"3 0 1 2", "3 0 1 2\n3 0 1 2", "line 15: \"3 0 1 2\" is more than its header counts"},
      {"face 1", "face 4000000000", "face 2 of 4000000000: the file ends here"},
      {"vertex 4", "vertex -4", "line 3: \"-4\" is not a count"},
      {"float y", "real y", "line 5: \"real\" is not a type"},
      {"property float z", "property\u00A0float z", "line 6: \"property<U+00A0>float z\" is not a declaration"},
      {"vertex_indices", "corners", "no list \"vertex_indices\""},
  }));
  const std::string clean = asciiPly(kPlyPositions + kPlyFace, kPlySquare + "3 0 1 2\n");
  CHECK_THAT(readAs("a.ply", replaced(clean, from, to)).error, Contains(message));
}

}  // namespace
}  // namespace gangway
