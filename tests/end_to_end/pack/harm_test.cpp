// No command costs the user a file, or publishes one that they did not give it.

#include <fmt/core.h>

#include <array>
#include <catch2/catch.hpp>

#include "tests/end_to_end/pack/workshop.h"
#include "tests/support/damage.h"
#include "tests/support/rvm_file.h"

namespace gangway {
namespace {

namespace fs = std::filesystem;

/// One triangle, whose corners are in the file `buffer`. With `image`, that is its texture.
std::string triangleGltf(const std::string& buffer, const std::string& image = "") {
  const std::string look =
      fmt::format(R"("materials": [{{"pbrMetallicRoughness": {{"baseColorTexture": {{"index": 0}}}}}}],
    "textures": [{{"source": 0}}], "images": [{{"uri": "{}"}}],)",
                  image);
  return fmt::format(R"({{"asset": {{"version": "2.0"}}, "nodes": [{{"name": "t", "mesh": 0}}], {}
    "meshes": [{{"primitives": [{{"attributes": {{"POSITION": 0}}{}}}]}}],
    "accessors": [{{"bufferView": 0, "componentType": 5126, "count": 3, "type": "VEC3"}}],
    "bufferViews": [{{"buffer": 0, "byteLength": 36}}], "buffers": [{{"byteLength": 36, "uri": "{}"}}]}})",
                     image.empty() ? "" : look, image.empty() ? "" : R"(, "material": 0)", buffer);
}

std::string corners() {
  const std::array<float, 9> numbers{0, 0, 0, 1, 0, 0, 0, 1, 0};
  return {reinterpret_cast<const char*>(numbers.data()), sizeof numbers};
}

const std::string kRedImage("P6 1 1 255\n\xFF\0\0", 14);

TEST_CASE("no output replaces a file that the job reads, or that is no store") {
  Workshop shop;
  shop.write("plant.rvm", rvm_writing::RvmFile().open("/A").box().close().bytes());
  shop.write("cut.rvm", "");
  for (const char* name : {"PLANT.txt", "cut.txt"}) shop.write(name, "NEW /A\n Service:= 'steam'\nEND\n");
  shop.write("m.gltf", triangleGltf("m.data", "paint.ppm"));
  shop.write("m.data", corners());
  shop.write("paint.ppm", kRedImage);
  shop.write("notes.md", "GANGWAY\nis what we use");
  shop.write("model.gway", boxObj());
  fs::create_symlink("m.data", shop / "link");
  REQUIRE(shop.pack({"m.gltf"}).status == 0);
  shop.write("out.gway.views.json", R"({"format": "gangway views", "version": 1})");

  const auto [victim, command] = GENERATE(table<std::string, Names>({
      {"PLANT.txt", {"pack", "plant.rvm", "-o", "p.gway", "--report", "PLANT.txt"}},
      {"cut.txt", {"pack", "cut.rvm", "-o", "p.gway", "--report", "cut.txt"}},
      {"m.data", {"pack", "m.gltf", "-o", "m.data"}},
      {"m.data", {"pack", "m.gltf", "-o", "p.gway", "--report", "m.data"}},
      {"m.data", {"pack", "m.gltf", "-o", "p.gway", "--report", "link"}},
      {"paint.ppm", {"pack", "m.gltf", "--convert-only", "--work", "work", "--report", "paint.ppm"}},
      {"notes.md", {"pack", "m.gltf", "-o", "notes.md"}},
      {"model.gway", {"pack", "model.gway", "-o", "model.gway"}},
      {"out.gway", {"pack", "m.gltf", "-o", "p.gway", "--report", "out.gway"}},
      {"out.gway.views.json", {"pack", "m.gltf", "-o", "out.gway", "--report", "out.gway.views.json"}},
      {"notes.md", {"merge", "out.gway", "-o", "notes.md"}},
      {"out.gway", {"merge", "out.gway", "-o", "./out.gway"}},
      {"out.gway", {"export", "out.gway", "-o", "out.gway"}},
      {"out.gway.views.json", {"export", "out.gway", "-o", "out.gway.views.json"}},
      {"m.data", {"export", "out.gway", "-o", "m.data"}},
      {"m.gltf", {"export", "out.gway", "-o", "m.gltf"}},
  }));
  CAPTURE(command);
  const std::string before = contentsOf(shop / victim);
  Names whole = command;
  whole.insert(whole.begin(), gangwayProgram());
  const Outcome outcome = shop.run(whole);
  CHECK(outcome.status == 1);
  CHECK(says(outcome, "name another file"));
  CHECK((contentsOf(shop / victim) == before));
  CHECK_FALSE(exists(shop / "p.gway"));
}

