// Publishing a whole store, and publishing it again.

#include <fmt/core.h>

#include <catch2/catch.hpp>
#include <future>
#include <random>

#include "formats/documents/views_json.h"
#include "libpack/publish/private_folders.h"
#include "libpack/publish/site.h"
#include "libquery/clash/clash_list.h"
#include "tests/end_to_end/publish/publisher.h"
#include "tests/support/damage.h"
#include "tests/support/scenes.h"

using namespace gangway;
using Catch::Contains;
namespace fs = std::filesystem;

namespace {

/// A yard that stays as it is, and far from it a ball that differs from night to night.
void packNight(const Publisher& publisher, int night, const std::string& name = "p.gway") {
  Scene scene = yardScene(1);
  scene.push_back({"zone.obj", {{fmt::format("ball {}", night), ballMesh({500, night, 0}, 2, 60)}}});
  packScene(scene, publisher / name, {.clusterTriangles = 256});
}

std::string partsOf(const fs::path& store) { return runGangway({"parts", store, "--json"}).out; }

void checkShows(const Visit& visit, const fs::path& store) {
  CHECK(runGangway({"verify", visit.store()}).status == 0);
  CHECK(Store(visit.store()).geometryHash() == Store(store).geometryHash());
  CHECK(partsOf(visit.store()) == partsOf(store));
}

std::map<std::string, fs::file_time_type> timesIn(const fs::path& folder) {
  std::map<std::string, fs::file_time_type> times;
  for (const auto& [path, bytes] : filesIn(folder)) times[path] = fs::last_write_time(folder / path);
  return times;
}

/// It is run by a shell, after `setup`.
Outcome publishAfter(const std::string& setup, const Publisher& publisher, const Words& flags = {}) {
  Words words = publisher.command(flags);
  words.insert(words.begin(), {"bash", "-c", setup + " \"$@\"", "bash"});
  return runProgram(words);
}

}  // namespace

TEST_CASE("a site and a single file show the store, in either format, without its cells") {
  const Publisher publisher;
  const bool released = GENERATE(false, true);
  if (released) {
    fs::copy_file(GANGWAY_RELEASED "/sample.gway", publisher.store());
    fs::copy_file(GANGWAY_RELEASED "/sample.gway.views.json", publisher.views());
    REQUIRE(Store(publisher.store()).manifest().cells);
  } else {
    packNight(publisher, 1);
  }
  const Json report = publisher.publish();
  const Visit visit(publisher.site() / "index.html");
  checkShows(visit, publisher.store());
  CHECK(visit.publication()["name"] == "p.gway");
  CHECK_FALSE(visit.publication().contains("selection"));
  CHECK(visit.publication().contains("views") == released);
  CHECK(contentsOf(publisher.site() / "program/a-1.js") == "script");
  // The page and the program are beside the chunks, and the directory's one page is not among them.
  CHECK(report["written"]["files"] == Store(visit.store()).extents().size() + 1 + (released ? 1 : 0));

  const Json written = publisher.publish({"--single"})["written"];
  CHECK(written["bytes"] == fs::file_size(publisher.single()));
  const Visit single(publisher.single());
  checkShows(single, publisher.store());
  CHECK_FALSE(Store(single.store()).manifest().cells);
  CHECK_FALSE(single.publication().contains("header"));
  if (released)
    CHECK(parseViews(single.fetch(single.publication()["views"]), "").views == readViews(publisher.views()).views);
  CHECK(publisher.publish({"--single"})["kept"]["files"] == 1);
}

