#include <fmt/format.h>

#include <catch2/catch.hpp>
#include <random>

#include "libbase/archive/zip_file.h"
#include "libpack/job/find/gather_sources.h"
#include "libpack/job/find/path_glob.h"
#include "libpack/job/find/project_file.h"
#include "libpack/job/merge.h"
#include "libpack/job/outliers.h"
#include "libpack/job/work/disk_space.h"
#include "libpack/job/work/limits.h"
#include "libpack/job/work/memory_use.h"
#include "libpack/job/work/work_folder.h"
#include "tests/support/damage.h"
#include "tests/support/scenes.h"
#include "tests/support/temporary_folder.h"

namespace gangway {

using namespace packing;

namespace {

using Catch::Contains;

std::vector<ProjectEntry> project(const std::string& text) {
  TemporaryFolder folder;
  std::vector<std::string> warnings;
  return readProject(folder.write("project.toml", text), "", warnings);
}

std::string replaced(std::string text, const std::string& from, const std::string& to) {
  for (std::size_t at = 0; (at = text.find(from, at)) != std::string::npos; at += to.size())
    text.replace(at, from.size(), to);
  return text;
}

/// `text` is Latin-1.
std::string asUtf16(const std::string& text, bool bigEndian) {
  std::string wide = bigEndian ? "\xFE\xFF" : "\xFF\xFE";
  for (const char letter : text) wide += bigEndian ? std::string{'\0', letter} : std::string{letter, '\0'};
  return wide;
}

TEST_CASE("a project file reads the same however it was saved") {
  const std::string clean = "# Site\n[[source]]\npath = \"Kühl/a.obj\"\nunits = \"mm\"\noffset = [1500, 0.5, 0]\n";
  const std::string latin = replaced(clean, "ü", "\xFC");
  const std::string text = GENERATE_COPY(
      as<std::string>{}, clean, "\xEF\xBB\xBF" + clean, clean + "\x1A", latin, asUtf16(latin, false),
      asUtf16(latin, true), replaced(clean, "\n", "\r\n"), replaced(clean, "\n", "\r"), replaced(clean, "\n", "\r\r\n"),
      replaced(clean, "units = \"mm\"", "Units = 'Millimeters'"), replaced(clean, "[[source]]", "[SOURCES]"),
      replaced(clean, "\"Kühl/a.obj\"", "'.\\Kühl\\a.obj'"), replaced(clean, "1500, 0.5", "1.5E+3, +5e-1"));
  CAPTURE(text);
  const std::vector<ProjectEntry> entries = project(text);
  REQUIRE(entries.size() == 1);
  CHECK(entries[0].path == "Kühl/a.obj");
  CHECK(entries[0].adjustment.metresPerUnit == 0.001);
  CHECK(entries[0].adjustment.placement[3] == glm::dvec4(1500, 0.5, 0, 1));
}

TEST_CASE("a fault in a project file is named with its line") {
  const auto [line, cause] = GENERATE(table<std::string, std::string>({
      {"unit = 'mm'", "`unit` is not a setting"},
      {"units = 'yards'", "'yards' is not a unit"},
      {"units = mm", "not TOML"},
      {"up = 'x'", "not an up axis"},
      {"offset = [1,5, 2,5, 0]", "three numbers"},
      {"offset = [1, nan, 0]", "three numbers"},
      {"offset = [1, true, 0]", "three numbers"},
      {"rotation = '90'", "rotation"},
      {"scale = 0", "positive"},
      {"colour = [255, 0, 0]", "not a colour"},
      {"colour = '#12345'", "not a colour"},
      {"colour = '#gg0000'", "not a colour"},
      {R"(exclude = "old\tank.obj")", "backslash"},
      {"discipline = 7", "not text"},
      {"Path = 'b.obj'", "twice"},
  }));
  CHECK_THROWS_WITH(project("[[source]]\npath = 'a.obj'\n" + line), Contains("project.toml: line ") && Contains(cause));
}

TEST_CASE("a project needs sources, and a source a path") {
  CHECK_THROWS_WITH(project("units = 'mm'"), Contains("lists no sources"));
  CHECK_THROWS_WITH(project("path = 'a.obj'"), Contains("[[source]]"));
  CHECK_THROWS_WITH(project("\n[[source]]\nunits = 'mm'"), Contains("line 2: this source has no `path`"));
}

TEST_CASE("a source is scaled, turned about X, Y and Z in that order, and then moved") {
  const glm::dmat4 placement =
      project("source = 'a'\nscale = 2\nrotation = [90, 0, 90]\noffset = [10, 0, 0]")[0].adjustment.placement;
  CHECK(glm::distance(placement * glm::dvec4(1, 2, 3, 1), glm::dvec4(16, 2, 4, 1)) < 1e-12);
}

TEST_CASE("globs match whole paths in any letter case, and take in what is below") {
  CHECK(matchesPath("*.ifc", "a/b/Haus.IFC"));
  CHECK(matchesPath("**/KÜHL?.obj", "kühl1.obj"));
  CHECK(matchesPath("deck*", "deck 1/a.obj"));
  CHECK(matchesPath("a[1].obj", "a[1].obj"));
  CHECK_FALSE(matchesPath("*.ifc", "a.ifczip"));
  CHECK_FALSE(matchesPath("old", "a/old/b.obj"));
  CHECK(matchesPathOrName("old", "a/old/b.obj"));
  CHECK_FALSE(matchesPathOrName("old", "a/gold/older.obj"));
}

TEST_CASE("the sources of one site raise no warning, and a stray among them raises its own") {
  const unsigned seed = GENERATE(range(0U, 100U));
  CAPTURE(seed);
  std::mt19937 random(seed);
  const auto between = [&](double least, double most) { return std::uniform_real_distribution(least, most)(random); };
  const glm::dvec3 site(between(-1e6, 1e6), between(-1e6, 1e6), 0);
  std::vector<SourceReport> sources(3 + seed % 20);
  for (SourceReport& source : sources) {
    const glm::dvec3 corner = site + glm::dvec3(between(0, 60), between(0, 60), 0);
    source.bounds = {corner, corner + between(15, 60)};
  }
  Box& stray = sources[seed % sources.size()].bounds;
  const auto [move, scale, warning] = GENERATE(table<double, double, std::string>(
      {{0, 1, ""}, {0, 1000, "larger"}, {0, 0.001, "smaller"}, {5000, 1, "far from"}}));
  stray = {stray.min + move, stray.min + move + stray.size() * scale};
  warnOfOutliers(sources, 1e-6);
  for (const SourceReport& source : sources) {
    REQUIRE(source.log.warnings.size() == (&source.bounds == &stray && !warning.empty() ? 1 : 0));
    if (!source.log.warnings.empty()) CHECK_THAT(source.log.warnings[0], Contains(warning));
  }
}

TEST_CASE("a work folder keeps what the latest run of each job used, and clears nothing under a running one") {
  TemporaryFolder folder;
  const auto run = [&](WorkFolder::Job job, const std::string& name, bool finish = true) {
    WorkFolder work(folder.path(), {}, job);
    writeFileAtomically(work.keep(name), "");
    if (finish) work.finish();
  };
  const auto kept = [&] {
    std::vector<std::string> names = WorkFolder(folder.path(), {}, {}).keptNames();
    std::ranges::sort(names);
    return fmt::to_string(fmt::join(names, " "));
  };
  const auto foreign = folder.write("notes/todo.txt", "");
  run({1, 1}, "a");
  run({2, 2}, "b");
  run({1, 1}, "c", false);
  run({2, 2}, "d");
  CHECK(kept() == "a c d");
  {
    const WorkFolder running(folder.path(), {}, {3, 3});
    run({1, 4}, "e");
    CHECK(exists(running.scratch()));
    CHECK(kept() == "a c d e");
  }
  run({5, 2}, "f");
  CHECK(kept() == "e f");
  CHECK(exists(foreign));
}

TEST_CASE("a work folder that nobody named is removed by the last job to leave it") {
  TemporaryFolder folder;
  std::optional<WorkFolder> first(std::in_place, "", folder / "a.gway", WorkFolder::Job{});
  std::optional<WorkFolder> second(std::in_place, "", folder / "a.gway", WorkFolder::Job{});
  first->finish();
  first.reset();
  CHECK(exists(second->scratch()));
  second->finish();
  second.reset();
  CHECK(is_empty(folder.path()));
}

TEST_CASE("a job for one source unpacks no other, and finds it as the whole job does") {
  TemporaryFolder folder;
  const auto zip = [&](const std::string& name, const std::vector<std::pair<std::string, std::string>>& members) {
    writeZip(folder.write(name, ""), members);
  };
  zip("east/pumps.zip", {{"p1.obj", "1"}, {"p2.obj", "22"}, {"p.mtl", ""}});
  zip("west/pumps.zip", {{"p1.obj", "333"}});
  zip("west/steel.ifczip", {{"export.ifc", "4444"}});
  zip("other/valves.zip", {{"v.obj", "55555"}});
  folder.write("other/more/v.obj", "666666");
  const std::vector<std::filesystem::path> paths{
      folder / "east", folder / "west",
      folder.write("other/p.toml", "[[source]]\npath = ['valves.zip', 'more']\nname = 'V'\n")};
  const auto gather = [&](const TemporaryFolder& work, const std::set<std::string>& only) {
    return gatherSources(paths, "", only, work.path(), [](const auto&...) {}).sources;
  };

  const TemporaryFolder whole;
  const std::vector<Source> all = gather(whole, {});
  REQUIRE(all.size() == 6);
  for (const Source& source : all) {
    CAPTURE(source.name);
    const TemporaryFolder work;
    const std::vector<Source> some = gather(work, {source.name});
    const auto same = std::ranges::find(some, source.name, &Source::name);
    REQUIRE(same != some.end());
    CHECK(contentsOf(same->file) == contentsOf(source.file));
    for (const auto& entry : std::filesystem::recursive_directory_iterator(work.path())) {
      if (entry.is_regular_file() && entry.path().extension() != ".mtl")
        CHECK(entry.path().filename() == source.file.filename());
    }
  }
}

TEST_CASE("a merge makes a damaged spool again") {
  TemporaryFolder folder;
  packScene({{"a.obj", {{"a", boxMesh({{0, 0, 0}, {1, 1, 1}})}}}}, folder / "a.gway");
  packScene({{"b.obj", {{"b", boxMesh({{2, 0, 0}, {3, 1, 1}})}}}}, folder / "b.gway");
  MergeRequest request{.stores = {folder / "a.gway", folder / "b.gway"}, .output = folder / "clean.gway"};
  merge(request, [](const std::string&, const std::string&, std::uint64_t, std::uint64_t) {});

  request.output = folder / "out.gway";
  request.work = folder / "work";
  int damaged = 0;
  merge(request, [&](const std::string& stage, const std::string&, std::uint64_t, std::uint64_t) {
    if (stage != "sorting" || damaged > 0) return;
    for (const auto& entry : std::filesystem::recursive_directory_iterator(request.work)) {
      if (entry.path().filename() != "store-0" && entry.path().filename() != "store-1") continue;
      flipBit(entry.path(), 10);
      ++damaged;
    }
  });
  CHECK(damaged == 2);
  CHECK((contentsOf(folder / "out.gway") == contentsOf(folder / "clean.gway")));
}

TEST_CASE("the memory limit is the tightest of a process's control groups and those above them") {
  TemporaryFolder folder;
  folder.write("mount/slurm/memory.max", "3000\n");
  folder.write("mount/slurm/job 1/memory.max", "max\n");
  folder.write("mount/other/memory.max", "1000\n");
  folder.write("mount/memory/memory.limit_in_bytes", "2000\n");
  const auto limit = [&](const char* groups) {
    return controlGroupLimitBytes(folder.write("groups", groups), folder / "mount");
  };
  CHECK(limit("0::/slurm/job 1\n") == 3000);
  CHECK(limit("5:cpu,cpuacct:/other\n4:memory:/docker/unseen\n0::/slurm\n") == 2000);
  CHECK(limit("0::/\n") == UINT64_MAX);
}

TEST_CASE("a job that has passed its memory says so, even once it has let go") {
  const Limits limits{.memoryBytes = ownPeakMemoryBytes() + (32 << 20)};
  CHECK_FALSE(checkOwnPeak(limits));
  CHECK(std::string(limits.memoryBytes, 'x').find('y') == std::string::npos);
  CHECK_THAT(checkOwnPeak(limits).value_or(""), Contains("could not keep to --memory"));
}

TEST_CASE("too little disk space warns, and far too little refuses") {
  const TemporaryFolder folder;
  const std::uint64_t free = std::filesystem::space(folder.path()).available;
  CHECK_FALSE(checkDiskSpace({folder.path(), 1, folder / "a.gway", 1}));
  CHECK_THAT(checkDiskSpace({folder.path(), free / 4 * 3, folder / "a.gway", free / 4 * 3}).value_or(""),
             Contains("may need"));
  CHECK_THROWS_WITH(checkDiskSpace({folder.path(), 100 * free}), Contains("free space") && Contains("--work"));
}

}  // namespace
}  // namespace gangway