TEST_CASE("earlier outputs are replaced, whatever they are called and however damaged") {
  Workshop shop;
  shop.write("plant.rvm", rvm_writing::RvmFile().open("/A").box().close().bytes());
  const Names pack{gangwayProgram(), "pack", "plant.rvm", "-o", "store", "--report", "plant.txt"};
  shop.write("store", "");
  for (int run = 0; run < 2; ++run) CHECK(shop.run(pack).status == 0);
  flipBit(shop / "store", 3);
  CHECK(shop.run(pack).status == 0);
  for (const int bytes : {100, 5}) {
    fs::resize_file(shop / "store", bytes);
    CHECK(shop.run(pack).status == 0);
  }
  shop.write("out.gway", std::string(4096, '\0'));
  CHECK(shop.pack({"plant.rvm"}).status == 0);
}

TEST_CASE("raw bytes come only from the folders that were named") {
  Workshop shop;
  shop.write("private/mine.bin", corners());
  shop.write("exports/good.obj", boxObj());
  fs::create_directory_symlink("../private", shop / "exports/door");
  fs::create_symlink("../private/mine.bin", shop / "exports/own.bin");
  const int way = GENERATE(range(0, 5));
  const std::string uri = Names{"../private/mine.bin", shop / "private/mine.bin", "door/mine.bin", "own.bin",
                                "%2E%2E\\\\private/MINE.bin"}[way];
  CAPTURE(uri);
  shop.write("exports/up.gltf", triangleGltf(uri));

  CHECK(shop.pack({"exports", "--work", "work", "--allow-folder", "private"}).status == 0);
  CHECK(shop.pack({"exports", "private", "--work", "work"}).status == 0);
  const Outcome refused = shop.pack({"exports", "--work", "work", "--no-keep-last-good"});
  CHECK(refused.status == 3);
  CHECK(says(refused, "left out up.gltf"));
  CHECK(says(refused, "--allow-folder"));
  CHECK(shop.sourceNames() == Names{"good.obj"});
}

TEST_CASE("buffers and textures lie where exports ordinarily have them") {
  Workshop shop;
  shop.write("textures/red.ppm", kRedImage);
  shop.write("share/buffers/m.bin", corners());
  shop.write("share/models/m.gltf", triangleGltf("../buffers/m.bin"));
  shop.write("exports/m.bin", corners());
  shop.write("exports/m.gltf", triangleGltf("m.bin", "../textures/red.ppm"));
  fs::create_directory_symlink("../share", shop / "exports/linked");
  shop.writeZip("exports/v.zip", {{"a/m.gltf", triangleGltf("../b/m.bin")}, {"b/m.bin", corners()}});
  shop.writeGzip("exports/n.gltf.gz", triangleGltf("m.bin"));
  REQUIRE(shop.pack({"exports"}).status == 0);
  CHECK(shop.sourceNames() == Names{"linked/models/m.gltf", "m.gltf", "n.gltf.gz", "v.zip/a/m.gltf"});
  CHECK(shop.parts().at(1).colour == Colour{255, 0, 0});
}

TEST_CASE("nothing in an archive reaches outside it") {
  Workshop shop;
  const std::string climb = "../../../../../../../../../../../.." + shop.path().string();
  const std::string top = GENERATE(true, false) ? shop.path().string() : climb;
  shop.write("in/mine.bin", corners());
  shop.write("in/red.ppm", kRedImage);
  shop.write("in/red.mtl", "newmtl m\nKd 1 0 0\n");
  shop.write("in/mine.wrl", "#VRML V2.0 utf8\nShape { geometry Box {} }\n");
  shop.writeZip("in/v.zip", {{"a.gltf", triangleGltf(top + "/in/mine.bin")},
                             {"b.gltf", triangleGltf("own.bin", top + "/in/red.ppm")},
                             {"own.bin", corners()},
                             {"c.obj", "mtllib " + top + "/in/red.mtl\nusemtl m\n" + boxObj()},
                             {"d.wrl", "#VRML V2.0 utf8\nInline { url \"" + top + "/in/mine.wrl\" }\n"}});
  const Outcome outcome = shop.pack({"in", "--allow-folder", "/"});
  CHECK(outcome.status == 3);
  CHECK(says(outcome, "lies outside its archive"));
  CHECK(shop.sourceNames() == Names{"mine.wrl", "v.zip/b.gltf", "v.zip/c.obj"});
  for (const Part& part : shop.parts()) CHECK(part.colour != Colour{255, 0, 0});
}

TEST_CASE("an unknown command is called that") {
  const Outcome outcome = runGangway({"pakc", "exports"});
  CHECK(outcome.status == 2);
  CHECK(says(outcome, "unknown command 'pakc'"));
}

}  // namespace
}  // namespace gangway
