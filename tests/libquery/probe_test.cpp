#include <catch2/catch.hpp>

#include "formats/store/store.h"
#include "libquery/parts/review_request.h"
#include "libquery/parts/search.h"
#include "libquery/probe/clearance.h"
#include "libquery/probe/pick.h"
#include "tests/support/scenes.h"
#include "tests/support/temporary_folder.h"

using namespace gangway;
using namespace gangway::query;

using Catch::Matchers::WithinAbs;

namespace {

constexpr double kToleranceMetres = 2e-4;

/// Three cubes of a metre along x, with gaps of 0.5 and 2.5 m.
struct Row {
  static std::filesystem::path packed(const TemporaryFolder& folder) {
    const auto cubeAt = [](double x) { return boxMesh({{x, 0, 0}, {x + 1, 1, 1}}); };
    packScene({{"row.obj", {{"Pump", cubeAt(0)}, {"Valve", cubeAt(1.5)}, {"Valve stem", cubeAt(5)}}}},
              folder / "row.gway");
    return folder / "row.gway";
  }

  [[nodiscard]] Item named(const std::string& name) const { return search(index, {name}).rows.at(0); }

  TemporaryFolder folder;
  Store store{packed(folder)};
  PartIndex index{store};
  NodeCache nodes{store, 1 << 20};
};

}  // namespace

TEST_CASE_METHOD(Row, "a search finds any piece of a name, and lists the whole name first", "[query]") {
  const SearchResult found = search(index, {"VALVE"});
  REQUIRE(found.rows.size() == 2);
  CHECK(index.nameOf(found.rows[0]) == "Valve");
  CHECK(search(index, {"flange"}).rows.empty());
}

TEST_CASE_METHOD(Row, "a pick meets the first surface that is shown", "[query]") {
  const Sight alongTheRow{{-3, 0.4, 0.3}, {1, 0, 0}};
  const auto firstX = [&](const ReviewRequest& request) {
    return pick(nodes, reviewOf(store, request), alongTheRow).value_or(Hit{.point = glm::dvec3(-99)}).point.x;
  };
  CHECK_THAT(firstX({}), WithinAbs(0, kToleranceMetres));
  CHECK_THAT(firstX({.hide = {"Pump"}}), WithinAbs(1.5, kToleranceMetres));
  CHECK(firstX({.hide = {"*"}}) == -99);
}

TEST_CASE_METHOD(Row, "a clearance is the gap between two parts, whatever lies between them", "[query]") {
  const auto gap = [&](const char* from, const char* to) {
    return clearanceBetween(nodes, index, named(from), named(to)).value_or(Segment()).length();
  };
  CHECK_THAT(gap("Pump", "Valve"), WithinAbs(0.5, kToleranceMetres));
  CHECK_THAT(gap("Pump", "Valve stem"), WithinAbs(4, kToleranceMetres));
}
