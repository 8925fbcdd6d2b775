#include "formats/store/normal_codec.h"

#include <algorithm>
#include <array>
#include <utility>

namespace gangway::inline formats {
namespace {

/// Where a corner's normal comes from. Smooth surfaces repeat a point's normal, and flat ones the last corner's.
enum NormalCode : std::uint8_t { kLatestAtPoint, kLastCorner, kEarlierAtPoint, kListed };

/// The state that the encoder and the decoder of normals keep in step.
class NormalHistory {
 public:
  explicit NormalHistory(std::size_t points) : atPoint_(points) {}

  /// What each code stands for. The codes follow no pattern, so neither this nor `remember` branches.
  [[nodiscard]] std::array<std::uint16_t, 4> choices(std::uint32_t point, std::uint16_t listed) const {
    return {static_cast<std::uint16_t>(atPoint_[point]), last_, static_cast<std::uint16_t>(atPoint_[point] >> 16),
            listed};
  }
  void remember(std::uint32_t point, std::uint16_t normal) {
    const unsigned shift = static_cast<std::uint16_t>(atPoint_[point]) == normal ? 0 : 16;
    atPoint_[point] = atPoint_[point] << shift | normal;
    last_ = normal;
  }

 private:
  /// The latest in the low half, and the earlier in the high.
  std::vector<std::uint32_t> atPoint_;
  std::uint16_t last_ = 0;
};

/// Set in the first triangle's codes if normals are listed as changes from their faces'. Format 1 never sets it.
constexpr std::uint8_t kFromFaces = 64;

/// The same on every processor, since each step is one rounded operation of IEEE 754.
PackedNormal faceNormalOf(std::span<const std::uint32_t> indices, std::size_t triangle,
                          std::span<const glm::ivec3> offsets) {
  const glm::dvec3 first(offsets[indices[3 * triangle]]);
  return packNormal(glm::cross(glm::dvec3(offsets[indices[3 * triangle + 1]]) - first,
                               glm::dvec3(offsets[indices[3 * triangle + 2]]) - first));
}

/// Byte by byte, and wrapping.
PackedNormal plus(PackedNormal normal, int sign, PackedNormal other) {
  return {static_cast<std::int8_t>(normal.u + sign * other.u), static_cast<std::int8_t>(normal.v + sign * other.v)};
}

}  // namespace

void encodeNormals(std::span<const PackedNormal> normals, std::span<const std::uint32_t> indices,
                   std::span<const glm::ivec3> offsets, ByteWriter& out) {
  NormalHistory history(offsets.size());
  std::vector<std::uint8_t> codes(indices.size() / 3);
  std::vector<PackedNormal> listed;
  for (std::size_t i = 0; i < indices.size(); ++i) {
    const auto normal = std::bit_cast<std::uint16_t>(normals[i]);
    const std::array choices = history.choices(indices[i], normal);
    const auto code = static_cast<unsigned>(std::ranges::find(choices, normal) - choices.begin());
    if (code == kListed) listed.push_back(plus(normals[i], -1, faceNormalOf(indices, i / 3, offsets)));
    history.remember(indices[i], normal);
    codes[i / 3] |= static_cast<std::uint8_t>(code << (2 * (i % 3)));
  }
  if (!codes.empty()) codes[0] |= kFromFaces;
  out.array(codes);
  out.array(listed);
}

std::vector<PackedNormal> decodeNormals(ByteReader& in, std::span<const std::uint32_t> indices,
                                        std::span<const glm::ivec3> offsets) {
  const auto codes = in.array<std::uint8_t>();
  auto listed = in.array<PackedNormal>();
  require(codes.size() * 3 == indices.size(), "its normals do not match its triangles");
  const auto listedIn = [](unsigned packed) { return std::popcount(packed & packed >> 1 & 0b010101U); };
  std::size_t next = 0;
  for (std::size_t triangle = 0; triangle < codes.size(); ++triangle) {
    const std::size_t end = next + listedIn(codes[triangle]);
    require(end <= listed.size(), "its list of normals is of the wrong length");
    const PackedNormal face =
        end > next && (codes[0] & kFromFaces) != 0 ? faceNormalOf(indices, triangle, offsets) : PackedNormal{};
    for (; next < end; ++next) listed[next] = plus(listed[next], 1, face);
  }
  require(std::exchange(next, 0) == listed.size(), "its list of normals is of the wrong length");

  listed.emplace_back();
  NormalHistory history(offsets.size());
  std::vector<PackedNormal> normals(indices.size());
  for (std::size_t triangle = 0; triangle < codes.size(); ++triangle) {
    for (std::size_t corner = 0; corner < 3; ++corner) {
      const std::size_t i = triangle * 3 + corner;
      const unsigned code = (codes[triangle] >> (2 * corner)) & 3U;
      const std::uint16_t normal = history.choices(indices[i], std::bit_cast<std::uint16_t>(listed[next]))[code];
      next += code == kListed ? 1 : 0;
      history.remember(indices[i], normal);
      normals[i] = std::bit_cast<PackedNormal>(normal);
    }
  }
  return normals;
}

}  // namespace gangway::inline formats
