#include <catch2/catch.hpp>
#include <random>

#include "formats/store/node_codec.h"
#include "formats/store/store.h"
#include "libpack/spooling/surface_pool.h"
#include "tests/support/scenes.h"
#include "tests/support/temporary_folder.h"

using namespace gangway;
using namespace gangway::packing;

namespace {

/// Gives the triangles of `mesh` as one part, a few at a time and with no shared corners, as an STL reader does.
SourceFeed feedOf(const Mesh& mesh, bool shuffled) {
  return {"a.stl", [&mesh, shuffled](Sink& sink) {
            std::vector<std::size_t> order(mesh.indices.size() / 3);
            std::iota(order.begin(), order.end(), 0);
            std::mt19937 random(3);
            if (shuffled) std::ranges::shuffle(order, random);
            const EntryId part = sink.addEntry({.name = "all"});
            Mesh batch;
            for (const std::size_t& triangle : order) {
              const bool turned = shuffled && random() % 2 == 0;
              for (std::size_t k = 0; k < 3; ++k) {
                batch.indices.push_back(static_cast<std::uint32_t>(batch.positions.size()));
                batch.positions.push_back(mesh.positions[mesh.indices[3 * triangle + (turned ? 2 - k : k)]]);
              }
              if (batch.indices.size() >= 60000 || &triangle == &order.back())
                sink.addMesh(part, std::exchange(batch, {}), glm::dmat4(1));
            }
          }};
}

struct Leaves {
  std::size_t triangles = 0;
  std::size_t solidTriangles = 0;
  std::vector<glm::dvec3> cutPoints;
};

void addLeaves(const Store& store, const NodesLink& link, Leaves& leaves) {
  std::vector<GridNode> nodes;
  store.decode(store.extentOf(link.key), ChunkType::kNodes,
               [&](const Bytes& payload) { nodes = decodeGridNodes(payload, store.grid()); });
  for (const GridNode& node : nodes) {
    if (node.children) {
      addLeaves(store, *node.children, leaves);
      continue;
    }
    leaves.triangles += node.mesh.triangles.size();
    if (!node.solidBounds.empty()) leaves.solidTriangles += node.mesh.triangles.size();
    for (std::size_t i = 0; i < node.mesh.cut.size(); ++i) {
      if (node.mesh.cut[i] != 0) leaves.cutPoints.push_back(store.grid().metresOf(node.mesh.points[i]));
    }
  }
}

Leaves leavesOf(const std::filesystem::path& path) {
  const Store store(path);
  Leaves leaves;
  addLeaves(store, store.manifest().root.value_or(NodesLink{}), leaves);
  return leaves;
}

}  // namespace

TEST_CASE("a large part packs alike in any order of its triangles", "[large]") {
  Mesh balls;
  for (int i = 0; i < 120; ++i) append(balls, ballMesh({3 * (i % 12), 3 * (i / 12), 0}, 1 + 0.001 * i, 64));
  REQUIRE(balls.indices.size() / 3 > kPortionTriangles * 3 / 2);
  TemporaryFolder folder;
  const BuildReport ordered = packFeeds({feedOf(balls, false)}, folder / "a.gway");
  const BuildReport shuffled = packFeeds({feedOf(balls, true)}, folder / "b.gway");
  CHECK(shuffled.storedTriangles < ordered.storedTriangles * 11 / 10);
  CHECK(shuffled.storeBytes < ordered.storeBytes * 3 / 2);
  const Leaves leaves = leavesOf(folder / "b.gway");
  CHECK(leaves.triangles == leavesOf(folder / "a.gway").triangles);
  CHECK(leaves.solidTriangles == leaves.triangles);
}

TEST_CASE("a large sheet loses no triangle, and its own rim is not taken for a cut", "[large]") {
  constexpr int kCells = 460;
  const Mesh sheet = terrainMesh(40, kCells);
  TemporaryFolder folder;
  packFeeds({feedOf(sheet, GENERATE(false, true))}, folder / "a.gway");
  const Leaves leaves = leavesOf(folder / "a.gway");
  CHECK(leaves.triangles == 2 * kCells * kCells);
  const auto onRim = [](const glm::dvec3& at) {
    return std::min(at.x, at.y) < 1e-3 || std::max(at.x, at.y) > 40 - 1e-3;
  };
  // Only where the borders of leaves meet it.
  CHECK(std::ranges::count_if(leaves.cutPoints, onRim) < kCells / 2);
}
