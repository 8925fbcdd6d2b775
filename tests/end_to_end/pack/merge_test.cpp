#include <catch2/catch.hpp>
#include <set>

#include "formats/store/store.h"
#include "formats/store/store_writer.h"
#include "libbase/file.h"
#include "tests/end_to_end/pack/workshop.h"
#include "tests/support/damage.h"
#include "tests/support/leaves.h"
#include "tests/support/scenes.h"

namespace gangway {

using namespace packing;

namespace {

Outcome merge(const Workshop& shop, Names stores) {
  stores.insert(stores.begin(), {gangwayProgram(), "merge", "-o", "out.gway"});
  return shop.run(std::move(stores));
}

std::size_t chunksInBoth(const Store& a, const Store& b) {
  std::set<ChunkKey> keys;
  for (const ChunkExtent& extent : a.extents()) keys.insert(extent.key);
  return std::ranges::count_if(b.extents(), [&](const ChunkExtent& extent) { return keys.contains(extent.key); });
}

TEST_CASE("a merged store has the very triangles of one packed whole, and copies what lies apart") {
  Workshop shop;
  const double apartMetres = GENERATE(0.5, 100.0);
  const BuildOptions options{.clusterTriangles = 128};
  const Scene first = yardScene(1);
  Scene second = yardScene(2, {apartMetres, 0.25, 0});
  for (SceneSource& source : second) source.name = "z-" + source.name;
  Scene both = first;
  both.insert(both.end(), second.begin(), second.end());
  packScene(first, shop / "1.gway", options);
  packScene(second, shop / "2.gway", options);
  packScene(both, shop / "whole.gway", options);

  REQUIRE(merge(shop, {"1.gway", "2.gway"}).status == 0);
  const Store merged(shop / "out.gway");
  const Store whole(shop / "whole.gway");
  CHECK((leafTriangles(merged, merged.grid().stepMetres()) == leafTriangles(whole, whole.grid().stepMetres())));
  CHECK(merged.manifest().bounds == whole.manifest().bounds);
  const auto partsOf = [&](const char* store) { return shop.run({gangwayProgram(), "parts", store, "--json"}).out; };
  CHECK((partsOf("out.gway") == partsOf("whole.gway")));
  CHECK(shop.run({gangwayProgram(), "verify", "--deep", "out.gway"}).status == 0);
  const Store alone(shop / "1.gway");
  if (apartMetres > 20) CHECK(chunksInBoth(alone, merged) > alone.extents().size() / 2);

  const std::string bytes = contentsOf(shop / "out.gway");
  REQUIRE(merge(shop, {"2.gway", "1.gway", "--threads", "1"}).status == 0);
  CHECK((contentsOf(shop / "out.gway") == bytes));
}

TEST_CASE("merge carries omissions over, unless another store has the source") {
  Workshop shop;
  shop.write("1/a.obj", boxObj());
  shop.write("1/b.obj", "");
  shop.write("1/c.obj", "");
  shop.write("2/b.obj", boxObj("b", {5, 0, 0}));
  CHECK(shop.run({gangwayProgram(), "pack", "1", "-o", "1.gway"}).status == 3);
  CHECK(shop.run({gangwayProgram(), "pack", "1", "--only", "c.obj", "-o", "empty.gway"}).status == 3);
  CHECK(shop.run({gangwayProgram(), "pack", "2", "-o", "2.gway"}).status == 0);
  REQUIRE(merge(shop, {"1.gway", "2.gway", "empty.gway"}).status == 0);
  CHECK(shop.sourceNames() == Names{"a.obj", "b.obj"});
  REQUIRE(shop.manifest().omitted.size() == 1);
  CHECK(shop.manifest().omitted[0].source == "c.obj");
  CHECK(shop.listing() == Names{"1", "1.gway", "2", "2.gway", "empty.gway", "out.gway"});
}

TEST_CASE("replacing a store that has cells is warned of") {
  Workshop shop;
  shop.write("a.obj", boxObj());
  REQUIRE(shop.run({gangwayProgram(), "pack", "a.obj", "-o", "a.gway"}).status == 0);
  const File file = File::create(shop / "out.gway");
  StoreWriter(file).finish({.toleranceMetres = 0.001, .clusterTriangles = 64, .cells = CellsLink{}});
  REQUIRE(shop.manifest().cells);
  const bool packs = GENERATE(true, false);
  const auto replace = [&] { return packs ? shop.pack({"a.obj"}) : merge(shop, {"a.gway"}); };
  CHECK(says(replace(), "`gangway cells` makes them again"));
  CHECK_FALSE(says(replace(), "cells"));
}

TEST_CASE("merge refuses what it cannot join, and leaves the earlier store") {
  Workshop shop;
  packScene(yardScene(1), shop / "yard.gway", {.clusterTriangles = 256});
  const Scene box{{"box.obj", {{"box", boxMesh({{0, 0, 0}, {1, 1, 1}})}}}};
  packScene(box, shop / "box.gway");
  packScene(box, shop / "coarse.gway", {.toleranceMetres = 0.001});
  std::filesystem::copy(shop / "yard.gway", shop / "damaged.gway");
  damageBelowRoot(shop / "damaged.gway");
  shop.write("out.gway", "earlier");
  for (const auto& [first, second, cause] :
       {std::array{"yard.gway", "coarse.gway", "coarse.gway: its tolerance is 1 mm"},
        {"box.gway", "box.gway", "a source called box.obj"},
        {"box.gway", "damaged.gway", "damaged.gway: "},
        {"box.gway", "none.gway", "none.gway: "}}) {
    const Outcome outcome = merge(shop, {first, second});
    CHECK(outcome.status == 1);
    CHECK(says(outcome, cause));
  }
  CHECK(contentsOf(shop / "out.gway") == "earlier");
}

}  // namespace
}  // namespace gangway
