#include "formats/wire/reference_result.h"

#include <lz4.h>
#include <algorithm>
#include <bit>
#include <cmath>

namespace gangway::inline formats {
namespace {

constexpr double kReferenceTicksPerMs = 10;
/// Far deeper than any store's tree. Readers of a reference result may recurse.
constexpr std::size_t kMaxDepth = 256;
/// Red, green, blue and the four bytes of depth.
constexpr std::size_t kPlanes = 7;

/// Each byte of a pixel goes in a plane of its own, less the byte before it, which leaves LZ4 long runs.
void writePicture(const ReferenceResult& result, ByteWriter& out) {
  const std::size_t count = result.depths.size();
  std::vector<std::uint8_t> planes(kPlanes * count);
  std::array<std::uint8_t, kPlanes> before{};
  for (std::size_t i = 0; i < count; ++i) {
    const Colour colour = result.colours[i];
    const auto depth = std::bit_cast<std::array<std::uint8_t, 4>>(result.depths[i]);
    const std::array bytes{colour.red, colour.green, colour.blue, depth[0], depth[1], depth[2], depth[3]};
    for (std::size_t k = 0; k < kPlanes; ++k) planes[k * count + i] = bytes[k] - before[k];
    before = bytes;
  }
  Bytes block(count > 0 ? LZ4_compressBound(static_cast<int>(planes.size())) : 0);
  if (count > 0) {
    block.resize(LZ4_compress_default(reinterpret_cast<const char*>(planes.data()),
                                      reinterpret_cast<char*>(block.data()), static_cast<int>(planes.size()),
                                      static_cast<int>(block.size())));
  }
  out.array(block);
}

void readPicture(std::size_t count, ByteReader& in, ReferenceResult& result) {
  const std::span<const std::byte> block = in.raw(in.count());
  require(block.empty() == (count == 0), "a picture is not of the size that was asked");
  if (count == 0) return;
  std::vector<std::uint8_t> planes(kPlanes * count);
  require(LZ4_decompress_safe(reinterpret_cast<const char*>(block.data()), reinterpret_cast<char*>(planes.data()),
                              static_cast<int>(block.size()), static_cast<int>(planes.size())) == std::ssize(planes),
          "a picture is not of the size that was asked");
  result.colours.resize(count);
  result.depths.resize(count);
  std::array<std::uint8_t, kPlanes> bytes{};
  for (std::size_t i = 0; i < count; ++i) {
    for (std::size_t k = 0; k < kPlanes; ++k) bytes[k] += planes[k * count + i];
    result.colours[i] = {bytes[0], bytes[1], bytes[2]};
    result.depths[i] = std::bit_cast<float>(std::array{bytes[3], bytes[4], bytes[5], bytes[6]});
    require(result.depths[i] >= 0 && std::isfinite(result.depths[i]), "a depth is out of range");
  }
}

void checkDepth(const VisibilityTree& visibility) {
  std::vector<std::size_t> depths(visibility.nodes.size());
  for (std::size_t i = 0; i < depths.size(); ++i)
    std::fill_n(depths.begin() + visibility.nodes[i].firstChild, visibility.nodes[i].children, depths[i] + 1);
  require(depths.back() <= kMaxDepth, "the cut is too deep");
}

}  // namespace

void writeReferenceResult(const VisibilityTree& before, const ReferenceResult& result, ByteWriter& out) {
  out.varint(static_cast<std::uint64_t>(std::llround(result.ms * kReferenceTicksPerMs)));
  out.varint(result.starved ? 1 : 0);
  writeCutChanges(before, result.visibility, out);
  writeVisibilityChanges(carry(before, result.visibility), result.visibility, out);
  for (const std::uint32_t pixels : result.pixels) out.varint(pixels);
  writePicture(result, out);
}

ReferenceResult readReferenceResult(const VisibilityTree& before, std::size_t picturePixels, ByteReader& in) {
  ReferenceResult result;
  result.ms = static_cast<double>(in.varint()) / kReferenceTicksPerMs;
  result.starved = in.varintUpTo(1) == 1;
  VisibilityTree held = carry(before, readCutChanges(before, in));
  result.visibility = readVisibilityChanges(std::move(held), in);
  checkDepth(result.visibility);
  for (const VisibilityTree::Node& node : result.visibility.nodes) {
    for (const bool owns : node.meshlets) {
      if (owns) result.pixels.push_back(static_cast<std::uint32_t>(in.varintUpTo(kMaxReferencePixels)));
    }
  }
  readPicture(picturePixels, in, result);
  return result;
}

}  // namespace gangway::inline formats
