#include <catch2/catch.hpp>
#include <filesystem>

#include "tests/end_to_end/pack/workshop.h"

namespace gangway {
namespace {

std::string anyArchive() {
  return GENERATE(as<std::string>{}, "v.zip", "v.7z", "v.tar", "v.tar.gz", "v.tgz", "v.tar.bz2", "v.tar.xz",
                  "v.tar.zst");
}

TEST_CASE("an archive of any kind is a folder", "[archives]") {
  const std::string name = anyArchive();
  CAPTURE(name);
  Workshop shop;
  shop.writeArchive("inner.tgz", {{"c.obj", boxObj()}});
  shop.writeArchive("in/" + name, {{"./deck/a.obj", "mtllib a.mtl\nusemtl red\n" + boxObj()},
                                   {"./deck/a.mtl", "newmtl red\nKd 1 0 0\n"},
                                   {"empty.txt", ""},
                                   {"inner.tgz", contentsOf(shop / "inner.tgz")}});
  shop.writeArchive("in/manuals-" + name, {{"pump.pdf", "text"}});
  REQUIRE(shop.pack({"in"}).status == 0);
  CHECK(shop.sourceNames() == Names{name + "/deck/a.obj", name + "/inner.tgz/c.obj"});
  CHECK(shop.parts().at(0).colour == Colour{255, 0, 0, 255});
  REQUIRE(shop.pack({"in", "--only", name + "/inner.tgz/c.obj"}).status == 0);
  CHECK(shop.sourceNames() == Names{name + "/inner.tgz/c.obj"});
}

TEST_CASE("no archive reaches outside itself, by a name or by a link", "[archives]") {
  const std::string name = anyArchive();
  CAPTURE(name);
  Workshop shop;
  shop.write("mine/a.obj", boxObj());
  shop.writeArchive(name, {{"link.obj", "-> " + (shop / "mine/a.obj").string()},
                           {"door", "-> " + (shop / "mine").string()},
                           {"door/b.obj", boxObj()},
                           {"../../up.obj", boxObj()},
                           {shop / "absolute.obj", boxObj()}});
  const Outcome outcome = shop.pack({name});
  CHECK(outcome.status == 3);
  CHECK(says(outcome, "link.obj: it is a link"));
  CHECK(shop.manifest().omitted.size() == 3);
  CHECK(shop.sourceNames() == Names{name + "/door/b.obj"});
  CHECK(shop.listing() == Names{"mine", "out.gway", name});
  CHECK(shop.listing("mine") == Names{"a.obj"});
}

TEST_CASE("an archive that is cut short is named, wherever it ends", "[archives]") {
  const std::string name = anyArchive();
  Workshop shop;
  shop.writeArchive(name, {{"a.obj", boxObj()}, {"b.obj", sheetObj("sheet", 10)}});
  const std::string whole = contentsOf(shop / name);
  // A plain tar file has its second header at 1,024 bytes, and ends with zeros that say nothing.
  for (const std::size_t size : name == "v.tar" ? std::vector<std::size_t>{0, 1024, 2000}
                                                : std::vector{std::size_t{3}, whole.size() / 2, whole.size() - 3}) {
    CAPTURE(name, size);
    shop.write(name, whole.substr(0, size));
    const Outcome outcome = shop.pack({name});
    CHECK(outcome.status == 1);
    CHECK(says(outcome, name + ": its "));
    CHECK(says(outcome, "cut short"));
  }
}

TEST_CASE("a gzipped tar file with a wrong checksum is refused", "[archives]") {
  Workshop shop;
  shop.writeArchive("v.tgz", {{"a.obj", boxObj()}});
  std::string bytes = contentsOf(shop / "v.tgz");
  bytes[bytes.size() - 6] ^= 1;
  shop.write("v.tgz", bytes);
  CHECK(says(shop.pack({"v.tgz"}), "its gzip data is damaged"));
}

TEST_CASE("one damaged member of a zip costs only itself", "[archives]") {
  Workshop shop;
  shop.writeArchive("v.zip", {{"a.obj", sheetObj("sheet", 20)}, {"b.obj", boxObj()}});
  std::string bytes = contentsOf(shop / "v.zip");
  bytes[500] ^= 0x55;
  shop.write("v.zip", bytes);
  const Outcome outcome = shop.pack({"v.zip"});
  CHECK(outcome.status == 3);
  CHECK(says(outcome, "v.zip/a.obj: its zip data is damaged"));
  CHECK(shop.sourceNames() == Names{"v.zip/b.obj"});
}

TEST_CASE("an encrypted archive is named as that", "[archives]") {
  Workshop shop;
  shop.writeArchive("v.zip", {{"a.obj", boxObj()}}, "sesame");
  const Outcome outcome = shop.pack({"v.zip"});
  CHECK(outcome.status == 1);
  CHECK(says(outcome, "v.zip: it is encrypted"));
}

TEST_CASE("a tar file that unpacks beyond the limit is refused before it is written out", "[archives]") {
  Workshop shop;
  shop.writeArchive("v.tar.zst", {{"a.obj", std::string(300 << 20, ' ')}});
  CHECK(says(shop.pack({"v.tar.zst"}), "unpacks to more than"));
}

}  // namespace
}  // namespace gangway
