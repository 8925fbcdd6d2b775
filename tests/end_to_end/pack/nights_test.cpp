#include <fmt/core.h>

#include <catch2/catch.hpp>
#include <csignal>
#include <future>
#include <nlohmann/json.hpp>
#include <random>

#include "formats/store/store.h"
#include "tests/end_to_end/pack/workshop.h"
#include "tests/support/damage.h"

namespace gangway {
namespace {

namespace fs = std::filesystem;

/// Packs the folder `in` night after night, with its work kept.
class Nights : public Workshop {
 public:
  Nights() {
    write("in/a.obj", "mtllib Paint.mtl\nusemtl red\n" + boxObj("a"));
    write("in/paint.mtl", "newmtl red\nKd 1 0 0\n");
    write("in/b.obj", sheetObj("b", 40));
  }

  [[nodiscard]] Outcome night(Names flags = {}) const {
    flags.insert(flags.end(), {"in", "--work", "work", "--report", "report.json"});
    return pack(std::move(flags));
  }

  /// The sources of the last report whose `key` is `value`.
  [[nodiscard]] Names reported(const std::string& key, const nlohmann::json& value) const {
    Names names;
    const nlohmann::json report = nlohmann::json::parse(contentsOf(path() / "report.json"));
    for (const nlohmann::json& source : report.at("sources")) {
      if (source.at(key) == value) names.push_back(source.at("source"));
    }
    return names;
  }

  [[nodiscard]] std::string cleanBytes(const std::string& folder = "in") const {
    REQUIRE(run({gangwayProgram(), "pack", folder, "-o", "clean.gway"}).status == 0);
    return contentsOf(path() / "clean.gway");
  }

  /// Returns the sources that were read anew.
  [[nodiscard]] Names nightLikeClean() const {
    REQUIRE(night().status == 0);
    CHECK((contentsOf(path() / "out.gway") == cleanBytes()));
    return reported("reused", false);
  }

