#include "formats/store/meshopt_codec.h"

#include <array>
#include <catch2/catch.hpp>

using namespace gangway;

TEST_CASE("meshes are written in the codec versions of the store format, whichever meshoptimizer is installed") {
  // The low four bits of the first byte are the version.
  const std::array<std::uint32_t, 3> numbers{0, 1, 2};
  CHECK(encodeVertexBuffer(std::as_bytes(std::span(numbers)), sizeof(std::uint32_t)).front() == 0xA0);
  CHECK(encodeIndexBuffer(numbers, numbers.size()).front() == 0xE1);
}
