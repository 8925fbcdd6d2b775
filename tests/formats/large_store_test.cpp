#include <catch2/catch.hpp>

#include "formats/store_writer.h"
#include "tests/support/leaves.h"
#include "tests/support/scenes.h"
#include "tests/support/temporary_folder.h"

namespace gangway {
namespace {

TEST_CASE("a store whose chunks lie past 4 GiB reads as the same store does without the distance") {
  const TemporaryFolder folder;
  packScene(yardScene(1), folder / "small.gway");
  const Store small(folder / "small.gway");

  const File file = File::create(folder / "large.gway");
  StoreWriter writer(file);
  // The last of these ends just short of 4 GiB, so that real chunks lie on both sides of that and across it.
  for (Chunk filler{1, Bytes((std::size_t{16} << 20) - small.sizeBytes() / 512)}; filler.key <= 256; ++filler.key) {
    writer.add(filler);
    // This leaves a hole, so the test needs no room on the disk.
    std::filesystem::resize_file(file.path(), 0);
  }
  for (const ChunkExtent& extent : small.extents()) writer.add(small.check(extent));
  const std::uint64_t sizeBytes = writer.finish(small.manifest());

  const Store large(folder / "large.gway");
  CHECK(sizeBytes > std::uint64_t{1} << 32);
  CHECK(large.sizeBytes() == sizeBytes);
  CHECK((leafTriangles(large, 1e-7) == leafTriangles(small, 1e-7)));
}

}  // namespace
}  // namespace gangway
