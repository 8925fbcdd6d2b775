#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <catch2/catch.hpp>
#include <future>

#include "formats/documents/saved_view.h"
#include "tests/end_to_end/views/project.h"

namespace gangway {
namespace {

namespace fs = std::filesystem;
using Catch::Matchers::Contains;

SavedView viewOf(const std::string& name, const std::string& note = "") {
  return {.name = name, .note = note, .camera = {{0, -9, 0}, {0, 0, 0}}};
}

TEST_CASE("deleting and replacing views and sets is undone from the command line, a step at a time") {
  Project project;
  project.pack({{"a.obj", cubeObj("wall", 0)}});
  const auto change = [&](const std::function<void(ViewsFile&)>& edit) { return updateViews(project.views(), edit); };
  const ViewsFile first = change([](ViewsFile& file) {
    file.views = {viewOf("a", "one"), viewOf("b"), viewOf("c")};
    file.put(SavedSet{"steam", Query{"steam"}});
  });
  CHECK(Json::parse(contentsOf(project.views()))["version"] == 1);
  CHECK(project.run("views", {"--undo"}).status == 1);
  change([](ViewsFile& file) { file.views[2].name = "d"; });
  CHECK(change([](ViewsFile& file) { file.views[2].name = "c"; }) == first);

  const ViewsFile second = change([](ViewsFile& file) { file.put(viewOf("a", "two")); });
  change([](ViewsFile& file) { file = {{viewOf("c")}}; });
  CHECK(Json::parse(contentsOf(project.views()))["version"] == 2);
  CHECK(project.lines("views", {"--history"}).size() == 4);

  CHECK_THAT(project.run("views", {"--undo"}).out, Contains("'a' and 2 more"));
  CHECK(readViews(project.views()) == second);
  CHECK(project.run("views", {"--undo"}).status == 0);
  CHECK(readViews(project.views()).views == first.views);
  CHECK(project.run("views", {"--undo"}).status == 1);

  // What undoing put aside is not lost either.
  CHECK(project.run("views", {"--bring-back", "a"}).status == 0);
  CHECK(readViews(project.views()).views == second.views);
  CHECK_THAT(project.run("views", {"--bring-back", "z"}).err, Contains("no earlier view or set named 'z'"));
}

TEST_CASE("the history keeps the last hundred steps") {
  const TemporaryFolder folder;
  ViewsFile views;
  for (int i = 0; i <= 102; ++i)
    views = updateViews(folder / "v.json", [&](ViewsFile& file) { file.put(viewOf("a", std::to_string(i))); });
  REQUIRE(views.history.size() == 100);
  CHECK(std::get<SavedView>(views.history.front().what).note == "2");
}

TEST_CASE("a save waits for a lock on a file that every user may open for writing") {
  const TemporaryFolder folder;
  const auto save = [&](const std::string& name) {
    return updateViews(folder / "v.json", [&](ViewsFile& file) { file.put(viewOf(name)); });
  };
  save("first");
  CHECK(fs::status(folder / ".v.json.lock").permissions() == fs::perms(0666));
  const int lock = ::open((folder / ".v.json.lock").c_str(), O_RDWR | O_CLOEXEC);
  REQUIRE(::flock(lock, LOCK_EX) == 0);
  std::vector<std::future<ViewsFile>> saves(8);
  for (std::size_t i = 0; i < saves.size(); ++i) saves[i] = std::async(std::launch::async, save, std::to_string(i));
  CHECK(saves[0].wait_for(std::chrono::milliseconds(200)) == std::future_status::timeout);
  ::close(lock);
  for (auto& each : saves) each.get();
  CHECK(readViews(folder / "v.json").views.size() == 9);
}

TEST_CASE("views and render overwrite neither what they read, nor a store or a model") {
  Project project;
  project.pack({{"a.obj", cubeObj("wall", 0)}}, "other.gway");
  project.pack({{"a.obj", cubeObj("wall", 0)}});
  project.writeView(Json::object());
  const fs::path bcf = project / "review.zip";
  for (int times = 0; times < 2; ++times) REQUIRE(project.run("views", {"--export-bcf", bcf}).status == 0);
  const auto refused = [&](const fs::path& file, const std::string& command, const Words& flags) {
    const std::string before = contentsOf(file);
    const Outcome outcome = project.run(command, flags);
    CAPTURE(file, outcome.err);
    CHECK((outcome.status == 1 && contentsOf(file) == before));
    CHECK_THAT(outcome.err, Contains(file.filename()));
  };
  for (const fs::path& file : {project.store(), project / "other.gway", project / "exports/a.obj"}) {
    refused(file, "views", {"--export-bcf", file});
    refused(file, "views", {"--import-bcf", bcf, "--views", file});
  }
  refused(project.views(), "views", {"--export-bcf", project.views()});
  refused(bcf, "views", {"--import-bcf", bcf, "--views", bcf});
  const fs::path camera = project.write("frame-0000.png", kCameraJson);
  refused(camera, "render", {"--path", camera, "--out", project.path()});
}

}  // namespace
}  // namespace gangway
