#include <fmt/core.h>

#include <algorithm>
#include <catch2/catch.hpp>
#include <cstring>
#include <nlohmann/json.hpp>
#include <set>

#include "formats/store/store.h"
#include "libquery/export/export_glb.h"
#include "libquery/export/size_limit.h"
#include "libquery/parts/search.h"
#include "tests/end_to_end/pack/workshop.h"
#include "tests/support/leaves.h"
#include "tests/support/scenes.h"

namespace gangway {

using namespace packing;
using namespace query;

namespace {

template <class T>
T valueAt(const std::string& bytes, std::size_t offset) {
  if (offset + sizeof(T) > bytes.size()) FAIL("the file is too short");
  T value;
  std::memcpy(&value, bytes.data() + offset, sizeof value);
  return value;
}

/// Reads a GLB without our own reader, and checks the rules of the specification that a writer can break.
class Glb {
 public:
  explicit Glb(const std::filesystem::path& file) {
    const std::string bytes = contentsOf(file);
    REQUIRE(bytes.starts_with("glTF"));
    REQUIRE(valueAt<std::uint32_t>(bytes, 8) == bytes.size());
    const auto jsonBytes = valueAt<std::uint32_t>(bytes, 12);
    REQUIRE(jsonBytes % 4 == 0);
    json = nlohmann::json::parse(bytes.substr(20, jsonBytes));
    binary_ = bytes.substr(28 + jsonBytes);
    REQUIRE(valueAt<std::uint32_t>(bytes, 20 + jsonBytes) == binary_.size());
    REQUIRE(json["buffers"][0]["byteLength"] == binary_.size());
    for (const auto& mesh : json["meshes"]) {
      for (const auto& primitive : mesh["primitives"]) check(primitive);
    }
  }

  template <class T>
  [[nodiscard]] std::vector<T> items(std::size_t index) const {
    const auto& accessor = json["accessors"][index];
    const auto& view = json["bufferViews"][accessor["bufferView"].get<std::size_t>()];
    const std::string bytes = binary_.substr(view["byteOffset"], view["byteLength"]);
    const std::size_t first = accessor["byteOffset"];
    const std::size_t stride = view.value("byteStride", sizeof(T));
    std::vector<T> all(accessor["count"].get<std::size_t>());
    for (std::size_t i = 0; i < all.size(); ++i) all[i] = valueAt<T>(bytes, first + i * stride);
    return all;
  }

  nlohmann::json json;
  std::size_t triangles = 0;

 private:
  void check(const nlohmann::json& primitive) {
    const std::size_t accessor = primitive["attributes"]["POSITION"];
    const auto positions = items<glm::vec3>(accessor);
    FloatBox box;
    for (const glm::vec3& position : positions) box.add(position);
    using Floats = std::array<float, 3>;
    CHECK(json["accessors"][accessor]["min"].get<Floats>() == Floats{box.min.x, box.min.y, box.min.z});
    CHECK(json["accessors"][accessor]["max"].get<Floats>() == Floats{box.max.x, box.max.y, box.max.z});
    const auto indices = items<std::uint16_t>(primitive["indices"]);
    CHECK(std::ranges::max(indices) < positions.size());
    triangles += indices.size() / 3;
    if (!primitive["attributes"].contains("NORMAL")) return;
    const auto normals = items<glm::vec3>(primitive["attributes"]["NORMAL"]);
    CHECK(normals.size() == positions.size());
    CHECK(
        std::ranges::all_of(normals, [](const glm::vec3& normal) { return std::abs(glm::length(normal) - 1) < 1e-5; }));
  }

