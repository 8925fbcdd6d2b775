#include <fmt/format.h>
#include <catch2/catch.hpp>
#include <cstring>
#include <random>

#include "formats/store/store.h"
#include "tests/end_to_end/faults/trial.h"

using namespace gangway;
using Catch::Contains;

namespace {

/// Half of the places are anywhere. The rest are in a chunk taken at random, or the header, so that small ones are hit.
std::size_t placeOf(unsigned seed, std::mt19937& random) {
  static const std::vector<ChunkExtent> kExtents = [] {
    std::vector<ChunkExtent> extents = Store(Trial() / "model.gway").extents();
    extents.push_back({.sizeBytes = sizeof(StoreHeader)});
    return extents;
  }();
  if (seed % 2 == 0) return random() % soundStore().size();
  const ChunkExtent& extent = kExtents[random() % kExtents.size()];
  return extent.offsetBytes + random() % extent.sizeBytes;
}

void tryDamage(unsigned seed) {
  std::mt19937 random(seed);
  const std::size_t place = placeOf(seed, random);
  const bool cut = seed % 4 >= 2;
  std::string store = soundStore();
  store[place] = static_cast<char>(store[place] ^ 1 << random() % 8);
  if (cut) store.resize(place);

  for (const CommandWords& command : storeCommands()) {
    const TrialResult result = Trial(store).run(command);
    CAPTURE(seed, place, cut, command[0], result.status, result.err);
    if (result.status == 0 && !cut && command[0] != "verify") {
      // It had no need of the damaged chunk.
      CHECK(bool{result.product == soundProduct(command)});
      continue;
    }
    const bool draws = command[0] == "render" || command[0] == "bench";
    CHECK((result.status == 1 || (result.status == 3 && draws && !cut)));
    CHECK_THAT(result.err, Contains("model.gway: "));
    if (command[0] == "export" || command[0] == "merge") CHECK(result.product.empty());
  }
}

}  // namespace

TEST_CASE("verify finds a flipped bit or a cut, and each other command names it or is unharmed", "[damage]") {
  tryDamage(GENERATE(range(0U, 8U)));
}

TEST_CASE("the same holds at 1,000 places", "[.thousand]") { tryDamage(GENERATE(range(0U, 1000U))); }

TEST_CASE("every command refuses a store of a newer version, and names both versions", "[damage]") {
  std::string store = soundStore();
  StoreHeader header;
  std::memcpy(&header, store.data(), sizeof header);
  header.version = kFormatVersion + 1;
  header.checksum = header.hash();
  std::memcpy(store.data(), &header, sizeof header);

  std::vector<CommandWords> commands = storeCommands();
  commands.push_back({"serve", "model.gway", "--listen", "127.0.0.1:0"});
  for (const CommandWords& command : commands) {
    CAPTURE(command[0]);
    const TrialResult result = Trial(store).run(command);
    CHECK(result.status == 1);
    CHECK_THAT(result.err, Contains(fmt::format("model.gway: it has format version {}, and this gangway reads up to {}",
                                                kFormatVersion + 1, kFormatVersion)));
    CHECK(result.product.empty());
  }
}
