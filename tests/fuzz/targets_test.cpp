#include <catch2/catch.hpp>

#include "tests/fuzz/targets/bundle.h"
#include "tests/fuzz/targets/target.h"

using namespace gangway;

// A seed that is refused would leave the fuzzer at the door, and nothing else would show it.
TEST_CASE("each fuzz target accepts the seeds that are written for it, and refuses noise", "[fuzz]") {
  for (const FuzzTarget& target : allFuzzTargets()) {
    CAPTURE(target.name);
    const std::vector<std::string> seeds = target.writeSeeds();
    CHECK(seeds.size() + target.seedExtensions.size() > 0);
    for (const std::string& seed : seeds) CHECK_NOTHROW(target.run(seed));
    CHECK_FALSE(target.accepts("f 1 2 3\n\xFF\xFF"));
  }
}

TEST_CASE("a bundle comes apart as it was joined, without the members that would leave its folder", "[fuzz]") {
  const Bundle bundle =
      Bundle::split(Bundle{"main\n", {{"a/b", "\n1"}, {"../c", "2"}, {"/d", "3"}, {"e", ""}}}.joined());
  CHECK(bundle.main == "main\n");
  CHECK(bundle.members == decltype(bundle.members){{"a/b", "\n1"}, {"e", ""}});
}
