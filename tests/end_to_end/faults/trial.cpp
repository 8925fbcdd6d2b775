#include "tests/end_to_end/faults/trial.h"

#include <catch2/catch.hpp>
#include <map>
#include <set>

#include "tests/support/scenes.h"

namespace gangway {

using namespace packing;

namespace {

namespace fs = std::filesystem;

constexpr const char* kCameras = R"({"frames": [{"eye": [4, -9, 6], "target": [4, 4, 1]}]})";

/// It differs from the sound store in each source, so that `diff` has to read them.
const std::string& earlierStore() {
  static const std::string kBytes = [] {
    const Mesh box = boxMesh({{0, 0, 0}, {1, 1, 1}});
    const TemporaryFolder folder;
    packScene({{"a.obj", {{"tank", box}}}, {"b.obj", {{"post", box}}}}, folder / "a.gway");
    return contentsOf(folder / "a.gway");
  }();
  return kBytes;
}

}  // namespace

const std::vector<CommandWords>& storeCommands() {
  static const std::vector<CommandWords> kCommands{
      {"verify", "model.gway"},
      {"info", "model.gway", "--json"},
      {"parts", "model.gway", "--json"},
      {"views", "model.gway"},
      {"diff", "earlier.gway", "model.gway", "--json"},
      {"export", "model.gway", "-o", "out/model.glb"},
      {"merge", "model.gway", "-o", "out/merged.gway"},
      {"render", "model.gway", "--path", "cameras.json", "--size", "48x48", "--error", "0", "--depth", "--out", "out"},
      {"bench", "model.gway", "--path", "cameras.json", "--size", "48x48", "--error", "0", "--wait", "--cull",
       "frustum", "--out", "out"},
      {"bench", "model.gway", "--path", "cameras.json", "--size", "48x48", "--wait", "--cull", "cells", "--out",
       "out"}};
  return kCommands;
}

const std::string& soundStore() {
  static const std::string kBytes = [] {
    const auto tanks = [](Sink& sink) {
      sink.addMesh(sink.addEntry({.name = "ground"}), terrainMesh(8, 12), glm::dmat4(1));
      sink.addMesh(sink.addEntry({.name = "tank"}), ballMesh({4, 4, 2}, 1.5, 24, {30, 160, 60}), glm::dmat4(1));
    };
    const auto posts = [](Sink& sink) {
      const ShapeId post = sink.addShape(pipeMesh({0, 0, 0}, {0, 0, 2}, 0.1, 24, 12, {200, 40, 30}));
      for (int i = 0; i < 32; ++i) {
        glm::dmat4 placement(1);
        placement[3].x = 0.25 * i;
        sink.placeShape(sink.addEntry({.name = "post", .properties = {{"Row", "A"}}}), post, placement, {});
      }
    };
    TemporaryFolder folder;
    REQUIRE(packFeeds({{"a.obj", tanks}, {"b.obj", posts}}, folder / "a.gway", {.clusterTriangles = 64}).subtrees > 0);
    REQUIRE(runGangway({"cells", folder / "a.gway", "--path", folder.write("cameras.json", kCameras), "--count=1",
                        "--texture=32", "--rays=10000"})
                .status == 0);
    return contentsOf(folder / "a.gway");
  }();
  return kBytes;
}

Trial::Trial(const std::string& store) {
  write("model.gway", store);
  write("earlier.gway", earlierStore());
  write("cameras.json", kCameras);
  fs::create_directory(path() / "out");
}

TrialResult Trial::run(const CommandWords& command, const CommandWords& prefix) const {
  CommandWords words{"env", "--chdir", path(), "-u", "DISPLAY", "-u", "WAYLAND_DISPLAY", "LC_ALL=C"};
  words.insert(words.end(), prefix.begin(), prefix.end());
  words.push_back(gangwayProgram());
  words.insert(words.end(), command.begin(), command.end());
  TrialResult result{runProgram(words)};
  if (command[0] != "bench" && command[0] != "merge" && command[0] != "pack") result.product = result.out;
  for (const fs::path& file : std::set<fs::path>(fs::directory_iterator(path() / "out"), {})) {
    if (fs::is_regular_file(file)) result.product += file.filename().string() + contentsOf(file);
  }
  return result;
}

const std::string& soundProduct(const CommandWords& command) {
  static std::map<CommandWords, std::string> products;
  if (!products.contains(command)) {
    const TrialResult result = Trial().run(command);
    INFO(result.err);
    REQUIRE(result.status == 0);
    products[command] = result.product;
  }
  return products[command];
}

}  // namespace gangway
