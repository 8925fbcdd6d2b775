#include <fcntl.h>
#include <unistd.h>

#include <catch2/catch.hpp>
#include <cstring>

#include "formats/store/store.h"
#include "formats/store/store_writer.h"
#include "libbase/file.h"
#include "tests/end_to_end/pack/workshop.h"

namespace gangway {
namespace {

constexpr std::uint64_t kFourGibibytes = std::uint64_t{1} << 32;

/// Copies a store, behind 4 GiB of chunks that nothing refers to. Their zeros become holes, and take no disk.
void copyPastFourGibibytes(const Store& store, const std::filesystem::path& path) {
  const File file = File::create(path);
  const int descriptor = ::open(path.c_str(), O_WRONLY | O_CLOEXEC);
  StoreWriter writer(file);
  Chunk filler{0, Bytes(std::size_t{16} << 20)};
  const auto zeroBytes = static_cast<off_t>(filler.bytes.size() - sizeof(std::uint64_t));
  for (std::uint64_t number = 0; file.sizeBytes() < kFourGibibytes; ++number) {
    // Its type is none that the writer looks into.
    const std::uint64_t head = number << 16;
    std::memcpy(filler.bytes.data(), &head, sizeof head);
    filler.key = hashOf(filler.bytes);
    writer.add(filler);
    ::fallocate(descriptor, FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE,
                static_cast<off_t>(file.sizeBytes()) - zeroBytes, zeroBytes);
  }
  ::close(descriptor);
  for (const ChunkExtent& extent : store.extents()) writer.add(store.check(extent));
  writer.finish(store.manifest());
}

Bytes bytesOf(const std::filesystem::path& path) {
  const File file = File::openToRead(path);
  return file.read(0, file.sizeBytes());
}

}  // namespace

TEST_CASE("a store whose model lies past 4 GiB is read as a small one is", "[large]") {
  Workshop shop;
  shop.write("in/a.obj", sheetObj("sheet", 80) + boxObj("box", {2, 0, 0}));
  REQUIRE(shop.pack({"in"}).status == 0);
  copyPastFourGibibytes(Store(shop / "out.gway"), shop / "large.gway");
  const Store large(shop / "large.gway");
  REQUIRE(large.extentOf(large.manifest().root.value_or(NodesLink{}).key).offsetBytes > kFourGibibytes);

  const auto run = [&](Names command) {
    command.insert(command.begin(), gangwayProgram());
    const Outcome outcome = shop.run(command);
    INFO(outcome.err);
    REQUIRE(outcome.status == 0);
    return outcome.out;
  };
  CHECK_THAT(run({"verify", "large.gway"}), Catch::Contains("is sound"));
  CHECK_THAT(run({"info", "large.gway", "--json"}), Catch::Contains(std::to_string(large.sizeBytes())));
  CHECK(run({"parts", "large.gway", "--json"}) == run({"parts", "out.gway", "--json"}));
  for (const std::string name : {"out", "large"}) {
    run({"render", name + ".gway", "--size", "96x96", "--error", "0", "--out", name});
    run({"merge", name + ".gway", "-o", name + "/merged.gway"});
  }
  for (const char* file : {"frame-0000.png", "merged.gway"}) {
    CAPTURE(file);
    CHECK((bytesOf(shop / "large" / file) == bytesOf(shop / "out" / file)));
  }
}

}  // namespace gangway
