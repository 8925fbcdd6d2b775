#include <fmt/core.h>

#include <algorithm>
#include <catch2/catch.hpp>
#include <glm/gtc/matrix_transform.hpp>
#include <nlohmann/json.hpp>
#include <random>

#include "tests/end_to_end/pack/workshop.h"

namespace gangway {
namespace {

using Json = nlohmann::json;

/// A lopsided tetrahedron, as one node of a glTF file.
struct Item {
  std::string name;
  glm::dvec3 place{0};
  double turnDegrees = 0;
  double height = 1;
  std::string service = "steam";
  bool red = false;
};
using Items = std::vector<Item>;

/// With `baked`, placements go into the coordinates. Otherwise they are matrices.
void writeGltf(Workshop& shop, const std::string& name, const Items& items, bool baked) {
  std::vector<float> numbers;
  Json gltf = Json::parse(R"({"asset": {"version": "2.0"}, "scenes": [{"nodes": []}],
                              "materials": [{}, {"pbrMetallicRoughness": {"baseColorFactor": [1, 0, 0, 1]}}]})");
  for (std::size_t i = 0; i < items.size(); ++i) {
    const Item& item = items[i];
    const glm::dmat4 matrix =
        glm::rotate(glm::translate(glm::dmat4(1), item.place), glm::radians(item.turnDegrees), glm::dvec3(0, 1, 0));
    const std::array<glm::dvec4, 4> corners{{{-1, 0, -1, 1}, {1, 0, -1, 1}, {-1, 0, 1, 1}, {0, item.height, -0.5, 1}}};
    for (const int corner : {0, 1, 2, 0, 3, 1, 1, 3, 2, 2, 3, 0}) {
      const glm::vec3 point(baked ? matrix * corners.at(corner) : corners.at(corner));
      numbers.insert(numbers.end(), {point.x, point.y, point.z});
    }
    Json node{{"mesh", i}, {"extras", {{"service", item.service}}}};
    if (!item.name.empty()) node["name"] = item.name;
    for (int cell = 0; cell < 16 && !baked; ++cell) node["matrix"].push_back(matrix[cell / 4][cell % 4]);
    gltf["nodes"].push_back(node);
    gltf["scenes"][0]["nodes"].push_back(i);
    gltf["meshes"][i]["primitives"][0] = {{"attributes", {{"POSITION", i}}}, {"material", item.red ? 1 : 0}};
    gltf["accessors"][i] = {
        {"bufferView", 0}, {"byteOffset", i * 144}, {"count", 12}, {"componentType", 5126}, {"type", "VEC3"}};
  }
  const std::size_t bytes = numbers.size() * sizeof(float);
  gltf["bufferViews"][0] = {{"buffer", 0}, {"byteLength", bytes}};
  gltf["buffers"][0] = {{"uri", "m.bin"}, {"byteLength", bytes}};
  shop.write(name + "/m.bin", {reinterpret_cast<const char*>(numbers.data()), bytes});
  shop.write(name + "/m.gltf", gltf.dump());
}

struct Differences {
  Outcome outcome;
  /// Each is the changes and the name of a part. They are sorted.
  Names parts;
  std::map<std::string, Json> sources;
  Json total;
};

Differences differences(const Workshop& shop, const Names& options = {}) {
  Names command{gangwayProgram(), "diff", "old.gway", "new.gway", "--json"};
  command.insert(command.end(), options.begin(), options.end());
  Differences found{shop.run(command)};
  REQUIRE(found.outcome.status == 0);
  std::istringstream lines(found.outcome.out);
  for (std::string line; std::getline(lines, line);) {
    const Json json = Json::parse(line);
    if (json["kind"] == "source") found.sources[json["source"]] = json;
    if (json["kind"] == "total") found.total = json["counts"];
    if (json["kind"] != "part") continue;
    std::string text;
    for (const Json& change : json["changes"]) text += change.get<std::string>() + " ";
    found.parts.push_back(text + json["name"].get<std::string>());
  }
  std::ranges::sort(found.parts);
  return found;
}

/// Packs the folder `name` into a store of that name.
void packFolder(const Workshop& shop, const std::string& name, int status = 0, const Names& options = {}) {
  Names command{gangwayProgram(), "pack", name, "-o", name + ".gway"};
  command.insert(command.end(), options.begin(), options.end());
  const Outcome outcome = shop.run(command);
  INFO(outcome.err);
  REQUIRE(outcome.status == status);
}

Differences differences(Workshop& shop, const Items& before, const Items& after, bool baked) {
  writeGltf(shop, "old", before, baked);
  writeGltf(shop, "new", after, baked);
  packFolder(shop, "old");
  packFolder(shop, "new");
  return differences(shop);
}

/// IFC walls of one name, each a box with a GUID and a place along X.
std::string wallsIfc(const std::vector<std::pair<char, int>>& walls) {
  std::string text =
      "ISO-10303-21;HEADER;FILE_SCHEMA(('IFC4'));ENDSEC;DATA;\n"
      "#1=IFCCARTESIANPOINT((0.,0.,0.));#2=IFCAXIS2PLACEMENT3D(#1,$,$);#3=IFCDIRECTION((0.,0.,1.));\n"
      "#4=IFCRECTANGLEPROFILEDEF(.AREA.,$,$,1.,2.);#5=IFCEXTRUDEDAREASOLID(#4,#2,#3,3.);\n"
      "#6=IFCSHAPEREPRESENTATION($,'Body','SweptSolid',(#5));#7=IFCPRODUCTDEFINITIONSHAPE($,$,(#6));\n";
  int id = 10;
  for (const auto& [guid, x] : walls) {
    text += fmt::format(
        "#{0}1=IFCCARTESIANPOINT(({1}.,0.,0.));#{0}2=IFCAXIS2PLACEMENT3D(#{0}1,$,$);#{0}3=IFCLOCALPLACEMENT($,#{0}2);\n"
        "#{0}4=IFCWALL('0{2}',$,'wall',$,$,#{0}3,#7,$,$);\n",
        id++, x, std::string(21, guid));
  }
  return text + "ENDSEC;END-ISO-10303-21;\n";
}

}  // namespace

