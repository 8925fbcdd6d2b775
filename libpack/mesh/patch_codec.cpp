#include "libpack/mesh/patch_codec.h"

namespace gangway::packing {
namespace {

template <class Index>
struct StoredTriangle {
  std::array<Index, 3> points;
  std::array<PackedNormal, 3> normals;
  /// So that no byte is padding.
  std::array<std::uint8_t, 2> unused{};
};

template <>
struct StoredTriangle<std::uint16_t> {
  std::array<std::uint16_t, 3> points;
  std::array<PackedNormal, 3> normals;
};

struct Look {
  Colour colour;
  std::uint8_t roughness = 0;

  bool operator==(const Look&) const = default;
};

bool isNarrow(const Patch& patch) { return patch.points.size() <= 0x10000; }

template <class Index>
void encodeTriangles(const Patch& patch, ByteWriter& out) {
  std::vector<StoredTriangle<Index>> triangles;
  triangles.reserve(patch.triangles.size());
  // One for all, or one for each.
  std::vector<Look> looks{{patch.triangles[0].colour, patch.triangles[0].roughness}};
  for (const auto& [points, normals, colour, roughness] : patch.triangles) {
    if (const Look look{colour, roughness}; looks.size() > 1 || look != looks[0]) {
      looks.resize(triangles.size(), looks[0]);
      looks.push_back(look);
    }
    const glm::vec<3, Index> narrow(points[0], points[1], points[2]);
    triangles.push_back({{narrow.x, narrow.y, narrow.z}, normals});
  }
  out.array(triangles);
  out.array(looks);
}

template <class Index>
void decodeTriangles(ByteReader& in, Patch& patch) {
  const auto triangles = in.array<StoredTriangle<Index>>();
  const auto looks = in.array<Look>();
  patch.triangles.reserve(triangles.size());
  for (const StoredTriangle<Index>& triangle : triangles) {
    const Look& look = looks[looks.size() > 1 ? patch.triangles.size() : 0];
    const auto& [a, b, c] = triangle.points;
    patch.triangles.push_back({{a, b, c}, triangle.normals, look.colour, look.roughness});
  }
}

}  // namespace

void encodePatch(const Patch& patch, ByteWriter& out) {
  out.fixed(patch.part);
  out.fixed(patch.source);
  out.fixed(patch.kind);
  if (patch.kind == SurfaceKind::kSolid) out.fixed(patch.solidBounds);
  std::vector<glm::ivec3> offsets;
  if (patch.bounds().longestSide() < std::numeric_limits<std::int32_t>::max()) {
    offsets.reserve(patch.points.size());
    for (const GridPoint& point : patch.points) offsets.emplace_back(point - patch.points[0]);
  }
  out.array(offsets.empty() ? patch.points : std::vector{patch.points[0]});
  out.array(offsets);
  out.array(patch.cut);
  isNarrow(patch) ? encodeTriangles<std::uint16_t>(patch, out) : encodeTriangles<std::uint32_t>(patch, out);
}

Patch decodePatch(ByteReader& in) {
  Patch patch{in.fixed<PartId>(), in.fixed<SourceId>(), in.fixed<SurfaceKind>()};
  if (patch.kind == SurfaceKind::kSolid) patch.solidBounds = in.fixed<GridBox>();
  patch.points = in.array<GridPoint>();
  if (const auto offsets = in.array<glm::ivec3>(); !offsets.empty()) {
    const GridPoint origin = patch.points.at(0);
    patch.points.resize(offsets.size());
    for (std::size_t i = 0; i < offsets.size(); ++i) patch.points[i] = origin + GridPoint(offsets[i]);
  }
  patch.cut = in.array<std::uint8_t>();
  isNarrow(patch) ? decodeTriangles<std::uint16_t>(in, patch) : decodeTriangles<std::uint32_t>(in, patch);
  return patch;
}

}  // namespace gangway::packing