TEST_CASE("a site gives its own files and nothing else") {
  const Store store(fs::path(GANGWAY_RELEASED "/sample.gway"));
  const packing::Site site(store, {.name = "a</script><!--.gway", .views = "{}"},
                           {.page = "<!--publication-->", .program = {{"program/a.wasm", "code"}}});
  const Words paths = site.paths([](const auto&, const auto&, auto, auto) {});
  CHECK(paths.back() == "index.html");
  for (const ChunkExtent& extent : store.extents()) {
    const std::string path = packing::Site::pathOf(extent.key);
    CHECK(site.read(path).has_value() == (std::ranges::count(paths, path) == 1));
  }
  for (const std::string& path : paths) {
    CHECK(site.read(path));
    for (const std::string& other : {"/" + path, path + "/", "./" + path, "chunks/../" + path, path.substr(1)})
      CHECK_FALSE(site.read(other));
  }
  CHECK_FALSE(site.read(""));
  CHECK_FALSE(site.read("chunks/00/0000000000000000.bin"));
  CHECK(std::ranges::count(site.read("index.html").value_or(""), '<') == 2);
  CHECK(packing::Site::mediaTypeOf("program/a.wasm") == "application/wasm");
}

TEST_CASE("publishing again writes only what changed, and keeps the publication before") {
  const Publisher publisher;
  packNight(publisher, 1);
  const Json first = publisher.publish();
  const std::string firstPage = contentsOf(publisher.site() / "index.html");
  fs::copy_file(publisher.store(), publisher / "first.gway");
  const auto times = timesIn(publisher.site());
  CHECK(publisher.publish()["written"]["files"] == 0);
  CHECK(timesIn(publisher.site()) == times);

  packNight(publisher, 2);
  const Json second = publisher.publish();
  CHECK(second["kept"]["files"] > first["written"]["files"].get<int>() / 2);
  CHECK(second["removed"]["files"] == 0);
  const auto later = timesIn(publisher.site());
  for (const auto& [path, time] : times) {
    if (holds(path, "/")) CHECK(later.at(path) == time);
  }
  const std::string secondPage = contentsOf(publisher.site() / "index.html");
  CHECK(publisher.publish()["earlier"] == second["earlier"]);
  checkShows(Visit(publisher.site(), firstPage), publisher / "first.gway");

  fs::copy_file(publisher.store(), publisher / "second.gway");
  packNight(publisher, 3);
  const Json third = publisher.publish();
  const auto filesAs = [&](const char* kind) { return third[kind]["files"].get<std::size_t>(); };
  CHECK(filesIn(publisher.site()).size() == later.size() + filesAs("written") - 1 - filesAs("removed"));
  // The record and the lock are not counted.
  CHECK(filesIn(publisher.site()).size() == filesAs("written") + filesAs("kept") + filesAs("earlier") + 2);
  CHECK_FALSE(holds(everyByteIn(publisher.site()), "ball 1"));
  checkShows(Visit(publisher.site(), secondPage), publisher / "second.gway");
  checkShows(Visit(publisher.site() / "index.html"), publisher.store());
}

TEST_CASE("publishing again mends a site that has lost files, or has damaged ones") {
  const Publisher publisher;
  packNight(publisher, 1);
  publisher.publish();
  const Files whole = filesIn(publisher.site());
  flipBit(publisher.site() / whole.lower_bound("chunks/")->first, 9);
  fs::remove(publisher.site() / whole.lower_bound("chunks/8")->first);
  fs::remove(publisher.site() / "index.html");
  CHECK(publisher.publish()["written"]["files"] == 3);
  CHECK((filesIn(publisher.site()) == whole));
}

