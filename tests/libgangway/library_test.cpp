#include <fmt/format.h>

#include <catch2/catch.hpp>
#include <glm/gtc/quaternion.hpp>
#include <set>
#include <thread>

#include "formats/documents/camera_file.h"
#include "gangway/gangway.h"
#include "libbase/file.h"
#include "libbase/geometry/camera.h"
#include "tests/support/damage.h"
#include "tests/support/leaves.h"
#include "tests/support/scenes.h"
#include "tests/support/temporary_folder.h"

namespace gangway {

using namespace packing;

namespace {

using Catch::Contains;
using Catch::WithinAbs;

constexpr std::uint64_t kAmpleBytes = 1 << 30;
const glm::dvec3 kCorner(500000, 6700000, 20);

/// The yard, far from the origin, with turned copies of one shape that the packer shares.
Scene sceneWithCopies() {
  Scene scene = yardScene(1, kCorner);
  SceneSource& copies = scene.emplace_back(SceneSource{"zz-copies"});
  for (int i = 0; i < 24; ++i) {
    Mesh mesh = ballMesh({0, 0, 0}, 0.3, 24, {200, 10, 10});
    append(mesh, pipeMesh({0, 0, 0}, {0.5, 0.1, 0.2}, 0.1, 24, 4, {200, 10, 10}));
    const glm::dquat turn = glm::angleAxis(0.4 * i, glm::normalize(glm::dvec3(1, 2, 3)));
    for (glm::dvec3& position : mesh.positions) position = turn * position + kCorner + glm::dvec3(i, -3, 1);
    copies.parts.push_back({fmt::format("Valve {}", i), mesh});
  }
  return scene;
}

struct PackedYard {
  PackedYard() { report = packScene(sceneWithCopies(), path, {.clusterTriangles = 128}); }

