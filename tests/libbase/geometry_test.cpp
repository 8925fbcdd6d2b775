#include <catch2/catch.hpp>
#include <glm/mat3x3.hpp>
#include <random>

#include "libbase/geometry/box_tree.h"
#include "libbase/geometry/nearest.h"

using namespace gangway;

TEST_CASE("a box tree agrees with a plain search", "[geometry]") {
  std::mt19937 random(11);
  const auto anyBox = [&] {
    const glm::vec3 min(random() % 100, random() % 100, random() % 100);
    return FloatBox{min, min + glm::vec3(random() % 12, random() % 12, random() % 12)};
  };
  std::vector<FloatBox> boxes(GENERATE(0, 1, 2, 300));
  std::ranges::generate(boxes, anyBox);
  const BoxTree tree(boxes);
  const BoxTree::Labels labels = tree.labelled(std::vector<BoxTree::Label>(boxes.size()));
  for (int trial = 0; trial < 200; ++trial) {
    const FloatBox box = anyBox();
    const bool none = tree.find(
        box, labels, [](BoxTree::Label) { return true; }, [](BoxTree::Label) { return false; });
    REQUIRE(none == std::ranges::none_of(boxes, [&](const FloatBox& each) { return each.overlaps(box); }));
  }
}

TEST_CASE("no two points of two triangles are nearer than their shortest segment") {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> share(0, 1);
  const auto anywhere = [&] { return glm::dvec3{share(random), share(random), share(random)}; };
  const auto on = [&](const WorldCorners& corners) {
    const glm::dvec3 weights = glm::pow(anywhere(), glm::dvec3(4));
    return glm::dmat3(corners[0], corners[1], corners[2]) * weights / (weights.x + weights.y + weights.z);
  };
  for (int pair = 0; pair < 100; ++pair) {
    const WorldCorners a{anywhere(), anywhere(), anywhere()};
    const WorldCorners b{anywhere(), anywhere(), anywhere() + 0.5};
    double sampled = HUGE_VAL;
    for (int sample = 0; sample < 1000; ++sample) sampled = std::min(sampled, glm::distance(on(a), on(b)));
    CAPTURE(pair);
    CHECK(shortestBetween(a, b).length() <= sampled + 1e-12);
    CHECK(shortestBetween(a, b).length() > sampled - 0.15);
  }
}