TEST_CASE("files that gangway did not write are never changed") {
  Publisher publisher;
  packNight(publisher, 1);
  const auto checkRefused = [&](const std::string& file, const Words& flags = {}) {
    const Files before = filesIn(publisher.path());
    const Outcome outcome = publisher.attempt(flags);
    CHECK(outcome.status == 1);
    CHECK_THAT(outcome.err, Contains(file) && Contains("move it away"));
    Files after = filesIn(publisher.path());
    if (file != "index.html" && !before.contains("site/.gangway-site.lock")) after.erase("site/.gangway-site.lock");
    CHECK((after == before));
  };
  SECTION("a page, a script or a single file of one's own") {
    const std::string file = GENERATE("site/index.html", "site/program/a-1.js", "one.html", "p.gway");
    if (file == "p.gway") fs::create_symlink(publisher.store(), publisher.single());
    if (file != "p.gway") publisher.write(file, "mine");
    checkRefused(file.starts_with("site") ? file.substr(5) : "one.html",
                 file.starts_with("site") ? Words() : Words{"--single"});
  }
  SECTION("a published page that has been edited") {
    publisher.publish();
    publisher.publish({"--single"});
    for (const fs::path& page : {publisher.site() / "index.html", publisher.single()})
      publisher.write(page, "<h1>Ours</h1>" + contentsOf(page));
    checkRefused("index.html");
    checkRefused("one.html", {"--single"});
  }
  SECTION("other files, wherever they lie") {
    const Words mine{"CNAME", "chunks/notes.txt", "chunks/00/0000000000000000.bin", "program/b.js", "review/a.json"};
    for (const std::string& file : mine) publisher.write("site/" + file, "mine");
    for (const int night : {1, 2, 3}) {
      packNight(publisher, night);
      publisher.publish();
    }
    for (const std::string& file : mine) CHECK(contentsOf(publisher.site() / file) == "mine");
  }
  SECTION("a file that a damaged record names") {
    publisher.publish();
    Json record = Json::parse(contentsOf(publisher.site() / ".gangway-site.json"));
    record["editions"][0]["files"].push_back("chunks/../../p.gway");
    publisher.write("site/.gangway-site.json", record.dump());
    CHECK_THAT(publisher.attempt().err, Contains("is not a file of a site; publish to an empty folder"));
    CHECK(fs::exists(publisher.store()));
  }
}