  [[nodiscard]] std::vector<fs::path> keptFiles() const {
    std::vector<fs::path> files;
    for (const std::string& name : listing("work/gangway-work/kept"))
      files.push_back(path() / "work/gangway-work/kept" / name);
    return files;
  }
};

std::vector<std::pair<PartId, std::uint64_t>> idsAndTriangles(const Workshop& shop) {
  std::vector<std::pair<PartId, std::uint64_t>> all;
  for (const Part& part : shop.parts()) all.emplace_back(part.id, part.triangles);
  return all;
}

TEST_CASE("a night reads only what changed, and gives the bytes of a clean pack") {
  Nights shop;
  CHECK(shop.nightLikeClean() == Names{"a.obj", "b.obj"});
  const std::size_t firstKept = shop.keptFiles().size();
  const PartId id = shop.parts().at(0).id;
  CHECK(shop.nightLikeClean().empty());
  shop.write("in/b.obj", sheetObj("b", 40));
  CHECK(shop.nightLikeClean().empty());

  const Store open(shop / "out.gway");
  shop.write("in/far.obj", boxObj("far", {5000, 0, 0}));
  CHECK(shop.nightLikeClean() == Names{"far.obj"});
  CHECK(shop.parts().at(0).id == id);
  CHECK(open.readNodes(open.manifest().root.value_or(NodesLink{})).size() == 1);

  const fs::file_time_type written = fs::last_write_time(shop / "in/far.obj");
  fs::last_write_time(shop.write("in/far.obj", boxObj("far", {6000, 0, 0})), written);
  CHECK(shop.nightLikeClean() == Names{"far.obj"});
  fs::remove(shop / "in/far.obj");
  CHECK(shop.nightLikeClean().empty());
  CHECK(shop.keptFiles().size() == firstKept);

  fs::rename(shop / "in", shop / "moved");
  REQUIRE(shop.pack({"moved", "--work", "work", "--report", "report.json"}).status == 0);
  CHECK(shop.reported("reused", false).empty());
  REQUIRE(shop.pack({"moved", "--work", "work", "--report", "report.json", "--units", "mm"}).status == 0);
  CHECK(shop.reported("reused", true).empty());
}

TEST_CASE("a source is read again when a file that it refers to changes, goes or comes") {
  Nights shop;
  const bool gzipped = GENERATE(false, true);
  const auto put = [&](const std::string& name, const std::string& text) {
    gzipped ? shop.writeGzip(name + ".gz", text) : void(shop.write(name, text));
  };
  put("in/c.obj", "mtllib c.mtl\nusemtl m\n" + boxObj("c"));
  const Names source{gzipped ? "c.obj.gz" : "c.obj"};
  REQUIRE(shop.night().status == 0);
  put("in/c.mtl", "newmtl m\nKd 0 1 0\n");
  CHECK(shop.nightLikeClean() == source);
  put("in/c.mtl", "newmtl m\nKd 0 0 1\n");
  CHECK(shop.nightLikeClean() == source);
  CHECK(shop.nightLikeClean().empty());
  fs::remove(shop / (gzipped ? "in/c.mtl.gz" : "in/c.mtl"));
  CHECK(shop.nightLikeClean() == source);
  shop.write("in/Paint.mtl", "newmtl red\nKd 0.5 0 0\n");
  CHECK(shop.nightLikeClean() == Names{"a.obj"});
}

TEST_CASE("damage to the work folder or the store is made good") {
  Nights shop;
  const std::string clean = shop.cleanBytes();
  REQUIRE(shop.night().status == 0);
  std::mt19937 random(1);  // NOLINT(cert-msc32-c,cert-msc51-cpp)
  for (int round = 0; round < 12; ++round) {
    CAPTURE(round);
    for (const fs::path& file : shop.keptFiles()) {
      const std::uint64_t at = random() % std::max<std::uint64_t>(fs::file_size(file), 1);
      if (random() % 2 == 0) round % 3 == 0 ? fs::resize_file(file, at) : flipBit(file, at);
    }
    flipBit(shop / "out.gway", random() % clean.size());
    REQUIRE(shop.night().status == 0);
    REQUIRE((contentsOf(shop / "out.gway") == clean));
  }
}

TEST_CASE("a job that is killed or runs out of disk harms no earlier store, and resumes to the same bytes") {
  Nights shop;
  for (int i = 0; i < 3; ++i) shop.write(fmt::format("in/sheet{}.obj", i), sheetObj("sheet", 50 + i));
  const auto start = std::chrono::steady_clock::now();
  const std::string clean = shop.cleanBytes();
  const double seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  std::mt19937 random(2);  // NOLINT(cert-msc32-c,cert-msc51-cpp)
  int stopped = 0;
  for (int round = 0; round < 12; ++round) {
    CAPTURE(round);
    fs::remove_all(shop / "work");
    shop.write("out.gway", "earlier");
    const double share = std::uniform_real_distribution(0.01, 1.0)(random);
    const bool kill = round % 2 == 0;
    // Without --preserve-status, a job that ends just as its time does would give 124.
    Names command =
        kill
            ? Names{"timeout", "--foreground", "--preserve-status", "--signal=KILL", fmt::format("{}", share * seconds)}
            : Names{"prlimit", fmt::format("--fsize={:.0f}", share * static_cast<double>(clean.size()) + 999)};
    command.insert(command.end(), {gangwayProgram(), "pack", "in", "-o", "out.gway", "--work", "work"});
    const int status = shop.run(command).status;
    stopped += status != 0 ? 1 : 0;
    CHECK((status == 0 || status == (kill ? 128 + SIGKILL : 1)));
    const std::string left = contentsOf(shop / "out.gway");
    CHECK((left == "earlier" || (left == clean && (kill || status == 0))));
    REQUIRE(shop.night().status == 0);
    REQUIRE((contentsOf(shop / "out.gway") == clean));
  }
  CHECK(stopped >= 5);
}

TEST_CASE("jobs that share a work folder, or an output, do each other no harm") {
  Nights shop;
  shop.write("other/b.obj", sheetObj("b", 41));
  const std::string clean = shop.cleanBytes();
  const std::string other = shop.cleanBytes("other");
  const Names work = GENERATE(Names{}, Names{"--work", "work"});
  for (int round = 0; round < 3; ++round) {
    std::vector<std::future<Outcome>> jobs;
    for (const auto& [folder, store] :
         {std::pair("in", "1.gway"), {"other", "2.gway"}, {"in", "3.gway"}, {"other", "3.gway"}}) {
      Names command{gangwayProgram(), "pack", shop / folder, "-o", shop / store};
      if (!work.empty()) command.insert(command.end(), {"--work", shop / "work"});
      jobs.push_back(std::async(std::launch::async, runProgram, command));
    }
    for (std::future<Outcome>& job : jobs) CHECK(job.get().status == 0);
    CHECK((contentsOf(shop / "1.gway") == clean));
    CHECK((contentsOf(shop / "2.gway") == other));
    CHECK((contentsOf(shop / "3.gway") == clean || contentsOf(shop / "3.gway") == other));
  }
}

TEST_CASE("a source that fails keeps its last good geometry, from the work folder or from the store") {
  Nights shop;
  shop.writeZip("in/vendors.zip", {{"pump.obj", boxObj("pump", {3, 0, 0})}});
  const std::string good = shop.cleanBytes();
  const std::string zip = contentsOf(shop / "in/vendors.zip");
  REQUIRE(shop.night().status == 0);
  const auto before = idsAndTriangles(shop);
  const Box bounds = shop.manifest().bounds;
  shop.write("in/b.obj", "");
  shop.write("in/vendors.zip", zip.substr(0, zip.size() / 2));
  CHECK(shop.night({"--keep-last-good", "--strict"}).status == 1);

  const char* lost = GENERATE("work", "out.gway", "nothing");
  for (int night = 0; night < 2; ++night) {
    CAPTURE(lost, night);
    fs::remove_all(shop / lost);
    const Outcome outcome = shop.night({"--keep-last-good"});
    CHECK(outcome.status == 3);
    CHECK(says(outcome, "kept the last good b.obj, marked stale"));
    CHECK(shop.reported("status", "stale") == Names{"b.obj", "vendors.zip/pump.obj"});
    CHECK(idsAndTriangles(shop) == before);
    CHECK(shop.manifest().bounds == bounds);
    CHECK(shop.manifest().sources.at(1).stale);
    CHECK(shop.run({gangwayProgram(), "verify", "--deep", "out.gway"}).status == 0);
    CHECK_THAT(shop.run({gangwayProgram(), "info", "out.gway"}).out, Catch::Contains("Stale      b.obj: "));
  }
  shop.write("in/b.obj", sheetObj("b", 40));
  shop.write("in/vendors.zip", zip);
  CHECK(shop.night({"--keep-last-good"}).status == 0);
  CHECK((contentsOf(shop / "out.gway") == good));
}

TEST_CASE("the files of a broken assembly stay inside its last good geometry") {
  Nights shop;
  shop.write("in/top.wrl", "#VRML V2.0 utf8\nInline { url \"bolt.wrl\" }\n");
  shop.write("in/bolt.wrl", "#VRML V2.0 utf8\nShape { geometry Box {} }\n");
  REQUIRE(shop.night().status == 0);
  shop.write("in/top.wrl", "");
  fs::remove_all(shop / GENERATE("work", "out.gway"));
  CHECK(shop.night({"--keep-last-good"}).status == 3);
  REQUIRE(shop.sourceNames() == Names{"a.obj", "b.obj", "top.wrl"});
  CHECK(shop.manifest().sources.back().includes == Names{"bolt.wrl"});
  CHECK(shop.manifest().sources.back().facts.empty());
}

TEST_CASE("a share that is not mounted keeps its last good sources, however it was reached") {
  const auto [argument, removed, stale] = GENERATE(table<std::string, std::string, std::string>({
      {"share", "share", "c.obj"},
      {"share", "share/c.obj", "c.obj"},
      {"links", "share", "piping/c.obj"},
      {"named.toml", "share", "Piping/c.obj"},
      {"links.toml", "share", "links/piping/c.obj"},
  }));
  CAPTURE(argument, removed);
  Nights shop;
  shop.write("share/c.obj", boxObj("c"));
  shop.write("links/d.obj", boxObj("d"));
  fs::create_directory_symlink("../share", shop / "links/piping");
  shop.write("named.toml", "[[source]]\npath = 'share/*.obj'\nname = 'Piping'\n");
  shop.write("links.toml", "[[source]]\npath = 'links/*.obj'\n");
  REQUIRE(shop.night({argument}).status == 0);
  fs::remove_all(shop / removed);
  fs::remove_all(shop / GENERATE("work", "out.gway"));
  CHECK(shop.night({argument, "--keep-last-good"}).status == 3);
  CHECK(shop.reported("status", "stale") == Names{stale});
}

TEST_CASE("a source whose namesake has failed is in the store once") {
  Nights shop;
  shop.write("steel/b.obj", boxObj("steel"));
  REQUIRE(shop.night({"steel"}).status == 0);
  fs::remove_all(shop / "steel");
  fs::remove_all(shop / GENERATE("work", "out.gway"));
  CHECK(shop.night({"steel", "--keep-last-good"}).status == 3);
  CHECK(shop.sourceNames() == Names{"a.obj", "b.obj", "steel/b.obj"});
}

TEST_CASE("a source whose name changes for a namesake is known by its new name") {
  Nights shop;
  shop.write("steel/c.obj", boxObj("c"));
  REQUIRE(shop.night({"steel"}).status == 0);
  shop.write("steel/b.obj", boxObj("steel"));
  CHECK(says(shop.night({"steel"}), "b.obj is now called in/b.obj"));
  CHECK_FALSE(says(shop.night({"steel"}), "is now called"));
  fs::remove(shop / "steel/b.obj");
  CHECK(says(shop.night({"steel"}), "in/b.obj is now called b.obj"));
}

TEST_CASE("the last good geometry can be done without, and is not lost to another tolerance") {
  Nights shop;
  REQUIRE(shop.night().status == 0);
  shop.write("in/b.obj", "");
  const Outcome coarser = shop.night({"--keep-last-good", "--tolerance", "1mm"});
  CHECK(coarser.status == 1);
  CHECK(says(coarser, "give --tolerance 0.1mm"));
  CHECK(shop.night({"--no-keep-last-good"}).status == 3);
  CHECK(shop.sourceNames() == Names{"a.obj"});
  CHECK(shop.night({"--keep-last-good"}).status == 3);
  CHECK(shop.sourceNames() == Names{"a.obj", "b.obj"});
  fs::remove(shop / "in/b.obj");
  CHECK(shop.night({"--keep-last-good"}).status == 0);
  CHECK(shop.sourceNames() == Names{"a.obj"});
}

TEST_CASE("sources can be listed, converted one by one, and packed in shards") {
  Nights shop;
  shop.write("in/-c*.obj", "");
  CHECK(shop.run({gangwayProgram(), "pack", "in", "--list", "--json"}).out == "[\"-c*.obj\",\"a.obj\",\"b.obj\"]\n");
  CHECK(shop.night({"--convert-only", "--only", "a.obj"}).status == 0);
  CHECK(shop.night({"--convert-only", "--only", "b.obj"}).status == 0);
  CHECK(shop.night({"--convert-only", "--only=-c*.obj"}).status == 3);
  CHECK_FALSE(exists(shop / "out.gway"));
  CHECK(shop.night({"--only", "a.obj", "--only", "b.obj"}).status == 0);
  CHECK(shop.reported("reused", true) == Names{"a.obj", "b.obj"});
  CHECK(shop.night({"--only=-c*.obj", "--only", "gone.obj"}).status == 3);
  CHECK(shop.manifest().omitted.size() == 2);
  CHECK(shop.run({gangwayProgram(), "verify", "out.gway"}).status == 0);
}

TEST_CASE("a store's bytes do not depend on the memory", "[memory]") {
  Workshop shop;
  shop.write("in/sheet.obj", sheetObj("sheet", 400));
  REQUIRE(shop.pack({"in", "--memory", "128M"}).status == 0);
  const std::string small = contentsOf(shop / "out.gway");
  REQUIRE(shop.pack({"in", "--memory", "4G"}).status == 0);
  CHECK((contentsOf(shop / "out.gway") == small));
}

}  // namespace
}  // namespace gangway