  TemporaryFolder folder;
  std::filesystem::path path = folder / "yard.gway";
  BuildReport report;
};

const PackedYard& packedYard() {
  static const PackedYard kYard;
  return kYard;
}

v1::View viewOf(const v1::Store& store, double errorPixels) {
  return {.camera = v1::framing(store.bounds().value_or(v1::Box{})), .errorPixels = errorPixels};
}

v1::View viewFrom(const glm::dvec3& eye, const glm::dvec3& target) {
  return {{{eye.x, eye.y, eye.z}, {target.x, target.y, target.z}}};
}

std::size_t trianglesOf(const v1::Pager& pager) {
  std::size_t triangles = 0;
  for (const v1::Node& node : pager.nodes()) triangles += node.triangleCount();
  return triangles;
}

std::set<std::uint64_t> idsOf(const v1::Pager& pager) {
  std::set<std::uint64_t> ids;
  for (const v1::Node& node : pager.nodes()) ids.insert(node.id());
  return ids;
}

glm::dvec3 vectorOf(const auto& numbers) { return {numbers[0], numbers[1], numbers[2]}; }

TEST_CASE("the public store gives the facts and the parts that were packed") {
  const Store own(packedYard().path);
  const v1::Store store(packedYard().path);
  CHECK(store.sizeBytes() == std::filesystem::file_size(packedYard().path));
  CHECK(store.toleranceMetres() == 1e-4);
  CHECK(store.partCount() == packedYard().report.parts);
  CHECK(store.triangleCount() == packedYard().report.sourceTriangles);
  CHECK(vectorOf(store.bounds().value_or(v1::Box{}).max) == own.manifest().bounds.max);
  CHECK(store.omissions().empty());
  CHECK(store.sources().back().name == "zz-copies");
  CHECK(store.sources().back().parts == 24);
  CHECK(v1::storeFormatVersion() == kFormatVersion);

  std::vector<v1::Part> parts;
  store.forEachPart([&](const v1::Part& part) { parts.push_back(part); });
  CHECK(parts.size() == store.partCount());
  std::size_t index = 0;
  own.forEachPart([&](const Part& part) {
    const v1::Part& given = parts.at(index++);
    CHECK(std::tie(given.id, given.name, given.path, given.source, given.triangles, given.properties) ==
          std::tie(part.id, part.name, part.path, part.source, part.triangles, part.properties));
    CHECK(vectorOf(given.bounds.value_or(v1::Box{}).min) == part.bounds.min);
  });
  CHECK(parts.back().colour == v1::Colour{200, 10, 10, 255});

  std::vector<std::string> found;
  store.forEachPart("valve 2?", [&](const v1::Part& part) { found.push_back(part.name); });
  CHECK(found == std::vector<std::string>{"Valve 20", "Valve 21", "Valve 22", "Valve 23"});
  CHECK_THROWS_AS(store.forEachPart([](const v1::Part&) { throw std::out_of_range("enough"); }), std::out_of_range);
}

TEST_CASE("at error 0, the public meshes are each part's own triangles, where they were") {
  // The packer bakes the first copies, and shares the rest.
  REQUIRE(packedYard().report.subtrees > 1);
  const v1::Store store(packedYard().path);
  v1::Pager pager(store, kAmpleBytes);
  const v1::Quality quality = pager.load(viewOf(store, 0));
  CHECK((quality.errorPixels == 0 && !quality.loading && !quality.starved && !quality.damaged));
  CHECK(idsOf(pager).size() == pager.nodes().size());

  struct Sum {
    std::size_t triangles = 0;
    glm::dvec3 corners{0};
    std::set<v1::Colour> colours;
  };
  std::map<PartId, Sum> given;
  std::size_t astray = 0;
  for (const v1::Node& node : pager.nodes()) {
    const v1::Mesh mesh = node.mesh();
    const Box bounds = Box{vectorOf(node.bounds().min), vectorOf(node.bounds().max)}.grown(1e-5);
    for (const std::array<std::uint32_t, 3>& triangle : mesh.triangles) {
      const auto corner = [&](int i) { return vectorOf(mesh.origin) + vectorOf(mesh.positions.at(triangle[i])); };
      const glm::dvec3 front = glm::cross(corner(1) - corner(0), corner(2) - corner(0));
      Sum& sum = given[mesh.parts.at(triangle[0])];
      ++sum.triangles;
      for (int i = 0; i < 3; ++i) {
        const glm::dvec3 normal = vectorOf(mesh.normals.at(triangle[i]));
        if (!bounds.contains(corner(i)) || glm::dot(normal, front) < 0 || std::abs(glm::length(normal) - 1) > 1e-5)
          ++astray;
        sum.corners += corner(i) - kCorner;
        sum.colours.insert(mesh.colours.at(triangle[i]));
      }
    }
  }
  CHECK(astray == 0);

  std::map<PartId, Sum> stored;
  for (const LeafTriangle& triangle : leafTriangles(Store(packedYard().path), 1e-7)) {
    Sum& sum = stored[triangle.part];
    ++sum.triangles;
    for (const std::array<double, 3>& corner : triangle.corners) sum.corners += vectorOf(corner) - kCorner;
    sum.colours.insert(std::bit_cast<v1::Colour>(triangle.colour));
  }
  CHECK(given.size() == store.partCount());
  for (const auto& [part, sum] : stored) {
    CHECK(given[part].triangles == sum.triangles);
    CHECK(given[part].colours == sum.colours);
    CHECK_THAT(glm::distance(given[part].corners, sum.corners) / sum.triangles, WithinAbs(0, 1e-5));
  }
}

TEST_CASE("the public pager meets the error, and gives less for a larger one or a narrower view") {
  const v1::Store store(packedYard().path);
  v1::Pager pager(store, kAmpleBytes);
  std::size_t finer = store.triangleCount() + 1;
  for (const double errorPixels : {0.0, 1.0, 30.0}) {
    const v1::View view = viewOf(store, errorPixels);
    CHECK(pager.load(view).errorPixels <= errorPixels);
    const double focalPixels = 512 / std::tan(glm::radians(30.0));
    for (const v1::Node& node : pager.nodes()) {
      const double distance =
          Box{vectorOf(node.bounds().min), vectorOf(node.bounds().max)}.distanceTo(vectorOf(view.camera.eye));
      CHECK(node.errorMetres() * focalPixels / distance <= errorPixels);
    }
    CHECK(trianglesOf(pager) < finer);
    finer = trianglesOf(pager);
  }
  pager.load(viewFrom(kCorner - 10.0, kCorner - 20.0));
  CHECK(pager.nodes().empty());
}

TEST_CASE("updates come to the very nodes that a load gives") {
  const v1::Store store(packedYard().path);
  const v1::View view = viewFrom(kCorner + 2.0, kCorner + glm::dvec3(10, 10, 1));
  v1::Pager waiting(store, kAmpleBytes);
  waiting.load(view);
  v1::Pager polled(store, kAmpleBytes);
  CHECK(polled.update(view).loading);
  CHECK(polled.nodes().size() == 1);
  while (polled.update(view).loading) std::this_thread::yield();
  CHECK(idsOf(polled) == idsOf(waiting));
}

TEST_CASE("the public pager keeps to its budget along a walk, and says when that is too small") {
  const v1::Store store(packedYard().path);
  v1::Pager ample(store, kAmpleBytes);
  const std::uint64_t rootBytes = ample.usedBytes();
  ample.load(viewOf(store, 0));
  const std::uint64_t budgetBytes = rootBytes + (ample.usedBytes() - rootBytes) / GENERATE(3, 10, 1000);
  const bool holdsCopies = GENERATE(false, true);

  v1::Pager pager(store, budgetBytes);
  std::vector<v1::Node> copies;
  for (int step = 0; step < 40; ++step) {
    const glm::dvec3 eye = kCorner + glm::dvec3(step / 2.0, 5, 2);
    const v1::Quality quality = pager.load(viewFrom(eye, eye + glm::dvec3(std::cos(step), std::sin(step), -0.2)));
    CHECK((!quality.loading && !quality.damaged && quality.starved == (quality.errorPixels > 1)));
    if (holdsCopies) copies.insert(copies.end(), pager.nodes().begin(), pager.nodes().end());
  }
  CHECK(pager.load(viewOf(store, 0)).starved);
  CHECK(trianglesOf(pager) > 0);
  CHECK(pager.peakBytes() <= budgetBytes);
}

TEST_CASE("a public node outlives its pager, its store and its file") {
  const TemporaryFolder folder;
  std::filesystem::copy_file(packedYard().path, folder / "copy.gway");
  const v1::Node node = [&] {
    const v1::View view = viewOf(v1::Store(folder / "copy.gway"), 0);
    v1::Pager pager(v1::Store(folder / "copy.gway"), kAmpleBytes);
    std::filesystem::remove(folder / "copy.gway");
    pager.load(view);
    return pager.nodes().back();
  }();
  CHECK(node.errorMetres() == 0);
  CHECK(node.mesh().triangles.size() == node.triangleCount());
}

TEST_CASE("what could not be read is reported while that lasts, and is loaded once it can be") {
  const std::string bytes = contentsOf(packedYard().path);
  TemporaryFolder folder;
  const v1::Store store(folder.write("yard.gway", bytes));
  v1::Pager pager(store, kAmpleBytes);
  // As while it is copied onto itself.
  const File file = File::create(folder / "yard.gway");
  CHECK(pager.load(viewOf(store, 0)).damaged);
  REQUIRE(pager.damage().size() == 1);
  CHECK_THAT(pager.damage()[0], Contains("yard.gway: it ends before byte"));

  file.write(0, std::as_bytes(std::span(bytes)));
  const v1::Quality quality = pager.load(viewOf(store, 0));
  CHECK((!quality.damaged && quality.errorPixels == 0));
  CHECK(pager.damage().empty());
}

TEST_CASE("the public interface reports damage and bad files") {
  TemporaryFolder folder;
  CHECK_THROWS_AS(v1::Store(folder / "none.gway"), v1::Error);
  CHECK_THROWS_WITH(v1::Store(folder.write("text.gway", "text")), Contains("text.gway: "));
  CHECK_THROWS_AS(v1::readCameras(folder / "text.gway"), v1::Error);

  std::filesystem::copy_file(packedYard().path, folder / "damaged.gway");
  damageBelowRoot(folder / "damaged.gway");
  const v1::Store store(folder / "damaged.gway");
  v1::Pager pager(store, kAmpleBytes);
  const v1::Quality quality = pager.load(viewOf(store, 0));
  CHECK((quality.damaged && !quality.starved && quality.errorPixels > 0));
  CHECK(pager.nodes().size() == 1);
  REQUIRE(pager.damage().size() == 1);
  CHECK_THAT(pager.damage()[0], Contains("damaged.gway: "));

  const Store own(folder / "damaged.gway");
  flipBit(own.path(), own.extentOf(own.manifest().sources[0].partPages[0]).offsetBytes + 20);
  CHECK_THROWS_AS(store.forEachPart([](const v1::Part&) {}), v1::Error);
  flipBit(own.path(), own.extentOf(own.manifest().root.value_or(NodesLink{}).key).offsetBytes + 20);
  CHECK_THROWS_AS(v1::Pager(store, kAmpleBytes), v1::Error);
}

TEST_CASE("a view that makes no sense is refused, and changes nothing") {
  const v1::Store store(packedYard().path);
  v1::Pager pager(store, kAmpleBytes);
  pager.load(viewOf(store, 1));
  const std::set<std::uint64_t> ids = idsOf(pager);
  for (const v1::View& view : std::vector<v1::View>{{.camera = {.eye = {NAN, 0, 0}}},
                                                    {.camera = {.target = {0, 0, 0}}},
                                                    {.camera = {.up = {0, 0, 0}}},
                                                    {.camera = {.fovDegrees = 180}},
                                                    {.camera = {.orthoHeightMetres = -1}},
                                                    {.widthPixels = 0},
                                                    {.errorPixels = -1},
                                                    {.errorPixels = NAN}}) {
    CHECK_THROWS_AS(pager.update(view), std::invalid_argument);
  }
  CHECK(idsOf(pager) == ids);
  CHECK_THROWS_AS(v1::framing({{0, 1, 0}, {1, 0, 1}}), std::invalid_argument);
  CHECK_THROWS_AS(v1::framing({}, 0), std::invalid_argument);
}

TEST_CASE("the public interface reads a camera file, and pages a store that has nothing to draw") {
  TemporaryFolder folder;
  const std::vector<v1::Camera> cameras = v1::readCameras(
      folder.write("walk.json", R"({"fov": 45, "frames": [{"eye": [1,2,3], "target": [4,5,6], "ortho": 7}]})"));
  REQUIRE(cameras.size() == 1);
  CHECK((cameras[0].eye == v1::Point{1, 2, 3} && cameras[0].target == v1::Point{4, 5, 6}));
  CHECK((cameras[0].fovDegrees == 45 && cameras[0].orthoHeightMetres == 7));

  packScene({{"empty"}}, folder / "empty.gway");
  const v1::Store store(folder / "empty.gway");
  CHECK(!store.bounds());
  v1::Pager pager(store, 0);
  CHECK(!pager.load({cameras[0]}).starved);
  CHECK(pager.nodes().empty());
}

}  // namespace
}  // namespace gangway