TEST_CASE("diff names each kind of change, and overlooks what is within the tolerance", "[diff]") {
  const bool baked = GENERATE(false, true);
  CAPTURE(baked);
  Items before;
  for (const char* name : {"same", "nudged", "slid", "turned", "taller", "both", "steam", "red", "old name", "gone"})
    before.push_back({name, {10.1 * static_cast<double>(before.size()), 0.3, 70.7}});
  Items after = before;
  after[1].place.x += 0.00005;
  after[2].place.z += 0.002;
  after[3].turnDegrees = 180;  // in the same box
  after[4].height = 1.01;
  after[5].height = 2;
  after[5].place.x += 500;
  after[6].service = "<water>\x1b";
  after[7].red = true;
  after[8].name = "new name";
  after[9] = {"fresh", {0, 50, 0}};
  std::ranges::reverse(after);

  Workshop shop;
  const Differences found = differences(shop, before, after, baked);
  CHECK(found.parts == Names{"added fresh", "moved reshaped both", "moved slid", "moved turned", "properties steam",
                             "recoloured red", "removed gone", "renamed new name", "reshaped taller"});
  CHECK(found.total["unchanged"] == 2);
  CHECK(found.total["moved"] == 3);

  const Outcome text = shop.run({gangwayProgram(), "diff", "old.gway", "new.gway"});
  CHECK_THAT(text.out, Catch::Contains("service is '<water>\\x1b', was 'steam'"));
  CHECK_THAT(text.out, Catch::Contains("-0.0020, 0.0000 m"));
  CHECK_THAT(text.out, Catch::EndsWith("1 recoloured, 2 unchanged\n"));
}

TEST_CASE("diff takes a small edit to a large part for a new shape, and not for a move", "[diff]") {
  // A slab with a pin on it. The pin grows past the slab's box, or stays within it and goes elsewhere.
  const auto slab = [](const char* name, double pinX, double pinHeight) {
    return fmt::format(
        "o {}\nv -9 -9 0\nv 9 -9 0\nv 9 9 0\nv -9 9 0\nf -4 -3 -2 -1\nv {} 0 0\nv {} 0 0\nv {} 0 {}\nf -3 -2 -1\n",
        name, pinX, pinX + 0.2, pinX, pinHeight);
  };
  Workshop shop;
  shop.write("old/a.obj", slab("taller", 0, 0.1) + slab("elsewhere", -1, 4));
  shop.write("new/a.obj", slab("taller", 0, 0.11) + slab("elsewhere", 0.5, 4));
  packFolder(shop, "old");
  packFolder(shop, "new");
  CHECK(differences(shop).parts == Names{"reshaped elsewhere", "reshaped taller"});
}

