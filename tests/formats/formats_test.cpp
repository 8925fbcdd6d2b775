#include <catch2/catch.hpp>
#include <random>

#include "formats/store/node_codec.h"
#include "formats/store/part_pattern.h"
#include "libquery/verify/verify.h"
#include "tests/support/damage.h"
#include "tests/support/scenes.h"
#include "tests/support/temporary_folder.h"

using namespace gangway;
using namespace gangway::query;
using Catch::Contains;

namespace {

GridMesh randomMesh(std::mt19937& random, const GridPoint& origin) {
  GridMesh mesh;
  const std::uint32_t span = 1U << (1 + random() % 23);
  const auto offset = [&] { return static_cast<std::int64_t>(random() % span); };
  mesh.points.resize(3 + random() % 400);
  for (GridPoint& point : mesh.points) point = origin + GridPoint{offset(), offset(), offset()};
  mesh.paints = {{1, 7, {10, 20, 30}}, {1, 7, {10, 20, 31}, 200}, {2, 8, {1, 2, 3, 4}}};
  const auto normal = [&] { return packNormal({random() % 3 - 1.0F, random() % 5 - 2.0F, 0.5F}); };
  const auto count = static_cast<std::uint32_t>(mesh.points.size());
  for (std::uint32_t left = 1 + random() % 900; left > 0; --left) {
    const std::uint32_t first = random() % count;
    const auto third = static_cast<std::uint32_t>((first + 2 + random() % (count - 2)) % count);
    mesh.triangles.push_back({{first, (first + 1) % count, third},
                              {normal(), normal(), normal()},
                              static_cast<std::uint16_t>(left / 40 % 3)});
    if (left == 1 || random() % 300 == 0)
      mesh.groups.push_back({static_cast<std::uint32_t>(mesh.triangles.size()), SurfaceKind::kSolid});
  }
  return mesh;
}

SealedNodes sealed(const GridMesh& mesh) {
  NodeHeader header{.sources = {7, 8}};
  for (const GridPoint& point : mesh.points) header.bounds.add(point);
  return sealNodes(std::array{encodeNode(header, mesh)});
}

/// True if the decoded triangle is `wanted`, starting at any corner.
bool sameTriangle(const Geometry& geometry, const Meshlet& meshlet, const MeshletTriangle& decoded,
                  const GridMesh& mesh, const GridMesh::Triangle& wanted, const Grid& grid) {
  for (std::size_t turn = 0; turn < 3; ++turn) {
    bool same = true;
    for (std::size_t k = 0; k < 3; ++k) {
      const Vertex& vertex = geometry.vertices[meshlet.firstVertex + decoded[(k + turn) % 3]];
      same = same && geometry.origin + glm::dvec3(vertex.position) == grid.metresOf(mesh.points[wanted.points[k]]) &&
             vertex.normal == wanted.normals[k] && geometry.paints[vertex.paint] == mesh.paints[wanted.paint];
    }
    if (same) return true;
  }
  return false;
}

bool isSound(const std::filesystem::path& path) {
  try {
    return verify(Store(path), VerifyDepth::kBytes).faults.empty();
  } catch (const FileError&) {
    return false;
  }
}

}  // namespace

TEST_CASE("the grid moves no point by more than the tolerance, however far away", "[formats]") {
  const double tolerance = GENERATE(1e-6, 1e-4, 0.003, 1.0);
  const Grid grid(tolerance);
  std::mt19937 random(1);
  std::uniform_real_distribution<double> metres(-7e6, 7e6);
  double worst = 0;
  for (int i = 0; i < 2000; ++i) {
    const glm::dvec3 point{metres(random), metres(random), metres(random)};
    worst = std::max(worst, glm::distance(grid.metresOf(grid.snap(point)), point));
  }
  CHECK(worst <= tolerance);
  CHECK(worst > tolerance / 4);
}

TEST_CASE("a packed normal is within a degree, and the axes are exact", "[formats]") {
  std::mt19937 random(2);
  std::normal_distribution<float> any;
  float leastCosine = 1;
  for (int i = 0; i < 5000; ++i) {
    const glm::vec3 normal = glm::normalize(glm::vec3{any(random), any(random), any(random)});
    leastCosine = std::min(leastCosine, glm::dot(normal, unpackNormal(packNormal(normal))));
  }
  CHECK(leastCosine > 0.99984F);
  for (int axis = 0; axis < 6; ++axis) {
    const glm::vec3 normal = glm::mat3(axis < 3 ? 1 : -1)[axis % 3];
    CHECK(unpackNormal(packNormal(normal)) == normal);
  }
}

TEST_CASE("a node decodes to the very triangles that were encoded", "[formats]") {
  const unsigned seed = GENERATE(range(0U, 40U));
  CAPTURE(seed);
  std::mt19937 random(seed);
  const Grid grid(1e-4);
  const GridMesh mesh = randomMesh(random, grid.snap({-6712000.0, 512000.0, 40.0 * seed}));
  const auto [chunk, link] = sealed(mesh);
  const Geometry geometry = decodeNodes(openChunk(chunk, ChunkType::kNodes), link, grid).at(0).geometry;

  REQUIRE(geometry.triangles.size() == mesh.triangles.size());
  std::size_t same = 0;
  for (const Meshlet& meshlet : geometry.meshlets) {
    for (std::uint32_t t = meshlet.firstTriangle; t < meshlet.firstTriangle + meshlet.triangleCount; ++t) {
      same += sameTriangle(geometry, meshlet, geometry.triangles[t], mesh, mesh.triangles[t], grid) ? 1 : 0;
    }
  }
  CHECK(same == mesh.triangles.size());
}

