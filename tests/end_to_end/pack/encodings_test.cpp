#include <catch2/catch.hpp>
#include <filesystem>

#include "tests/end_to_end/pack/workshop.h"

namespace gangway {
namespace {

constexpr Colour kPureRed{255, 0, 0, 255};
/// "Насос" in Windows-1251.
const std::string kPump = "\xCD\xE0\xF1\xEE\xF1";
/// "モーター表" in Shift-JIS, which has the bytes of `[` and of a backslash.
const std::string kMotor = "\x83\x82\x81\x5B\x83\x5E\x81\x5B\x95\x5C";

Names partNames(const Workshop& shop) {
  Names names;
  for (const Part& part : shop.parts()) names.push_back(part.name);
  return names;
}

std::string dxfWith(const std::string& header, const std::string& layer) {
  return "0\nSECTION\n2\nHEADER\n" + header + "0\nENDSEC\n0\nSECTION\n2\nENTITIES\n0\n3DFACE\n8\n" + layer +
         "\n10\n0\n20\n0\n30\n0\n11\n1\n21\n0\n31\n0\n12\n0\n22\n1\n32\n1\n13\n0\n23\n1\n33\n1\n0\nENDSEC\n0\nEOF\n";
}

std::string colladaWith(const std::string& declaration, const std::string& name) {
  return declaration + R"(<COLLADA version="1.4.1"><library_geometries><geometry id="g"><mesh><source id="s">
<float_array id="f" count="9">0 0 0 1 0 0 0 1 1</float_array><technique_common><accessor source="#f" count="3" stride="3">
<param name="X" type="float"/><param name="Y" type="float"/><param name="Z" type="float"/></accessor></technique_common>
</source><vertices id="v"><input semantic="POSITION" source="#s"/></vertices><triangles count="1">
<input semantic="VERTEX" source="#v" offset="0"/><p>0 1 2</p></triangles></mesh></geometry></library_geometries>
<library_visual_scenes><visual_scene id="w"><node id="n" name=")" +
         name + R"("><instance_geometry url="#g"/></node>
</visual_scene></library_visual_scenes><scene><instance_visual_scene url="#w"/></scene></COLLADA>)";
}

/// The name of a file, and its contents, in which one part is called `name`.
std::vector<std::pair<std::string, std::string>> filesNaming(const std::string& name) {
  return {
      {"a.obj", boxObj(name)},
      {"a.stl",
       "solid " + name +
           "\nfacet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 1 0 0\nvertex 0 1 1\nendloop\nendfacet\nendsolid\n"},
      {"a.wrl", "#VRML V2.0 utf8\nWorldInfo { info [\"" + name + "\", \"" + name + "\"] }\nDEF " + name +
                    " Shape { geometry Box {} }\nSwitch { choice [USE " + name + "]}\n"},
      {"a.dxf", dxfWith("", name)},
      {"a.dae", colladaWith("", name)},
      {name + ".off", "OFF\n3 1 0\n0 0 0\n1 0 0\n0 1 1\n3 0 1 2\n"}};
}

TEST_CASE("names are read in the chosen encoding, and without one nothing is lost", "[encodings]") {
  const auto [encoding, written, meant] = GENERATE(
      table<std::string, std::string, std::string>({{"cp1251", kPump, "Насос"}, {"shift-jis", kMotor, "モーター表"}}));
  CAPTURE(encoding);
  Workshop shop;
  const auto files = filesNaming(written);
  for (const auto& [file, contents] : files) shop.write("in/" + file, contents);
  const Outcome assumed = shop.pack({"in", "--work", "work"});
  REQUIRE(assumed.status == 0);
  for (const char* file : {"a.obj", "a.stl", "a.wrl", "a.dxf", "a.dae", ".off"})
    CHECK(says(assumed, file + std::string(": some of its text is not UTF-8, so it was read as Windows-1252")));
  CHECK(says(assumed, "--encoding"));
  const std::uint64_t triangles = shop.manifest().triangles();

  const Outcome chosen = shop.pack({"in", "--work", "work", "--encoding", encoding});
  REQUIRE(chosen.status == 0);
  CHECK_FALSE(says(chosen, "--encoding"));
  CHECK(partNames(shop) == Names(files.size(), meant));
  CHECK(shop.sourceNames().back() == meant + ".off");
  CHECK(shop.manifest().triangles() == triangles);
}

TEST_CASE("what a file declares overrules the chosen encoding, and needs no warning", "[encodings]") {
  Workshop shop;
  const std::string codePage = "9\n$DWGCODEPAGE\n3\nANSI_1251\n";
  shop.write("in/a.dxf", dxfWith("9\n$ACADVER\n1\nAC1015\n" + codePage, kPump));
  shop.write("in/b.dxf", dxfWith("9\n$ACADVER\n1\nAC1021\n" + codePage, "Насос"));
  shop.write("in/c.dae", colladaWith("<?xml version='1.0' encoding='windows-1251'?>", kPump));
  shop.write("in/d.obj", boxObj("Насос"));
  shop.write("in/e.dxf", dxfWith(codePage, "\\M+1955C\\U+20AC"));
  const Outcome outcome = shop.pack(GENERATE(Names{"in"}, Names{"in", "--encoding", "gbk"}));
  REQUIRE(outcome.status == 0);
  CHECK_FALSE(says(outcome, "--encoding"));
  CHECK(partNames(shop) == Names{"Насос", "Насос", "Насос", "Насос", "表€"});
}

TEST_CASE("a reference in a code page finds its file, whichever encoding is taken", "[encodings]") {
  const std::string place = GENERATE("in", "in.zip", "in.tar");
  const std::string encoding = GENERATE("", "shift-jis", "cp1251");
  CAPTURE(place, encoding);
  Workshop shop;
  const std::vector<std::pair<std::string, std::string>> files{
      {kMotor + ".obj", "mtllib " + kMotor + "\\" + kMotor + ".mtl\nusemtl " + kMotor + "\n" + boxObj()},
      {kMotor + "/" + kMotor + ".mtl", "newmtl " + kMotor + "\nKd 1 0 0\n"}};
  for (const auto& [name, contents] : files) shop.write("in/" + name, contents);
  if (place != "in") shop.writeArchive(place, files);
  const Outcome outcome = shop.pack(encoding.empty() ? Names{place} : Names{place, "--encoding", encoding});
  REQUIRE(outcome.status == 0);
  CHECK(says(outcome, "--encoding") == encoding.empty());
  CHECK(shop.parts().at(0).colour == kPureRed);
  CHECK(shop.manifest().triangles() == 12);
  if (encoding == "shift-jis") CHECK(shop.sourceNames().at(0).ends_with("モーター表.obj"));
}

TEST_CASE("a zip's names are UTF-8 where it says so, and otherwise CP437 unless an encoding is chosen", "[encodings]") {
  Workshop shop;
  shop.writeZip("in/new.zip", {{"Насос.obj", boxObj()}});
  shop.writeArchive("in/old.zip", {{"\x8D\xA0\xE1.obj", boxObj()}});
  CHECK(says(shop.pack({"in"}), "old.zip: the name of a file in it is not UTF-8, so it was read as CP437"));
  CHECK(shop.sourceNames() == Names{"new.zip/Насос.obj", "old.zip/ìáß.obj"});
  REQUIRE(shop.pack({"in", "--encoding", "cp866", "--only", "new.zip/Насос.obj", "--only", "old.zip/Нас.obj"}).status ==
          0);
  CHECK(shop.sourceNames() == Names{"new.zip/Насос.obj", "old.zip/Нас.obj"});
}

TEST_CASE("a file is found in any letter case of any script", "[encodings]") {
  Workshop shop;
  shop.write("a.obj", "mtllib GEHÄUSE/НАСОС.MTL\nusemtl КРАСНЫЙ\n" + boxObj());
  shop.write("geha\u0308use/насос.mtl", "newmtl красный\nKd 1 0 0\n");
  REQUIRE(shop.pack({"a.obj"}).status == 0);
  CHECK(shop.parts().at(0).colour == kPureRed);
}

TEST_CASE("a backslash after a letter still continues a name", "[encodings]") {
  Workshop shop;
  shop.write("a.obj", boxObj("Café\\\nNord"));
  REQUIRE(shop.pack({"a.obj"}).status == 0);
  CHECK(partNames(shop) == Names{"Café Nord"});
}

TEST_CASE("a project file gives encodings to its sources and to itself", "[encodings]") {
  Workshop shop;
  shop.write("a.obj", boxObj(kPump));
  shop.write("b.obj", boxObj(kMotor));
  shop.write("p.toml", "encoding = 'cp1251'\n[[source]]\npath = 'a.obj'\nname = '" + kPump +
                           "'\n[[source]]\npath = 'b.obj'\nencoding = 'shift-jis'\n");
  REQUIRE(shop.pack({"p.toml", "--encoding", "gbk"}).status == 0);
  CHECK(shop.sourceNames() == Names{"b.obj", "Насос"});
  CHECK(partNames(shop) == Names{"モーター表", "Насос"});
}

TEST_CASE("an unknown encoding is refused before anything is read", "[encodings]") {
  Workshop shop;
  shop.write("a.obj", boxObj());
  const Outcome flag = shop.pack({"a.obj", "--encoding", "klingon"});
  CHECK(flag.status == 2);
  CHECK(says(flag, "'klingon' is not a code page"));
  shop.write("p.toml", "[[source]]\npath = 'a.obj'\nencoding = 'klingon'\n");
  CHECK(says(shop.pack({"p.toml"}), "line 3: 'klingon' is not a code page"));
  CHECK_FALSE(std::filesystem::exists(shop / "out.gway"));
}

}  // namespace
}  // namespace gangway