TEST_CASE("diff finds the few changes among shuffled namesakes, in any memory", "[diff]") {
  const unsigned seed = GENERATE(range(0U, 4U));
  CAPTURE(seed);
  std::mt19937 random(seed);
  Items before;
  for (int i = 0; i < 900; ++i) {
    // Some lie exactly on top of each other.
    const int cell = std::min(i, 800);
    before.push_back({seed < 2 ? "bolt" : "", glm::dvec3(cell % 10, cell / 10 % 10, cell / 100) * 7.3});
  }
  std::shuffle(before.begin(), before.begin() + 800, random);
  Items after = before;
  for (int i = 0; i < 100; ++i) after[i].place.y += 0.5;
  for (int i = 100; i < 107; ++i) after[i].height = 1.5;
  for (int i = 107; i < 112; ++i) after[i].service = "air";
  for (int i = 112; i < 115; ++i) after[i] = {after[i].name, {-50.0 * i, 0, 0}, 0, 3};
  for (int i = 115; i < 400; ++i) after[i].place.x += 0.00003;
  after.resize(880);
  std::ranges::shuffle(after, random);

  Workshop shop;
  const Differences found = differences(shop, before, after, seed % 2 == 0);
  CHECK(found.total == Json::parse(R"({"added": 3, "removed": 23, "missing": 0, "moved": 100, "reshaped": 7,
                                       "properties": 5, "renamed": 0, "recoloured": 0, "unchanged": 765})"));
  CHECK(differences(shop, {"--memory", "32K", "--work", "."}).outcome.out == found.outcome.out);
  CHECK(shop.listing() == Names{"new", "new.gway", "old", "old.gway"});

  const Outcome noRoom = shop.run({gangwayProgram(), "diff", "old.gway", "new.gway", "--memory=32K", "--work=nowhere"});
  CHECK(noRoom.status == 1);
  CHECK(says(noRoom, "nowhere: cannot make a temporary file"));
}

TEST_CASE("diff trusts identifiers, unless the exporter has only made up new ones", "[diff]") {
  Workshop shop;
  shop.write("old/a.ifc", wallsIfc({{'a', 0}, {'b', 10}, {'c', 20}, {'d', 30}}));
  shop.write("new/a.ifc", wallsIfc({{'x', 30}, {'y', 50}, {'b', 0}, {'a', 10}}));
  packFolder(shop, "old");
  packFolder(shop, "new");
  // A GUID is one of a part's properties.
  CHECK(differences(shop).parts == Names{"added wall", "moved wall", "moved wall", "properties wall", "removed wall"});
}

TEST_CASE("diff finds nothing between packs of one model at two tolerances", "[diff]") {
  Workshop shop;
  for (const std::string name : {"old", "new"}) writeGltf(shop, name, {{"a", {0.123, 4.567, 8.9}}, {"a"}, {}}, true);
  packFolder(shop, "old");
  packFolder(shop, "new", 0, {"--tolerance", "5mm"});
  const Differences found = differences(shop);
  CHECK(found.parts.empty());
  CHECK(found.total["unchanged"] == 3);
}

TEST_CASE("diff never takes a failed source or a part that was left out for removed parts", "[diff]") {
  const std::string freeForm = "o curved\nv 0 0 0\ncstype bspline\nsurf 0 1 0 1 1 1 1 1\nend\n";
  Workshop shop;
  for (const char* name : {"broken", "deleted", "kept"}) shop.write(fmt::format("old/{}.obj", name), boxObj(name));
  shop.write("old/part.obj", boxObj("flat") + "o curved\nv 5 0 0\nv 6 0 0\nv 5 1 0\nf -1 -2 -3\n");
  shop.writeZip("old/vendor [1].zip", {{"pump.obj", boxObj("pump")}});
  packFolder(shop, "old");
  shop.write("new/broken.obj", "f 1 2 3\n");
  shop.write("new/kept.obj", boxObj("kept"));
  shop.write("new/part.obj", boxObj("flat") + freeForm);
  shop.write("new/vendor [1].zip", "PK\3\4 cut short");
  packFolder(shop, "new", 3);

  Differences found = differences(shop);
  CHECK(found.parts == Names{"missing curved", "removed deleted"});
  CHECK(found.total["missing"] == 3);
  CHECK(found.sources["broken.obj"]["status"] == "failed");
  CHECK(found.sources["vendor [1].zip/pump.obj"]["status"] == "failed");
  CHECK(found.sources["deleted.obj"]["status"] == "removed");
  CHECK(found.sources["part.obj"]["omitted"][0]["part"] == "curved");
  CHECK_FALSE(found.sources.contains("kept.obj"));
  CHECK_THAT(shop.run({gangwayProgram(), "diff", "old.gway", "new.gway"}).out,
             Catch::Contains("failed      broken.obj"));
}

TEST_CASE("diff does not take the sources of a folder that could not be opened for removed", "[diff]") {
  Workshop shop;
  shop.write("here/a.obj", boxObj("a"));
  shop.write("share/b.obj", boxObj("b"));
  REQUIRE(shop.run({gangwayProgram(), "pack", "here", "share", "-o", "old.gway"}).status == 0);
  std::filesystem::remove_all(shop / "share");
  REQUIRE(shop.run({gangwayProgram(), "pack", "here", "share", "-o", "new.gway"}).status == 3);

  Differences found = differences(shop);
  CHECK(found.parts.empty());
  CHECK(found.sources["b.obj"]["status"] == "failed");
}

}  // namespace gangway