TEST_CASE("a payload that passed its checksum wrongly is refused, or decodes within range", "[formats]") {
  std::mt19937 random(3);
  const auto [chunk, link] = sealed(randomMesh(random, {0, 0, 0}));
  const Bytes whole = openChunk(chunk, ChunkType::kNodes);
  std::size_t refused = 0;
  std::size_t outOfRange = 0;
  for (int trial = 0; trial < 1500; ++trial) {
    Bytes payload = whole;
    payload[random() % payload.size()] = static_cast<std::byte>(random());
    if (trial % 10 == 0) payload.resize(random() % payload.size());
    try {
      const Geometry geometry = decodeNodes(payload, link, Grid(1e-4)).at(0).geometry;
      for (const Vertex& vertex : geometry.vertices) outOfRange += vertex.paint >= geometry.paints.size() ? 1 : 0;
      for (const Meshlet& meshlet : geometry.meshlets) {
        outOfRange += std::ranges::max(geometry.triangles.at(meshlet.firstTriangle)) >= meshlet.vertexCount ? 1 : 0;
      }
    } catch (const MalformedData&) {
      ++refused;
    }
  }
  CHECK(refused >= 150);
  CHECK(outOfRange == 0);
}

TEST_CASE("every flipped bit and every truncation of a store is found", "[formats]") {
  TemporaryFolder folder;
  const std::filesystem::path path = folder / "a.gway";
  packScene({{"a.obj", {{"ball", ballMesh({0, 0, 0}, 1, 12)}, {"box", boxMesh({{2, 2, 2}, {3, 3, 3}})}}}}, path,
            {.clusterTriangles = 64});
  REQUIRE(isSound(path));
  const std::string whole = contentsOf(path);
  std::vector<std::size_t> missed;
  for (std::size_t offset = 0; offset < whole.size(); ++offset) {
    flipBit(path, offset);
    if (isSound(path)) missed.push_back(offset);
    flipBit(path, offset);
    if (offset % 7 == 0 && isSound(folder.write("cut.gway", whole.substr(0, offset)))) missed.push_back(offset);
  }
  CHECK(missed.empty());
  CHECK_THROWS_WITH(Store(folder.write("cut.gway", whole.substr(0, whole.size() - 1))),
                    Contains("cut.gway") && Contains("cut short"));
  CHECK_THROWS_WITH(Store(folder.write("long.gway", whole + "x")), Contains("stray bytes"));
  CHECK_THROWS_WITH(Store(folder.write("text.gway", "hello")), Contains("not a gangway store"));
}

TEST_CASE("a store of a later format version is refused by name", "[formats]") {
  TemporaryFolder folder;
  StoreHeader header{.version = kFormatVersion + 1};
  header.checksum = header.hash();
  const std::string bytes(reinterpret_cast<const char*>(&header), sizeof header);
  CHECK_THROWS_WITH(Store(folder.write("new.gway", bytes)),
                    Contains("format version " + std::to_string(kFormatVersion + 1)) && Contains("newer gangway"));
}

TEST_CASE("a GLOB matches whole names, paths and properties in any case", "[formats]") {
  const Part part{.name = "P-101 [A]",
                  .path = "area 1/piping.rvm/Zone\\/North/P-101 [A]",
                  .source = "area 1/piping.rvm",
                  .ancestors = {"Zone/North"},
                  .properties = {{"Service", "Steam"}}};
  for (const char* text : {"p-101*", "P-101 [A]", "*/P-10? *", "AREA 1", "area 1/piping.rvm", "zone/north", "*north",
                           "service=st*", "*"}) {
    CAPTURE(text);
    CHECK(PartPattern(text).matches(part));
  }
  for (const char* text : {"P-101", "101*", "area", "service=water", "steam", "north", ""}) {
    CAPTURE(text);
    CHECK_FALSE(PartPattern(text).matches(part));
  }
}

TEST_CASE("the nodes are reached without the directory, and the coarsest come first", "[formats]") {
  TemporaryFolder folder;
  packScene(yardScene(1), folder / "a.gway", {.clusterTriangles = 256});
  const std::vector<ChunkExtent> extents = Store(folder / "a.gway").extents();
  // The directory's one page lies before the manifest.
  flipBit(folder / "a.gway", extents[extents.size() - 2].offsetBytes + 9);
  const Store store(folder / "a.gway");
  const NodesLink root = store.manifest().root.value_or(NodesLink{});
  CHECK_THROWS_AS(store.extentOf(root.key), FileError);
  CHECK(root.place.offsetBytes == sizeof(StoreHeader));
  std::vector<NodesLink> open{root};
  std::uint64_t nodes = 0;
  for (std::size_t next = 0; next < open.size(); ++next) {
    for (const Node& node : store.readNodes(open[next])) {
      ++nodes;
      if (node.children) open.push_back(*node.children);
    }
  }
  CHECK(nodes >= store.manifest().nodes);
}
