#include <catch2/catch.hpp>
#include <random>
#include <set>

#include "libquery/parts/review_request.h"
#include "tests/librender/frame/yard.h"

using namespace gangway;
using namespace gangway::render;

namespace {

/// Loads until nothing in view is too coarse, and selects with no memory of earlier levels.
std::shared_ptr<Cut> settle(PagedTree& tree, const View& view) {
  while (true) {
    tree.selector().forgetLevels();
    std::shared_ptr<Cut> cut = tree.select(view, {});
    const std::vector<std::uint8_t> all(cut->entries.size(), 1);
    if (!tree.plan(view, tree.selector().noteSeen(*cut, all), {}).pending) return cut;
    tree.pager().waitForNeeded();
  }
}

std::set<const paging::PagedNode*> drawnBy(const Cut& cut) {
  std::set<const paging::PagedNode*> nodes;
  for (const std::uint32_t index : cut.drawOrder) nodes.insert(cut.entries[index].node);
  return nodes;
}

std::uint64_t trianglesOf(const Cut& cut) {
  std::uint64_t triangles = 0;
  for (const paging::PagedNode* node : drawnBy(cut)) triangles += node->geometry.triangles.size();
  return triangles;
}

std::uint64_t leafTrianglesBelow(const Store& store, const NodesLink& link) {
  std::uint64_t triangles = 0;
  for (const Node& node : store.readNodes(link))
    triangles += node.children ? leafTrianglesBelow(store, *node.children) : node.geometry.triangles.size();
  return triangles;
}

View randomView(std::mt19937& random) {
  std::uniform_real_distribution<double> metres(-20, 20);
  const glm::dvec3 eye{3 * metres(random), 3 * metres(random), 21 + metres(random)};
  return {{eye, {metres(random) / 4, metres(random) / 4, 1}}, {320, 240}, std::array{0.5F, 2.0F, 8.0F}[random() % 3]};
}

const View kOverview{{{10, -60, 40}, {10, 10, 0}}, {320, 240}};

}  // namespace

TEST_CASE("a cut is the coarsest that meets the error, and is drawn from near to far", "[select]") {
  const unsigned seed = GENERATE(range(0U, 20U));
  CAPTURE(seed);
  std::mt19937 random(seed);
  PagedYard yard;
  const std::unique_ptr<PagedTree> tree = yard.makeTree();
  // What was loaded for another view must make no difference.
  settle(*tree, randomView(random));
  const View view = randomView(random);
  const std::shared_ptr<Cut> cut = settle(*tree, view);
  REQUIRE_FALSE(cut->drawOrder.empty());
  int wrong = 0;
  for (std::uint32_t i = 0; i < cut->entries.size(); ++i) {
    const CutEntry& entry = cut->entries[i];
    wrong += entry.drawn != (entry.errorPixels <= view.errorPixels) || (entry.drawn && entry.end != i + 1) ||
             entry.screen.pixels.empty();
  }
  CHECK(wrong == 0);
  CHECK(std::ranges::is_sorted(cut->drawOrder, std::greater{},
                               [&](std::uint32_t i) { return cut->entries[i].screen.nearness; }));
  const std::unique_ptr<PagedTree> fresh = yard.makeTree();
  CHECK(trianglesOf(*settle(*fresh, view)) == trianglesOf(*cut));
}

TEST_CASE("an error of 0 selects each source triangle once, and a larger one fewer", "[select]") {
  PagedYard yard;
  const std::unique_ptr<PagedTree> tree = yard.makeTree(true);
  std::uint64_t before = leafTrianglesBelow(yard.store, yard.store.manifest().root.value_or(NodesLink{}));
  View view = kOverview;
  view.errorPixels = 0;
  CHECK(trianglesOf(*settle(*tree, view)) == before);
  for (const float errorPixels : {0.5F, 50.0F}) {
    view.errorPixels = errorPixels;
    const std::uint64_t triangles = trianglesOf(*settle(*tree, view));
    CHECK(triangles < std::exchange(before, triangles));
  }
}

TEST_CASE("a parent is drawn until its children have arrived, and only what is seen is wished for", "[select]") {
  PagedYard yard;
  const std::unique_ptr<PagedTree> tree = yard.makeTree();
  View view = kOverview;
  view.errorPixels = 0;
  const std::shared_ptr<Cut> cut = tree->select(view, {});
  REQUIRE(cut->drawOrder.size() == cut->entries.size());
  const auto coarse = static_cast<std::size_t>(std::ranges::count_if(cut->entries, &CutEntry::coarse));
  REQUIRE(coarse > 0);
  CHECK(tree->selector().noteSeen(*cut, std::vector<std::uint8_t>(cut->entries.size(), 1)).size() == coarse);
  CHECK(tree->selector().noteSeen(*cut, std::vector<std::uint8_t>(cut->entries.size(), 0)).empty());
}

TEST_CASE("levels hold while the error wavers, and follow it when it grows", "[select]") {
  PagedYard yard;
  const std::unique_ptr<PagedTree> tree = yard.makeTree();
  View view = kOverview;
  view.errorPixels = 0.2F;
  const std::shared_ptr<Cut> fine = settle(*tree, view);
  float leastRefined = HUGE_VALF;
  for (const CutEntry& entry : fine->entries) {
    if (!entry.drawn) leastRefined = std::min(leastRefined, entry.errorPixels);
  }
  REQUIRE(leastRefined < HUGE_VALF);
  // Here the limit has only just passed a node that is refined.
  view.errorPixels = leastRefined * 1.05F;
  CHECK(drawnBy(*tree->select(view, {})) == drawnBy(*fine));
  CHECK(drawnBy(*settle(*tree, view)) != drawnBy(*fine));
}

TEST_CASE("what is behind the camera, hidden or cut away is left out", "[select]") {
  PagedYard yard;
  const std::unique_ptr<PagedTree> tree = yard.makeTree();
  const auto under = [&](const query::ReviewRequest& request) {
    View view = kOverview;
    view.review = std::make_shared<const query::Review>(query::reviewOf(yard.store, request));
    return trianglesOf(*settle(*tree, view));
  };
  CHECK(under({}) > 0);
  CHECK(under({.hide = {"*"}}) == 0);
  CHECK(under({.sections = {{0, 0, 1, -50}}}) == 0);
  CHECK(settle(*tree, {{{10, -60, 40}, {10, -130, 80}}})->entries.empty());
}

TEST_CASE("a rule overrules the error", "[select]") {
  PagedYard yard;
  const std::unique_ptr<PagedTree> tree = yard.makeTree();
  View view = kOverview;
  view.errorPixels = 0;
  REQUIRE(settle(*tree, view)->pages.size() > 1);
  CHECK(tree->select(view, [](int, std::size_t, bool) { return false; })->pages.size() == 1);
}

TEST_CASE("prefetching wishes for what the predicted camera will see", "[select]") {
  PagedYard yard;
  const std::unique_ptr<PagedTree> tree = yard.makeTree();
  const View away{{{10, -60, 40}, {10, -130, 80}}, {320, 240}, 0.01F};
  CHECK(tree->selector().expect(tree->pager().root(), away, away.camera).empty());
  CHECK_FALSE(tree->selector().expect(tree->pager().root(), away, kOverview.camera).empty());
}