TEST_CASE("a damaged store, a damaged views file or a full disk leaves the old site") {
  Publisher publisher;
  packNight(publisher, 1);
  publisher.publish();
  const Files before = filesIn(publisher.site());
  packNight(publisher, 2);
  SECTION("the store") {
    damageBelowRoot(publisher.store());
    for (const Words& flags : {Words(), Words{"--single"}, Words{"--where", "*"}}) {
      const Outcome outcome = publisher.attempt(flags);
      CHECK(outcome.status == 1);
      CHECK_THAT(outcome.err, Contains("p.gway: chunk") && Contains("is damaged"));
    }
    CHECK((filesIn(publisher.site()) == before));
    CHECK_FALSE(fs::exists(publisher.single()));
  }
  SECTION("the views") {
    publisher.write(publisher.views(), "{");
    CHECK_THAT(publisher.attempt().err, Contains("p.gway.views.json"));
    CHECK((filesIn(publisher.site()) == before));
  }
  SECTION("the disk") {
    // The record fits, and this file comes after all the chunks.
    publisher.write("web/program/b-2.wasm", std::string(300'000, 'x'));
    const Outcome outcome = publishAfter("ulimit -f 200; exec", publisher);
    CHECK(outcome.status == 1);
    CHECK_THAT(outcome.err, Contains("free some space"));
    CHECK(contentsOf(publisher.site() / "index.html") == before.at("index.html"));
    CHECK_FALSE(fs::exists(publisher.site() / "program/b-2.wasm"));
    CHECK(publisher.publish()["written"]["files"] == 2);
    checkShows(Visit(publisher.site() / "index.html"), publisher.store());
  }
}

TEST_CASE("wherever a run is killed, the site is whole, and later runs leave nothing of it") {
  const Publisher publisher;
  for (const int night : {0, 1, 2, 3}) packNight(publisher, night, fmt::format("{}.gway", night));
  const auto take = [&](int night) {
    fs::copy_file(publisher / fmt::format("{}.gway", night), publisher.store(), fs::copy_options::overwrite_existing);
  };
  const auto settle = [&] {
    for (const int night : {0, 1}) {
      take(night);
      publisher.publish();
    }
    Files files = filesIn(publisher.site());
    files.erase(".gangway-site.json");
    return files;
  };
  const Files settled = settle();
  std::mt19937 random(1);
  for (int tries = 0; tries < 12; ++tries) {
    take(2 + tries % 2);
    publishAfter(fmt::format("exec timeout -s KILL 0.{:03}", 10 + random() % 150), publisher,
                 tries % 3 == 0 ? Words{"--where", "zone.obj"} : Words());
    CHECK(runGangway({"verify", Visit(publisher.site() / "index.html").store()}).status == 0);
    for (const auto& [path, bytes] : filesIn(publisher.site())) {
      if (const auto key = packing::Site::keyIn(path); key && *key != hashOf(bytes)) FAIL(path << " is not whole");
    }
  }
  CHECK((settle() == settled));
}

TEST_CASE("runs at once take turns") {
  const Publisher publisher;
  std::vector<Words> commands;
  for (const int night : {0, 1, 2, 3}) {
    const std::string name = fmt::format("{}.gway", night);
    packNight(publisher, night, name);
    std::ranges::replace(commands.emplace_back(publisher.command()), publisher.store().string(),
                         (publisher / name).string());
  }
  std::vector<std::future<Outcome>> runs;
  runs.reserve(commands.size());
  for (const Words& command : commands) runs.push_back(std::async(std::launch::async, runProgram, command));
  for (std::future<Outcome>& run : runs) CHECK(run.get().status == 0);
  const Visit visit(publisher.site() / "index.html");
  checkShows(visit, publisher / visit.publication()["name"].get<std::string>());
  const std::string all = everyByteIn(publisher.site());
  CHECK(std::ranges::count_if(Words{"0", "1", "2", "3"},
                              [&](const auto& night) { return holds(all, "ball " + night); }) == 2);
}

TEST_CASE("a site's files are as readable as the umask allows") {
  const Publisher publisher;
  packNight(publisher, 1);
  REQUIRE(publishAfter("umask 002; exec", publisher, GENERATE(Words(), Words{"--where", "zone.obj"})).status == 0);
  for (const fs::directory_entry& entry : fs::recursive_directory_iterator(publisher.site()))
    CHECK(static_cast<int>(entry.status().permissions()) == (entry.is_directory() ? 0775 : 0664));
}

TEST_CASE("views, clashes, tables and stale dates go along, but no history and no folders") {
  Publisher publisher;
  const std::string folder = publisher.path();
  const std::string gltf = R"({"asset": {"version": "2.0"}, "scenes": [{"nodes": [0]}], "nodes": [{"mesh": 0}],
    "meshes": [{"primitives": [{"attributes": {"POSITION": 0}}]}], "bufferViews": [{"buffer": 0, "byteLength": 36}],
    "accessors": [{"bufferView": 0, "componentType": 5126, "count": 3, "type": "VEC3"}],
    "buffers": [{"uri": ")" +
                           folder + R"(/my models/lost.bin", "byteLength": 36}]})";
  publisher.pack({{"a.obj", cubeObj("pump", 0)}, {"b.obj", cubeObj("beam", 0.5)}});
  publisher.write("exports/b.obj", "");
  publisher.write("exports/c.gltf", gltf);
  REQUIRE(runGangway({"pack", publisher / "exports", "-o", publisher.store()}).status == 3);
  REQUIRE(holds(publisher.run("info").out, folder + "/my models"));
  for (const char* note : {"first thoughts", "second thoughts"}) {
    updateViews(publisher.views(), [&](ViewsFile& file) {
      file.put(SavedView{.name = "v", .note = note, .camera = {{0, -9, 0}, {0, 0, 0}}});
      file.sent.push_back({"2024-05-17T09:30:00Z", file.views[0]});
    });
  }
  REQUIRE(holds(contentsOf(publisher.views()), "first thoughts"));
  const std::string id = publisher.lines("clash", {"--track"}).at(0)["id"];
  REQUIRE(publisher.run("clash", {"--id", id, "--assign", "ann"}).status == 0);
  REQUIRE(publisher.run("join", {publisher.write("site.csv", "Tag,State\npump,Installed\n")}).status == 0);

  const bool single = GENERATE(false, true);
  publisher.publish(single ? Words{"--single"} : Words());
  const Visit visit(single ? publisher.single() : publisher.site() / "index.html");
  const Json& publication = visit.publication();
  CHECK(parseViews(visit.fetch(publication["views"]), "").views.at(0).note == "second thoughts");
  const query::ClashList list = query::decodeClashList(visit.fetch(publication["clashes"]));
  CHECK(list.clashes.at(0).assigned == "ann");
  CHECK((list.tracked() && !list.outdated));
  CHECK(visit.fetch(publication["tables"]["site"]) == contentsOf(publisher / "p.gway.tables/site.json"));
  CHECK(publication["staleDates"].contains("b.obj"));
  const std::string all = single ? visit.everyByte() : everyByteIn(publisher.site());
  CHECK(holds(all, "the file \"lost.bin\" is missing"));
  CHECK_FALSE(holds(all, "first thoughts"));
  CHECK_FALSE(holds(all, folder));
  fs::remove_all(publisher / "p.gway.tables");
  checkShows(visit, publisher.store());
}

