#include "libpage/pager.h"

#include <catch2/catch.hpp>
#include <random>

#include "libbase/caller_executor.h"
#include "libpage/motion.h"
#include "tests/libpage/counting_keeper.h"
#include "tests/support/damage.h"
#include "tests/support/scenes.h"
#include "tests/support/temporary_folder.h"

using namespace gangway;
using namespace gangway::paging;
using Catch::Contains;

namespace {

struct Yard {
  Yard() { packScene(yardScene(1), path, {.clusterTriangles = 128}); }

  TemporaryFolder folder;
  std::filesystem::path path = folder / "yard.gway";
};

const Yard& yard() {
  static const Yard kYard;
  return kYard;
}

/// Wishes for the children of every node in memory that is within `reach` of `eye`, by its error over its distance.
void wishNear(Page& page, const Grid& grid, const glm::dvec3& eye, double reach, std::vector<Wish>& wishes) {
  for (PagedNode& node : page.nodes) {
    const double distance = grid.metresOf(node.bounds).distanceTo(eye);
    if (!node.children || distance > reach) continue;
    wishes.push_back({&node, static_cast<float>(node.errorMetres / (distance + 0.1))});
    if (node.below) wishNear(*node.below, grid, eye, reach, wishes);
  }
}

std::vector<Wish> wishesNear(const Pager& pager, const glm::dvec3& eye, double reach) {
  std::vector<Wish> wishes;
  wishNear(*pager.root(), Grid(1e-4), eye, reach, wishes);
  return wishes;
}

PlanOutcome settle(Pager& pager, const glm::dvec3& eye, double reach) {
  for (int round = 0; round < 200; ++round) {
    PlanOutcome outcome = pager.plan(wishesNear(pager, eye, reach), {});
    if (!outcome.pending) return outcome;
    pager.waitForNeeded();
  }
  FAIL("loading never stopped");
  return {};
}

std::uint64_t pagesBelow(const Page& page) {
  std::uint64_t pages = 1;
  for (const PagedNode& node : page.nodes) pages += node.below ? pagesBelow(*node.below) : 0;
  return pages;
}

}  // namespace

TEST_CASE("opening reads little, and only what is wished for is loaded", "[page]") {
  const Store store(yard().path);
  CountingKeeper keeper;
  Pager pager(store, 10000, keeper, threadExecutor());
  CHECK(keeper.adopted == 1);
  CHECK(store.readBytes() < store.sizeBytes() / 8);

  CHECK_FALSE(settle(pager, {10, 5, 4}, 0.5).starved);
  const std::vector<Wish> wishes = wishesNear(pager, {10, 5, 4}, 0.5);
  CHECK(std::ranges::all_of(wishes, [](const Wish& wish) { return wish.node->below != nullptr; }));
  CHECK(keeper.adopted == std::ssize(wishes) + 1);
}

TEST_CASE("a chunk that has been summoned is not read before it is there", "[page]") {
  const Store store(yard().path);
  CountingKeeper keeper;
  CallerExecutor executor;
  Pager pager(store, 10000, keeper, executor);
  bool there = false;
  std::vector<bool> asNeeded;
  pager.summonWith([&](const NodesLink& /*link*/, bool needed) {
    asNeeded.push_back(needed);
    return there;
  });
  const std::vector<Wish> wishes{wishesNear(pager, {10, 5, 4}, 100).at(0)};
  CHECK_FALSE(pager.plan({}, wishes).pending);
  CHECK(pager.plan(wishes, {}).pending);
  CHECK(asNeeded == std::vector{false, true});
  CHECK_FALSE(executor.runOne());

  there = true;
  CHECK(pager.plan(wishes, {}).pending);
  CHECK(executor.runOne());
  pager.collect();
  CHECK(wishes[0].node->below != nullptr);
}

