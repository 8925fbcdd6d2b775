#include <catch2/catch.hpp>
#include <glm/gtc/quaternion.hpp>
#include <random>

#include "libquery/parts/review_request.h"
#include "librender/benchmark.h"
#include "librender/frame/meshlets.h"
#include "librender/frame/paged_tree.h"
#include "librender/gl/draw/draw_list.h"
#include "librender/gl/draw/pool_keeper.h"
#include "tests/librender/renderer/stills.h"

using namespace gangway;
using namespace gangway::packing;
using namespace gangway::query;
using namespace gangway::render;
using namespace gangway::render::gl;
using namespace gangway::stills;

namespace {

constexpr auto kModes = std::to_array<std::string_view>({"none", "frustum", "hzb", "cpu", "switch"});
constexpr glm::dvec3 kSite(512345.678, 6712345.678, 12);
constexpr int kCopies = 80;

/// Copies of a shape that has no symmetry, each turned at random. One in three is mirrored, and one in three stretched.
/// They are parts of their own, which the packer shares, or else `joined` into one part for each kind.
Scene copiesScene(bool joined) {
  Mesh shape = ballMesh({0, 0, 0}, 0.3, 64);
  append(shape, pipeMesh({0, 0, 0}, {0.7, 0, 0}, 0.08, 12));
  append(shape, pipeMesh({0.6, 0, 0}, {0.6, 0.4, 0.2}, 0.05, 12));
  const std::array<glm::dvec3, 3> scales{{{1, 1, 1}, {-1, 1, 1}, {1.2, 0.7, 1}}};
  const std::array<std::string, 3> names{"plain", "mirrored", "stretched"};
  std::mt19937 random(31);
  std::normal_distribution<double> any;
  SceneSource source{"a.obj"};
  for (int copy = 0; copy < kCopies; ++copy) {
    const glm::dquat turn = glm::normalize(glm::dquat{any(random), any(random), any(random), any(random)});
    const glm::ivec3 cell(copy % 4, copy / 4 % 4, copy / 16);
    Mesh mesh = shape;
    mesh.colour = copy % 3 == 1 ? Colour{200, 40, 30} : Colour{40, 160, 60};
    for (glm::dvec3& position : mesh.positions)
      position = kSite + 1.5 * glm::dvec3(cell) + turn * (scales[copy % 3] * position);
    if (joined && copy >= 3) {
      append(source.parts[copy % 3].mesh, mesh);
    } else {
      source.parts.push_back({names[copy % 3], mesh});
    }
  }
  return {source};
}

const Store& shared() {
  static const Packed kModel(copiesScene(false));
  return kModel.store;
}

const Store& baked() {
  static const Packed kModel(copiesScene(true));
  return kModel.store;
}

View viewOfAll(float errorPixels) {
  return viewFrom(kSite + glm::dvec3(7, -6, 6), kSite + glm::dvec3(2, 2, 4), errorPixels);
}

void checkAlike(const Picture& a, const Picture& b) {
  const int covered = countCovered(b.depth);
  CHECK(covered > 2000);
  CHECK(countFarther(a.depth, b.depth, 1) + countFarther(b.depth, a.depth, 1) <= 3);
  CHECK(countDifferent(a.colour, b.colour, 10) < covered / 50);
}

}  // namespace

TEST_CASE("placements are drawn as their copies would be, from one copy in memory", "[placements]") {
  REQUIRE(shared().manifest().storedTriangles < baked().manifest().storedTriangles / 2);
  const std::string_view mode = GENERATE(from_range(kModes));
  CAPTURE(mode);
  const std::uint64_t readBytes = shared().readBytes();
  Renderer placed(shared(), context(), {{mode}});
  Renderer copied(baked(), context(), {{mode}});
  const ReviewRequest cut{.sections = {{0.6, -0.8, 0, 0.6 * kSite.x - 0.8 * kSite.y + 1}}};
  for (const ReviewRequest& request : {ReviewRequest{}, cut, ReviewRequest{.hide = {"plain"}, .ghost = {"mirrored"}}}) {
    CAPTURE(request.sections.size(), request.hide.size());
    CHECK(placed.drawStill(reviewed(viewOfAll(0), shared(), request)).refined());
    copied.drawStill(reviewed(viewOfAll(0), baked(), request));
    checkAlike({placed.readColour(), placed.readDepth()}, {copied.readColour(), copied.readDepth()});
  }
  // The packer stores the first few copies of each kind, and the coarse levels, in full.
  CHECK(placed.memoryUse().cacheBytes < copied.memoryUse().cacheBytes * 2 / 3);
  CHECK(placed.memoryUse().readBytes - readBytes <= shared().sizeBytes());
}

TEST_CASE("the placements of a shape are instances of a few commands", "[placements]") {
  (void)context();
  const Shading shading(shared().manifest());
  PagedTree tree({shared(), shading, threadExecutor()}, {}, std::make_unique<gl::PoolKeeper>(1 << 28), 1 << 28);
  const View view = viewFrom(kSite + glm::dvec3(20, -20, 6), kSite, 0);
  VisibleSet set;
  do {
    tree.pager().waitForNeeded();
    set = cullMeshlets(tree.select(view, {}), [](const ScreenBox&) { return true; });
  } while (tree.plan(view, tree.selector().noteSeen(*set.cut, set.seen), {}).pending);
  const DrawList list = drawListOf(set.cut->entries, set.cut->lens, set.opaque, Pass::kOpaque);
  CHECK(list.instances.size() >= kCopies);
  CHECK(list.commands.size() < list.instances.size() / 2);
}

TEST_CASE("placements that were evicted come back the same, and never pass the budget", "[placements]") {
  const std::string_view mode = GENERATE(as<std::string_view>{}, "cpu", "hzb", "gpu");
  CAPTURE(mode);
  Renderer roomy(shared(), context(), {{mode}});
  roomy.drawStill(viewOfAll(0));
  const std::uint64_t budgetBytes = roomy.memoryUse().cacheBytes * 9 / 10;
  Renderer tight(shared(), context(), {{mode}, budgetBytes});
  std::vector<View> views;
  for (int step = 0; step < 20; ++step) {
    const glm::dvec3 target = kSite + 1.5 * glm::dvec3(step % 4, step * 7 % 4, step % 5);
    views.push_back(viewFrom(target + glm::dvec3(0.3, -0.7, 0.4) * (step % 3 == 0 ? 12.0 : 1.0), target, 0));
  }
  (void)play(tight, views, {});
  CHECK(tight.drawStill(viewOfAll(0)).starved);
  const View corner = viewFrom(kSite + glm::dvec3(0.7, 0.7, 0.7), kSite, 0);
  CHECK(tight.drawStill(corner).refined());
  CHECK(tight.memoryUse().cacheBytesPeak <= budgetBytes);
  const Picture picture{tight.readColour(), tight.readDepth()};
  checkAlike(picture, stillOf(baked(), corner, {{mode}}));
}
