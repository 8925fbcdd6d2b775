#include <catch2/catch.hpp>

#include "tests/end_to_end/faults/trial.h"

using namespace gangway;
using Catch::Contains;

namespace {

/// faulty_disk.cpp lists the faults.
CommandWords withFault(const std::string& fault, int fromRead) {
  return {"LD_PRELOAD=" GANGWAY_FAULTY_DISK, "FAULTY_DISK=" + fault, "FAULTY_DISK_READ=" + std::to_string(fromRead)};
}

}  // namespace

TEST_CASE("every command rides out reads that fail for a while, or an open file that goes stale", "[passing]") {
  const CommandWords command = GENERATE(from_range(storeCommands()));
  // The header is read first, the directory third, and by the seventh read the pagers are at work.
  const auto [fault, fromRead] = GENERATE(table<std::string, int>(
      {{"glitch", 1}, {"glitch", 3}, {"glitch", 7}, {"stale", 2}, {"stale", 7}, {"patchy", 1}}));
  const TrialResult result = Trial().run(command, withFault(fault, fromRead));
  CAPTURE(command, fault, fromRead, result.err);
  CHECK(result.status == 0);
  CHECK(bool{result.product == soundProduct(command)});
}

TEST_CASE("a stale store is not read from another that has taken its place, and is not called damaged", "[passing]") {
  Trial trial;
  std::filesystem::copy(trial / "earlier.gway", trial / "other.gway");
  const TrialResult result =
      trial.run({"render", "model.gway", "--size", "48x48", "--error", "0", "--out", "out"}, withFault("swap", 6));
  CHECK(result.status == 3);
  CHECK_THAT(result.err, Contains("model.gway: it was replaced while it was open") && !Contains("damaged"));
}
