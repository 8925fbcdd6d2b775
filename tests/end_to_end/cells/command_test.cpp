#include <catch2/catch.hpp>
#include <nlohmann/json.hpp>

#include "formats/store/cell.h"
#include "formats/store/store_writer.h"
#include "tests/end_to_end/cells/hall.h"
#include "tests/support/damage.h"
#include "tests/support/scenes.h"

namespace gangway {
namespace {

namespace fs = std::filesystem;
using Catch::Contains;
using nlohmann::json;

json jsonOf(const Outcome& outcome, int status = 0) {
  INFO(outcome.err);
  REQUIRE(outcome.status == status);
  return json::parse(outcome.out);
}

Outcome bench(const Hall& hall) {
  return runGangway({"bench", hall.store, "--path", hall.path, "--cull=cells", "--size=96x96", "--wait", "--json"});
}

/// Writes the store again with another manifest.
void rewrite(const fs::path& path, const std::function<void(Manifest&)>& change) {
  const Store store(path);
  AtomicFile draft(path);
  StoreWriter writer(draft.file());
  for (const ChunkExtent& extent : store.extents()) writer.add(store.check(extent));
  Manifest manifest = store.manifest();
  change(manifest);
  writer.finish(manifest);
  draft.publish();
}

TEST_CASE("cells are added to a store, and are the same however the work is done", "[workers]") {
  const Hall hall;
  const Outcome without = bench(hall);
  CHECK(jsonOf(without)["fallback_frames"] == 32);
  CHECK_THAT(without.err, Contains("gangway cells"));
  const std::string bare = contentsOf(hall.store);
  const std::uint64_t geometry = Store(hall.store).geometryHash();
  const std::string work = hall.folder / "work";

  const json estimate = jsonOf(hall.addCells({"--estimate", "--work", work}));
  const json second = jsonOf(hall.addCells({"--share=2/2", "--work", work, "--threads=1", "--memory=192M"}));
  CHECK(contentsOf(hall.store) == bare);
  const json rest = jsonOf(hall.addCells({"--work", work}));
  CHECK(rest["reused"] == estimate["made"].get<int>() + second["made"].get<int>());
  CHECK(rest["cells"] == estimate["placed"]);
  CHECK(rest["bytes"].get<double>() == Approx(estimate["estimated_bytes"].get<double>()).epsilon(0.5));
  const std::string shared = contentsOf(hall.store);

  // The cells that it has are replaced, and a private store stays so.
  fs::permissions(hall.store, fs::perms::owner_read | fs::perms::owner_write);
  CHECK(jsonOf(hall.addCells({"--threads=4"}))["reused"] == 0);
  CHECK((contentsOf(hall.store) == shared));
  CHECK(fs::status(hall.store).permissions() == (fs::perms::owner_read | fs::perms::owner_write));
  for (const fs::path& file : fs::directory_iterator(hall.folder.path())) CHECK(file.filename().string()[0] != '.');

  CHECK(Store(hall.store).geometryHash() == geometry);
  CHECK(runGangway({"verify", hall.store}).status == 0);
  CHECK(jsonOf(runGangway({"info", hall.store, "--json"}))["cells"]["count"] == rest["cells"]);
  const json figures = jsonOf(bench(hall));
  CHECK(figures["cell_frames"] == 32);
  CHECK(figures["cell_triangles_max"] <= Hall::kBudget);
}

TEST_CASE("stale cells are never shown, and damaged ones are named and can be made again") {
  const Hall hall;
  jsonOf(hall.addCells({"--count=2"}));
  const std::string whole = contentsOf(hall.store);
  SECTION("stale") {
    rewrite(hall.store, [](Manifest& manifest) { ++manifest.cells.value().geometryHash; });
    const Outcome outcome = bench(hall);
    CHECK(jsonOf(outcome)["cell_frames"] == 0);
    CHECK_THAT(outcome.err, Contains("other geometry"));
    CHECK(jsonOf(runGangway({"info", hall.store, "--json"}))["cells"].is_null());
  }
  SECTION("damaged") {
    const Store store(hall.store);
    for (const ChunkKey key : readCellIndex(store).front().keys()) {
      const std::uint64_t offsetBytes = store.extentOf(key).offsetBytes + store.extentOf(key).sizeBytes / 2;
      flipBit(hall.store, offsetBytes);
      const Outcome outcome = bench(hall);
      CHECK(jsonOf(outcome, 3)["frames"] == 32);
      CHECK_THAT(outcome.err, Contains("is damaged"));
      flipBit(hall.store, offsetBytes);
    }
    flipBit(hall.store, store.extentOf(readCellIndex(store).front().farField).offsetBytes + 20);
  }
  SECTION("with a damaged index") {
    const Store store(hall.store);
    flipBit(hall.store, store.extentOf(store.manifest().cells.value().index).offsetBytes + 20);
    const Outcome outcome = bench(hall);
    CHECK(jsonOf(outcome, 3)["fallback_frames"] == 32);
    CHECK_THAT(outcome.err, Contains("is damaged"));
  }
  CHECK(runGangway({"verify", hall.store}).status == 1);
  jsonOf(hall.addCells({"--count=2"}));
  CHECK((contentsOf(hall.store) == whole));
}

TEST_CASE("a store that is packed again keeps its cells while its geometry is the same") {
  TemporaryFolder folder;
  const std::string source = folder.write("deck.obj", "v 0 0 0\nv 4 0 0\nv 4 4 0\nv 0 4 0\nf 1 2 3 4\n");
  const std::string store = folder / "deck.gway";
  std::vector<std::string> pack{"pack", source, "-o", store};
  if (GENERATE(false, true)) pack.insert(pack.end(), {"--work", folder / "work"});
  REQUIRE(runGangway(pack).status == 0);
  CHECK(jsonOf(runGangway({"cells", store, "--rays=10000", "--json"}))["cells"] >= 2);
  const std::string withCells = contentsOf(store);
  CHECK_THAT(runGangway(pack).err, !Contains("had viewpoint cells"));
  CHECK((contentsOf(store) == withCells));

  // A repack mends the model, and does not lose sound cells over it.
  flipBit(store, Store(store).extents().front().offsetBytes + 9);
  CHECK_THAT(runGangway(pack).err, !Contains("had viewpoint cells"));
  CHECK((contentsOf(store) == withCells));

  SECTION("moved") { folder.write("deck.obj", "v 0 0 1\nv 4 0 0\nv 4 4 0\nv 0 4 0\nf 1 2 3 4\n"); }
  SECTION("damaged") {
    const Store before(store);
    flipBit(store, before.extentOf(readCellIndex(before).front().fine.key).offsetBytes + 9);
  }
  CHECK_THAT(runGangway(pack).err, Contains("had viewpoint cells"));
  CHECK_FALSE(Store(store).manifest().cells);
  CHECK(runGangway({"verify", store}).status == 0);
}

TEST_CASE("an estimate says when cells do not fit the budget, and --within goes by the eyes") {
  const Hall hall;
  const std::vector<std::string> estimate{"cells",        hall.store,  "--path",     hall.path,      "--rays=10000",
                                          "--texture=32", "--count=1", "--estimate", "--budget=1000"};
  const json figures = jsonOf(hall.addCells({"--estimate", "--within=-9,-9,1.59,99,9,1.61"}));
  CHECK(figures["placed"] == jsonOf(hall.addCells({"--estimate"}))["placed"]);
  CHECK(figures["tried"] == figures["made"]);
  CHECK(figures["tried_over_budget"] == 0);
  // One leaf, which has no coarser level, lies all around the eyes.
  packScene({{"a.obj", {{"dome", ballMesh({4, 0, 2}, 8, 60)}}}}, hall.store, {.clusterTriangles = 4096});
  CHECK_THAT(runGangway(estimate).out, Contains("1 of the 1 tried did not fit"));
}

TEST_CASE("a job that fails names the cause, and leaves the store as it was") {
  Hall hall;
  const auto refuses = [&](std::vector<std::string> words, int status, const std::string& cause) {
    const std::string before = contentsOf(hall.store);
    words.insert(words.begin(), {"cells", hall.store, "--texture=32"});
    const Outcome outcome = runGangway(words);
    CHECK(outcome.status == status);
    CHECK_THAT(outcome.err, Contains(cause));
    CHECK((contentsOf(hall.store) == before));
  };
  const auto points = [&](const char* text) { return hall.folder.write("points.json", text).string(); };
  refuses({"--emphasis", points(R"({"points": [{"at": [0, 0, 1]}, {"at": [1, 1]}]})")}, 1, "points.json: in point 1");
  refuses({"--emphasis", points(R"({"points": [{"at": [0, 0, 1], "weight": -1}]})")}, 1, "weight");
  refuses({"--emphasis", points(R"({"points": [{"at": [0, 0, 1]}, {"at": [5, 0, 1]}]})")}, 1, "enclose no space");
  refuses({"--path", hall.folder / "none.json"}, 1, "none.json");
  refuses({"--within=0,0,50,9,9,60"}, 1, "no floor");
  refuses({"--share=1/2"}, 2, "--work");
  refuses({"--share=3/2", "--work", hall.folder / "work"}, 2, "--share");
  refuses({"--memory=64M"}, 2, "192M");
  refuses({"--memory=192M", "--rays=9000000"}, 2, "at least 351M");
  refuses({"--path", points(R"({"frames": [{"eye": [9e3, 0, 1600], "target": [0, 0, 0]}]})")}, 1, "far from the model");
  refuses({"--within=0,0,0"}, 2, "two corners");
  damageBelowRoot(hall.store);
  refuses({"--path", hall.path}, 1, "is damaged");
}

TEST_CASE("weighted points give small cells where they weigh most") {
  Hall hall;
  const std::string points = hall.folder.write("points.json", R"(// In any letter case, with comments.
      {"Points": [{"at": [0, -1, 1.6], "weight": 20}, {"at": [0, 1, 1.6], "Weight": 2e1},
                  {"at": [12, -1, 1.6], "weight": 0}, {"at": [12, 1, 1.6], "weight": 0}]})");
  jsonOf(
      runGangway({"cells", hall.store, "--emphasis", points, "--count=3", "--rays=10000", "--texture=32", "--json"}));
  const std::vector<CellRecord> cells = readCellIndex(Store(hall.store));
  REQUIRE(cells.size() == 3);
  CHECK(cells.back().viewpoints.size().x > 2 * cells.front().viewpoints.size().x);
}

}  // namespace
}  // namespace gangway
