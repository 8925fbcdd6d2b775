#include <algorithm>
#include <catch2/catch.hpp>
#include <nlohmann/json.hpp>
#include <sstream>

#include "formats/store/cell.h"
#include "formats/store/store.h"
#include "tests/end_to_end/released/sample.h"
#include "tests/support/process.h"
#include "tests/support/temporary_folder.h"

namespace gangway {
namespace {

namespace fs = std::filesystem;
using nlohmann::json;

/// A later format gets its sample when it is released.
constexpr std::uint64_t kLastReleasedFormat = 1;

fs::path eachReleasedStore() {
  return releasedFolder(GENERATE(range(std::uint64_t{1}, kLastReleasedFormat + 1))) / "sample.gway";
}

json linesOf(const std::string& text) {
  json lines = json::array();
  std::istringstream in(text);
  for (std::string line; std::getline(in, line);) lines.push_back(json::parse(line));
  return lines;
}

json printed(const std::vector<std::string>& command) {
  const Outcome outcome = runGangway(command);
  INFO(outcome.err);
  REQUIRE(outcome.status == 0);
  return linesOf(outcome.out);
}

void addLeafPoints(const Store& store, const NodesLink& link, std::vector<glm::dvec3>& points) {
  for (const Node& node : store.readNodes(link)) {
    if (node.children) {
      addLeafPoints(store, *node.children, points);
      continue;
    }
    for (const Vertex& vertex : node.geometry.vertices)
      points.push_back(node.geometry.origin + glm::dvec3(vertex.position));
  }
}

TEST_CASE("a released store is sound at every level, and its leaves are the sample's") {
  const fs::path path = eachReleasedStore();
  CHECK(runGangway({"verify", path, "--deep"}).status == 0);
  const Store store(path);
  std::vector<glm::dvec3> points;
  addLeafPoints(store, store.manifest().root.value(), points);
  for (const ScenePart& part : sampleParts()) {
    CAPTURE(part.name);
    CHECK(std::ranges::all_of(part.mesh.indices, [&](std::uint32_t corner) {
      return std::ranges::any_of(points, [&](const glm::dvec3& point) {
        return glm::distance(point, part.mesh.positions[corner]) <= store.manifest().toleranceMetres;
      });
    }));
  }
}

TEST_CASE("all that a release printed of its store is still printed") {
  const fs::path store = eachReleasedStore();
  const std::string command = GENERATE("info", "parts", "views");
  const json before = linesOf(contentsOf(store.parent_path() / (command + ".jsonl")));
  const json now = printed({command, store, "--json"});
  REQUIRE_FALSE(before.empty());
  CHECK(now.size() == before.size());
  for (const json& change : json::diff(before, now)) {
    CAPTURE(change);
    CHECK(change["op"] == "add");
  }
}

TEST_CASE("a released store is merged, and takes new cells, as one of today's format") {
  const fs::path released = eachReleasedStore();
  const TemporaryFolder folder;
  packScene({{"more.obj", {{"box", boxMesh({{50, 0, 0}, {51, 1, 1}})}}}}, folder / "more.gway");
  REQUIRE(runGangway({"merge", released, folder / "more.gway", "-o", folder / "merged.gway"}).status == 0);
  fs::copy_file(released, folder / "copy.gway");
  REQUIRE(runGangway({"cells", folder / "copy.gway", "--path", released.parent_path() / "cameras.json", "--texture=32",
                      "--rays=20000"})
              .status == 0);
  for (const char* name : {"merged.gway", "copy.gway"}) {
    CAPTURE(name);
    CHECK(Store(folder / name).formatVersion() == kFormatVersion);
    CHECK(runGangway({"verify", folder / name, "--deep"}).status == 0);
  }
  CHECK(Store(folder / "copy.gway").geometryHash() == Store(released).geometryHash());
  CHECK(Store(folder / "merged.gway").manifest().parts() == Store(released).manifest().parts() + 1);
}

TEST_CASE("a released store's cells are still drawn") {
  const fs::path path = eachReleasedStore();
  const Store store(path);
  REQUIRE(hasFreshCells(store));
  for (const CellRecord& cell : readCellIndex(store)) {
    CHECK(readFarField(store, cell).triangles() > 0);
    CHECK_FALSE(readOccluders(store, cell).empty());
    CHECK_FALSE(readNearGeometry(store, cell.fine).empty());
  }
  const json figures = printed({"bench", path, "--path", path.parent_path() / "cameras.json", "--cull", "cells",
                                "--size", "64x64", "--wait", "--json"})[0];
  CHECK(figures["cell_frames"] == 2);
}

TEST_CASE("a released views file is read whole, and each view is drawn") {
  const fs::path store = eachReleasedStore();
  CHECK(readViews(viewsFileOf(store)) == sampleViews());
  for (const SavedView& view : sampleViews().views) {
    const TemporaryFolder out;
    CHECK(printed({"render", store, "--view", view.name, "--size", "64x64", "--out", out.path(),
                   "--json"})[0]["triangles"] > 0);
  }
}

}  // namespace
}  // namespace gangway