  std::string binary_;
};

Outcome exportTo(const Workshop& shop, Names arguments) {
  arguments.insert(arguments.begin(), {gangwayProgram(), "export", "out.gway", "-o"});
  return shop.run(std::move(arguments));
}

TEST_CASE("an export packs to the same parts, however far from the origin") {
  Workshop shop;
  const glm::dvec3 corner = GENERATE(glm::dvec3(0, 0, 0), glm::dvec3(512345.678, 6712345.432, 101.5));
  shop.write("a.mtl", "newmtl glass\nKd 0.2 0.4 0.8\nd 0.5\nnewmtl paint\nKd 1 0.5 0\n");
  shop.write("a.obj", "mtllib a.mtl\nusemtl glass\n" + boxObj("Kühler \"1/2\"", corner, 0.01) + "usemtl paint\n" +
                          boxObj("tank", corner + 5.0));
  shop.write("p.toml", "source = 'a.obj'\ndiscipline = 'HVAC'\n");
  REQUIRE(shop.pack({"p.toml"}).status == 0);
  const std::vector<Part> before = shop.parts();
  REQUIRE(exportTo(shop, {"a.glb"}).status == 0);
  CHECK(Glb(shop / "a.glb").triangles == 24);
  REQUIRE(shop.pack({"a.glb"}).status == 0);
  const std::vector<Part> after = shop.parts();
  REQUIRE(after.size() == 2);
  for (std::size_t i = 0; i < after.size(); ++i) {
    CHECK(after[i].path == "a.glb/" + before[i].path);
    CHECK(after[i].colour == before[i].colour);
    CHECK(after[i].properties.at("discipline") == "HVAC");
    checkBounds(after[i].bounds, before[i].bounds.min, before[i].bounds.max);
  }
}

TEST_CASE("--find chooses parts, and --error makes them coarser") {
  Workshop shop;
  shop.write("a.obj", sheetObj("sheet", 80));
  shop.write("b.obj", boxObj("pump", {3, 0, 0}) + boxObj("valve", {5, 0, 0}));
  REQUIRE(shop.pack({"a.obj", "b.obj", "--cluster-size", "256"}).status == 0);

  const Outcome chosen = exportTo(shop, {"x.glb", "--find", "PUMP", "--find", "sh*", "--find", "none"});
  REQUIRE(chosen.status == 0);
  CHECK(says(chosen, "'none' matches nothing"));
  CHECK(Glb(shop / "x.glb").triangles == 2 * 80 * 80 + 12);

  REQUIRE(exportTo(shop, {"x.glb", "--error", "2cm"}).status == 0);
  CHECK(Glb(shop / "x.glb").triangles < 80 * 80);

  REQUIRE(exportTo(shop, {"x.glb", "--find", "valve", "--error", "1mm"}).status == 0);
  REQUIRE(shop.pack({"x.glb"}).status == 0);
  checkBounds(shop.manifest().bounds, {5, 0, 0}, {6, 2, 3});
}

TEST_CASE("every placement of a shared shape is exported, with one mesh") {
  Workshop shop;
  constexpr std::size_t kCopies = 30;
  const Mesh ball = ballMesh({0, 0, 0}, 0.5, 32);
  const auto read = [&](Sink& sink) {
    const ShapeId shape = sink.addShape(ball);
    for (std::size_t i = 0; i < kCopies; ++i) {
      glm::dmat4 placement(1);
      placement[3].x = 2.0 * static_cast<double>(i);
      sink.placeShape(sink.addEntry({.name = fmt::format("ball {}", i)}), shape, placement, {});
    }
  };
  const BuildReport built = packFeeds({{"balls.glb", read}}, shop / "out.gway");
  REQUIRE(built.subtrees == kCopies);
  const Store store(shop / "out.gway");
  const PartIndex index(store);
  const ExportReport all = exportGlb(index, shop / "all.glb", {index.all()});
  CHECK(Glb(shop / "all.glb").json["meshes"].size() == 1);
  CHECK(all.parts == kCopies);
  CHECK(all.triangles == leafTriangles(store, store.grid().stepMetres()).size());
  CHECK(exportGlb(index, shop / "two.glb", {matching(index, "ball 0") | matching(index, "ball 29")}).parts == 2);
}

TEST_CASE("a part of many colours keeps them all, with few materials") {
  Workshop shop;
  std::string materials;
  std::string model = "mtllib a.mtl\no scan\n";
  for (int i = 0; i < 50; ++i) {
    materials += fmt::format("newmtl m{}\nKd {} 0.5 0\n", i, i / 50.0);
    model += fmt::format("usemtl m{0}\nv {0} 0 0\nv {0} 1 0\nv {0} 0 1\nf -3 -2 -1\n", i);
  }
  shop.write("a.mtl", materials);
  shop.write("a.obj", model);
  REQUIRE(shop.pack({"a.obj"}).status == 0);
  REQUIRE(exportTo(shop, {"a.glb"}).status == 0);
  const Glb glb(shop / "a.glb");
  CHECK(glb.triangles == 50);
  REQUIRE(glb.json["materials"].size() == 17);
  const auto& primitives = glb.json["meshes"][0]["primitives"];
  const auto painted =
      std::ranges::find_if(primitives, [](const auto& one) { return one["attributes"].contains("COLOR_0"); });
  REQUIRE(painted != primitives.end());
  const auto colours = glb.items<std::array<std::uint16_t, 4>>((*painted)["attributes"]["COLOR_0"]);
  CHECK(std::set(colours.begin(), colours.end()).size() == 50 - 16);
}

TEST_CASE("--where sees joined columns, and they are written with the other properties") {
  Workshop shop;
  shop.write("a.obj", rowObj(3));
  shop.write("progress.csv", "Tag,Status\np0,Late\np1,Done\np2,Late\n");
  REQUIRE(shop.pack({"a.obj"}).status == 0);
  REQUIRE(shop.run({gangwayProgram(), "join", "out.gway", "progress.csv"}).status == 0);
  REQUIRE(exportTo(shop, {"a.glb", "--where", "progress.Status=Late and not p2"}).status == 0);
  const Glb glb(shop / "a.glb");
  REQUIRE(glb.json["nodes"].size() == 2);
  CHECK(glb.json["nodes"][0]["name"] == "p0");
  CHECK(glb.json["nodes"][0]["extras"]["progress.Status"] == "Late");

  const Outcome none = exportTo(shop, {"b.glb", "--find", "p1", "--where", "progress.Status=Late"});
  CHECK(none.status == 1);
  CHECK(says(none, "no part matches 'p1' and matches 'progress.Status=Late'"));
  CHECK(exportTo(shop, {"b.glb", "--where", "p1 and"}).status == 2);
}

TEST_CASE("--view writes what the view shows: hidden, ghosted, coloured and cut") {
  Workshop shop;
  for (int i = 0; i < 5; ++i) shop.write(fmt::format("in/{}.obj", i), rowObj(1, i));
  REQUIRE(shop.pack({"in"}).status == 0);
  const Names sources = shop.sourceNames();
  const auto refTo = [&](int i) { return nlohmann::json::array({{{"source", sources[i]}}}); };
  const nlohmann::json view{{"name", "v"},
                            {"camera", {{"eye", {3, -9, 4}}, {"target", {3, 0, 0}}}},
                            {"hidden", refTo(0)},
                            {"ghosted", refTo(1)},
                            {"selected", refTo(3)},
                            {"colours", nlohmann::json::array({{{"colour", "#ff0000"}, {"parts", refTo(2)}}})},
                            {"sections", nlohmann::json::array({{1, 0, 0, 6.25}})}};
  shop.write(
      "v.json",
      nlohmann::json{{"format", "gangway views"}, {"version", 1}, {"views", nlohmann::json::array({view})}}.dump());
  CHECK(exportTo(shop, {"a.glb", "--views", "v.json"}).status == 2);
  CHECK(exportTo(shop, {"a.glb", "--views", "v.json", "--view", "w"}).status == 1);
  const Outcome outcome = exportTo(shop, {"a.glb", "--views", "v.json", "--view", "v"});
  INFO(outcome.err);
  REQUIRE(outcome.status == 0);
  CHECK(!says(outcome, "warning"));

  REQUIRE(shop.pack({"a.glb"}).status == 0);
  const std::vector<Part> parts = shop.parts();
  REQUIRE(parts.size() == 3);
  CHECK(parts[0].name == "p1");
  CHECK(!parts[0].colour.opaque());
  CHECK(parts[1].colour == Colour{255, 0, 0, 255});
  CHECK(parts[2].colour == Colour{});
  checkBounds(parts[2].bounds, {6, 0, 0}, {6.25, 2, 3});
}

TEST_CASE("groups of one name stay apart, and a part keeps the parts below it") {
  Workshop shop;
  const auto read = [](Sink& sink) {
    double x = 0;
    const auto addBox = [&](Entry entry) {
      const EntryId part = sink.addEntry(std::move(entry));
      sink.addMesh(part, boxMesh({{x, 0, 0}, {x + 1, 1, 1}}), glm::dmat4(1));
      x += 2;
      return part;
    };
    for (const std::string level : {"1", "2"}) {
      const EntryId pump = addBox({sink.addEntry({.name = "bay", .properties = {{"level", level}}}), "pump"});
      addBox({pump, "seal"});
    }
  };
  packFeeds({{"a.glb", read}}, shop / "out.gway");
  const std::vector<Part> before = shop.parts();
  REQUIRE(exportTo(shop, {"x.glb"}).status == 0);
  const nlohmann::json nodes = Glb(shop / "x.glb").json["nodes"];
  CHECK(std::ranges::count_if(nodes, [](const auto& node) { return node["name"] == "bay"; }) == 2);
  REQUIRE(shop.pack({"x.glb"}).status == 0);
  const std::vector<Part> after = shop.parts();
  REQUIRE(after.size() == before.size());
  for (std::size_t i = 0; i < after.size(); ++i) {
    CHECK(after[i].path == "x.glb/" + before[i].path);
    CHECK(after[i].properties == before[i].properties);
    checkBounds(after[i].bounds, before[i].bounds.min, before[i].bounds.max);
  }
}

TEST_CASE("normals that a source gave are kept, and derived ones are left out only by --compress") {
  Workshop shop;
  const auto read = [](Sink& sink) {
    sink.addMesh(sink.addEntry({.name = "derived"}), pipeMesh({0, 0, 0}, {1, 2, 3}, 0.1, 30), glm::dmat4(1));
    // The same kind of pipe, with flat ends and truly round sides.
    const Mesh pipe = pipeMesh({0, 0, 0}, {0, 0, 3}, 0.1, 28);
    Mesh given;
    for (std::uint32_t i = 0; i < pipe.indices.size(); ++i) {
      const auto heightAt = [&](std::uint32_t corner) { return pipe.positions[pipe.indices[i - i % 3 + corner]].z; };
      const glm::dvec3& point = given.positions.emplace_back(pipe.positions[pipe.indices[i]]);
      const bool atEnd = heightAt(0) == heightAt(1) && heightAt(1) == heightAt(2);
      given.normals.emplace_back(
          glm::normalize(atEnd ? glm::dvec3(0, 0, point.z - 1) : glm::dvec3(point.x, point.y, 0)));
      given.indices.push_back(i);
    }
    sink.addMesh(sink.addEntry({.name = "given"}), given, glm::dmat4(1));
  };
  packFeeds({{"a.glb", read}}, shop / "out.gway");
  const auto shaded = [&](Names flags) {
    flags.insert(flags.begin(), "x.glb");
    REQUIRE(exportTo(shop, flags).status == 0);
    const std::string bytes = contentsOf(shop / "x.glb");
    const auto json = nlohmann::json::parse(bytes.substr(20, valueAt<std::uint32_t>(bytes, 12)));
    Names names;
    for (const auto& node : json["nodes"]) {
      if (node.contains("mesh") &&
          json["meshes"][node["mesh"].get<std::size_t>()].dump().find("NORMAL") != std::string::npos)
        names.push_back(node["name"]);
    }
    return names;
  };
  CHECK(shaded({}) == Names{"derived", "given"});
  CHECK(shaded({"--quantize"}) == Names{"derived", "given"});
  CHECK(shaded({"--compress"}) == Names{"given"});
  CHECK(shaded({"--compress", "--normals"}) == Names{"derived", "given"});
}

TEST_CASE("an export is refused from its first triangles only if it clearly cannot fit") {
  Workshop shop;
  shop.write("a.obj", sheetObj("sheet", 100));
  REQUIRE(shop.pack({"a.obj"}).status == 0);
  const Store store(shop / "out.gway");
  const PartIndex index(store);
  const std::uint64_t bytes = exportGlb(index, shop / "a.glb", {index.all()}).bytes;
  CHECK(exportGlb(index, shop / "a.glb", {.parts = index.all(), .maxBytes = bytes}).bytes == bytes);

  const ExportOptions options{.parts = index.all(), .toleranceMetres = 1e-4, .maxBytes = bytes / 3};
  const SizeLimit limit(index, options, "a.glb");
  CHECK_THROWS_WITH(limit.foresee(bytes / 50, 20000 / 50), Catch::Contains("--compress"));
  CHECK_NOTHROW(limit.foresee(bytes / 50, 20000 / 10));
}

TEST_CASE("an export that fails leaves earlier files untouched") {
  Workshop shop;
  shop.write("a.obj", sheetObj("sheet", 20));
  REQUIRE(shop.pack({"a.obj"}).status == 0);
  const Store store(shop / "out.gway");
  const PartIndex index(store);
  const std::uint64_t bytes = exportGlb(index, shop / "a.glb", {index.all()}).bytes;
  CHECK(bytes == std::filesystem::file_size(shop / "a.glb"));
  shop.write("a.glb", "earlier");

  CHECK_THROWS_WITH(exportGlb(index, shop / "a.glb", {.parts = index.all(), .maxBytes = bytes - 1}),
                    Catch::Contains("4 GiB"));
  // One that is surely too large is refused from the part table, which is smaller than the nodes.
  const std::uint64_t readBefore = store.readBytes();
  CHECK_THROWS_WITH(exportGlb(index, shop / "a.glb", {.parts = index.all(), .maxBytes = 100}),
                    Catch::Contains("--find"));
  CHECK(store.readBytes() - readBefore < store.sizeBytes() / 4);
  CHECK(exportTo(shop, {"a.glb", "--find", "none"}).status == 1);
  CHECK(exportTo(shop, {"a.glb", "--error", "5"}).status == 2);
  CHECK(exportTo(shop, {"./out.gway"}).status == 1);
  CHECK(contentsOf(shop / "a.glb") == "earlier");
  CHECK(shop.manifest().triangles() == 800);
}

}  // namespace
}  // namespace gangway
