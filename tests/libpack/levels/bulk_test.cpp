#include "libpack/assemble/bulk.h"

#include <catch2/catch.hpp>
#include <random>

#include "tests/support/temporary_folder.h"

namespace gangway {

using namespace packing;

namespace {

TEST_CASE("the bulk is all but the parts that are far from the rest") {
  const unsigned seed = GENERATE(range(0U, 50U));
  CAPTURE(seed);
  std::mt19937 random(seed);
  const auto between = [&](double least, double most) { return std::uniform_real_distribution(least, most)(random); };
  const glm::dvec3 corner(between(-1e6, 1e6), between(-1e6, 1e6), 0);
  const glm::dvec3 size(between(20, 400), between(20, 60), between(3, 40));

  const TemporaryFolder folder;
  BulkFinder finder(folder / "bounds");
  Box plant;
  const auto add = [&](const glm::dvec3& at, double metres) {
    finder.add({at, at + metres});
    return Box{at, at + metres};
  };
  for (int i = 0; i < 2000; ++i)
    plant.add(add(corner + size * glm::dvec3(between(0, 1), between(0, 1), between(0, 1)), between(0.01, 3)));
  // A second building, three lengths away.
  for (int i = 0; i < 200; ++i) plant.add(add(corner + glm::dvec3(0, 4 * size.x + 60, 0) + between(0, 10), 1));
  CHECK_FALSE(finder.bulk());

  for (int i = 0; i < 5; ++i) add(corner - glm::dvec3(plant.longestSide() * between(2.5, 100), 0, 0), 0.1);
  CHECK((finder.bulk() == plant));
}

}  // namespace
}  // namespace gangway