TEST_CASE("a wandering eye never takes the cache over its budget, and loading stops at rest", "[page]") {
  const unsigned seed = GENERATE(range(0U, 8U));
  CAPTURE(seed);
  std::mt19937 random(seed);
  const Store store(yard().path);
  CountingKeeper keeper;
  const std::uint64_t budget = 6 + 5 * seed;
  Pager pager(store, budget, keeper, threadExecutor());
  for (int step = 0; step < 150; ++step) {
    const glm::dvec3 eye(random() % 20, random() % 20, random() % 5);
    pager.plan(wishesNear(pager, eye, 2), wishesNear(pager, eye, 6));
    if (random() % 2 == 0) pager.waitForNeeded();
    pager.collect();
  }
  CHECK(settle(pager, {5, 15, 2}, 100).starved);
  CHECK(pager.peakBytes() == budget);
  CHECK(pager.evictedBytes() > 0);
  CHECK(pagesBelow(*pager.root()) <= budget);
  const std::uint64_t evicted = pager.evictedBytes();
  settle(pager, {5, 15, 2}, 100);
  CHECK(pager.evictedBytes() == evicted);
}

TEST_CASE("the least recently used pages go first", "[page]") {
  const Store store(yard().path);
  CountingKeeper keeper;
  const std::array<glm::dvec3, 3> eyes{{{10, 5, 4}, {4, 13, 1}, {4, 17, 3}}};
  Pager roomy(store, 10000, keeper, threadExecutor());
  for (const glm::dvec3& eye : eyes) settle(roomy, eye, 0.3);

  Pager pager(store, roomy.chargedBytes() - 1, keeper, threadExecutor());
  for (const std::size_t eye : {0, 1, 0, 2}) settle(pager, eyes[eye], 0.3);
  CHECK(pager.evictedBytes() == 1);
  CHECK_FALSE(pager.plan(wishesNear(pager, eyes[0], 0.3), {}).pending);
  CHECK(pager.plan(wishesNear(pager, eyes[1], 0.3), {}).pending);
}

TEST_CASE("a page that is held stays charged after it is evicted", "[page]") {
  const Store store(yard().path);
  CountingKeeper keeper;
  Pager pager(store, 12, keeper, threadExecutor());
  settle(pager, {4, 15, 2}, 100);
  std::vector<std::shared_ptr<Page>> held;
  for (const Wish& wish : wishesNear(pager, {4, 15, 2}, 100)) held.push_back(wish.node->below);
  const int adopted = keeper.adopted;

  REQUIRE(pager.plan(wishesNear(pager, {10, 5, 4}, 0.1), {}).pending);
  pager.waitForNeeded();
  CHECK(keeper.adopted == adopted);
  held.clear();
  pager.waitForNeeded();
  CHECK(keeper.adopted > adopted);
  CHECK(pager.peakBytes() == 12);
}

TEST_CASE("a damaged chunk is named once, and not asked for again", "[page]") {
  TemporaryFolder folder;
  std::filesystem::copy(yard().path, folder / "bad.gway");
  damageBelowRoot(folder / "bad.gway");
  const Store store(folder / "bad.gway");
  CountingKeeper keeper;
  Pager pager(store, 100, keeper, threadExecutor());
  CHECK_FALSE(settle(pager, {0, 0, 0}, 100).starved);
  REQUIRE(pager.damage().size() == 1);
  CHECK_THAT(*pager.damage().begin(), Contains("bad.gway") && Contains("chunk") && Contains("checksum"));
  CHECK(pager.chargedBytes() == 1);
}

TEST_CASE("steady motion is carried on, and rest is predicted as rest", "[page]") {
  MotionPredictor motion;
  const auto cameraAt = [](double frame) {
    const glm::dvec3 eye(0.1 * frame, 0, 2);
    return Camera{eye, eye + glm::dvec3(std::cos(0.02 * frame), std::sin(0.02 * frame), 0)};
  };
  for (int frame = 0; frame <= 30; ++frame) motion.observe(cameraAt(frame));
  CHECK(glm::distance(motion.predict(10).eye, cameraAt(40).eye) < 0.01);
  CHECK(glm::dot(axesOf(motion.predict(10))[2], axesOf(cameraAt(40))[2]) > 0.9999);
  for (int frame = 0; frame < 30; ++frame) motion.observe(cameraAt(30));
  CHECK(glm::distance(motion.predict(10).target, cameraAt(30).target) < 0.001);
}