TEST_CASE("of an absolute path in a cause, only the file's name is published") {
  const auto [given, wanted] = GENERATE(table<std::string, std::string>(
      {{R"(the file "/home/ann/a b/x.bin" is missing; put it and/or y)",
        R"(the file "x.bin" is missing; put it and/or y)"},
       {R"("C:\Users\Ann Lee\x.stp" and "\\server\share\y.stp")", R"("x.stp" and "y.stp")"},
       {"it refers to file:///home/ann/x.wrl; copy a/b", "it refers to x.wrl; copy a/b"},
       {"/srv/models/x.wrl", "x.wrl"},
       {"sub/x.obj: 1 / 2 of /P-101 is lost", "sub/x.obj: 1 / 2 of /P-101 is lost"}}));
  Manifest manifest{.sources = {{.staleCause = given}},
                    .omitted = {{"a", "/100-B-1/B1", given}, {"a", "/srv/a/x.wrl", ""}}};
  CHECK(packing::removePrivateFolders(manifest));
  CHECK(manifest.sources[0].staleCause == wanted);
  CHECK(manifest.omitted[0].cause == wanted);
  CHECK(manifest.omitted[0].part == "/100-B-1/B1");
  CHECK(manifest.omitted[1].part == "x.wrl");
}

TEST_CASE("what is too large for a mail is refused, with what to do") {
  Publisher publisher;
  packNight(publisher, 1);
  publisher.publish({"--single"});
  const std::uint64_t room = 25'000'000 - fs::file_size(publisher.single());
  const std::string page = contentsOf(publisher / "web/single.html");
  publisher.write("web/single.html", page + std::string(room, ' '));
  CHECK(publisher.publish({"--single"})["written"]["bytes"] == 25'000'000);
  publisher.write("web/single.html", page + std::string(room + 1, ' '));
  const Outcome outcome = publisher.attempt({"--single"});
  CHECK(outcome.status == 1);
  CHECK_THAT(outcome.err, Contains("25 MB") && Contains("--where or --view") && Contains("publish a site"));
  CHECK(fs::file_size(publisher.single()) == 25'000'000);
  CHECK(publisher.publish({"--single", "--where", "zone.obj"})["parts"] == 1);
}

TEST_CASE("a site with more files than common hosts take gets a warning") {
  const Publisher publisher;
  packNight(publisher, 1);
  CHECK_FALSE(holds(publisher.attempt().err, "warning"));
  for (int i = 0; i < 20'000; ++i)
    fs::create_hard_link(publisher / "web/program/a-1.js", publisher / fmt::format("web/program/{}.js", i));
  CHECK_THAT(publisher.attempt().err, Contains("at most 20,000 files"));
}

TEST_CASE("without the web viewer, publish says how to get it") {
  const Publisher publisher;
  packNight(publisher, 1);
  fs::remove_all(publisher / "web");
  const Outcome outcome = publisher.attempt();
  CHECK(outcome.status == 1);
  CHECK_THAT(outcome.err, Contains("scripts/build-web"));
  CHECK_FALSE(fs::exists(publisher.site()));
}
