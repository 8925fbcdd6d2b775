#include "formats/store/geometry_codec.h"

#include <meshoptimizer.h>

#include <algorithm>
#include <cassert>

#include "formats/store/meshopt_codec.h"
#include "formats/store/point_codec.h"

namespace gangway::inline formats {
namespace {

using Triangle = GridMesh::Triangle;

constexpr std::uint32_t kNone = 0xFFFFFFFF;

// The format fixes these, so that a link's size does not depend on the compiler that wrote it.
constexpr std::size_t kMeshletBytes = 40;
constexpr std::size_t kPaintBytes = 24;
constexpr std::size_t kRunBytes = 4;
static_assert(sizeof(Meshlet) <= kMeshletBytes && sizeof(Paint) <= kPaintBytes && sizeof(PaintRun) <= kRunBytes);

DecodedSize sizeFor(std::size_t vertices, std::size_t triangles, std::size_t meshlets, std::size_t paints,
                    std::size_t runs) {
  return {vertices, triangles, meshlets * kMeshletBytes + paints * kPaintBytes + runs * kRunBytes};
}

/// Numbers the distinct corners of one meshlet after another.
class CornerTable {
 public:
  explicit CornerTable(std::size_t points) : newest_(points) {}

  void startMeshlet() { first_ = end_; }
  [[nodiscard]] std::uint32_t countInMeshlet() const { return end_ - first_; }

  /// The corner's number within the meshlet. A new corner gets the next one, which is at most kMaxMeshletVertices.
  std::uint32_t number(std::uint32_t point, PackedNormal normal, std::uint16_t paint) {
    const std::uint32_t look = std::bit_cast<std::uint16_t>(normal) | std::uint32_t{paint} << 16;
    for (std::uint32_t at = newest_[point]; at >= first_; at = corners_[at - first_].older) {
      if (corners_[at - first_].look == look) return at - first_;
    }
    corners_[end_ - first_] = {newest_[point], look};
    newest_[point] = end_;
    return end_++ - first_;
  }

 private:
  struct Corner {
    std::uint32_t older;
    std::uint32_t look;
  };

  /// Corners are counted from 1 through all meshlets, so one before `first_` is none of this meshlet's.
  std::vector<std::uint32_t> newest_;
  std::array<Corner, kMaxMeshletVertices + 1> corners_{};
  std::uint32_t first_ = 1;
  std::uint32_t end_ = 1;
};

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

void encodeNormals(std::span<const Triangle> triangles, std::size_t points, ByteWriter& out) {
  NormalHistory history(points);
  std::vector<std::uint8_t> codes;
  std::vector<PackedNormal> listed;
  codes.reserve(triangles.size());
  for (const Triangle& triangle : triangles) {
    unsigned packed = 0;
    for (unsigned corner = 0; corner < 3; ++corner) {
      const auto normal = std::bit_cast<std::uint16_t>(triangle.normals[corner]);
      const std::array choices = history.choices(triangle.points[corner], normal);
      const auto code = static_cast<unsigned>(std::ranges::find(choices, normal) - choices.begin());
      if (code == kListed) listed.push_back(triangle.normals[corner]);
      history.remember(triangle.points[corner], normal);
      packed |= code << (2 * corner);
    }
    codes.push_back(static_cast<std::uint8_t>(packed));
  }
  out.array(codes);
  out.array(listed);
}

std::vector<PackedNormal> decodeNormals(ByteReader& in, std::span<const std::uint32_t> indices, std::size_t points) {
  const auto codes = in.array<std::uint8_t>();
  auto listed = in.array<std::uint16_t>();
  const std::size_t listedCount = listed.size();
  listed.push_back(0);
  require(codes.size() * 3 == indices.size(), "its normals do not match its triangles");
  NormalHistory history(points);
  std::vector<PackedNormal> normals(indices.size());
  std::size_t next = 0;
  for (std::size_t triangle = 0; triangle < codes.size(); ++triangle) {
    for (std::size_t corner = 0; corner < 3; ++corner) {
      const std::size_t i = triangle * 3 + corner;
      const unsigned code = (codes[triangle] >> (2 * corner)) & 3U;
      const std::uint16_t normal = history.choices(indices[i], listed[std::min(next, listedCount)])[code];
      next += code == kListed ? 1 : 0;
      history.remember(indices[i], normal);
      normals[i] = std::bit_cast<PackedNormal>(normal);
    }
  }
  require(next == listedCount, "its list of normals is of the wrong length");
  return normals;
}

/// Renumbers the points in the order of their first use, which both of meshoptimizer's codecs like best.
/// `cuts` gets the new numbers of those that are cut, in order.
std::vector<GridPoint> orderPointsByUse(const GridMesh& mesh, std::span<Triangle> triangles,
                                        std::vector<std::uint32_t>& cuts) {
  const std::vector<GridPoint>& points = mesh.points;
  std::vector<std::uint32_t> numbers(points.size(), kNone);
  std::vector<GridPoint> ordered;
  ordered.reserve(points.size());
  for (Triangle& triangle : triangles) {
    for (std::uint32_t& point : triangle.points) {
      if (numbers[point] == kNone) {
        numbers[point] = static_cast<std::uint32_t>(ordered.size());
        ordered.push_back(points[point]);
        if (!mesh.cut.empty() && mesh.cut[point] != 0) cuts.push_back(numbers[point]);
      }
      point = numbers[point];
    }
  }
  return ordered;
}

/// Writes the indices, and rotates `triangles` as the index codec will. Returns the indices as they decode.
std::vector<std::uint32_t> encodeIndices(std::span<Triangle> triangles, std::size_t points, ByteWriter& out) {
  std::vector<std::uint32_t> indices(triangles.size() * 3);
  for (std::size_t i = 0; i < triangles.size(); ++i) std::ranges::copy(triangles[i].points, &indices[i * 3]);
  const std::vector<unsigned char> encoded = encodeIndexBuffer(indices, points);
  out.array(encoded);
  meshopt_decodeIndexBuffer(indices.data(), indices.size(), encoded.data(), encoded.size());
  for (std::size_t i = 0; i < triangles.size(); ++i) {
    Triangle& triangle = triangles[i];
    while (triangle.points[0] != indices[i * 3]) {
      triangle.points = {triangle.points[1], triangle.points[2], triangle.points[0]};
      triangle.normals = {triangle.normals[1], triangle.normals[2], triangle.normals[0]};
    }
  }
  return indices;
}

std::vector<std::uint32_t> decodeIndices(ByteReader& in, std::size_t triangles, std::size_t points) {
  const auto encoded = in.array<unsigned char>();
  std::vector<std::uint32_t> indices(triangles * 3);
  require(meshopt_decodeIndexBuffer(indices.data(), indices.size(), encoded.data(), encoded.size()) == 0,
          "its indices do not decode");
  require(std::ranges::all_of(indices, [&](std::uint32_t index) { return index < points; }), "an index is too large");
  return indices;
}

void encodePaints(std::span<const Paint> paints, ByteWriter& out) {
  out.varint(paints.size());
  Paint previous;
  for (const Paint& paint : paints) {
    // A scan has thousands of colours in one part, and most nodes have one source.
    const bool newPart = paint.part != previous.part;
    const bool newSource = paint.source != previous.source;
    out.fixed<std::uint8_t>((newPart ? 1 : 0) | (newSource ? 2 : 0) | (paint.roughness > 0 ? 4 : 0));
    if (newPart) out.fixed(paint.part);
    if (newSource) out.fixed(paint.source);
    out.fixed(paint.colour);
    if (paint.roughness > 0) out.fixed(paint.roughness);
    previous = paint;
  }
}

std::vector<Paint> decodePaints(ByteReader& in) {
  std::vector<Paint> paints(in.count(1 + sizeof(Colour)));
  Paint previous;
  for (Paint& paint : paints) {
    const auto changes = in.fixed<std::uint8_t>();
    if ((changes & 1) != 0) previous.part = in.fixed<PartId>();
    if ((changes & 2) != 0) previous.source = in.fixed<SourceId>();
    previous.colour = in.fixed<Colour>();
    previous.roughness = (changes & 4) != 0 ? in.fixed<std::uint8_t>() : 0;
    paint = previous;
  }
  return paints;
}

std::size_t encodeRuns(std::span<const Triangle> triangles, ByteWriter& out) {
  std::size_t runs = 0;
  std::int64_t previous = 0;
  for (std::size_t first = 0, end = 0; first < triangles.size(); first = end, ++runs) {
    while (end < triangles.size() && triangles[end].paint == triangles[first].paint) ++end;
    out.varint(end - first);
    out.signedVarint(triangles[first].paint - previous);
    previous = triangles[first].paint;
  }
  return runs;
}

std::vector<PaintRun> decodeRuns(ByteReader& in, std::size_t triangles, std::size_t paints) {
  std::vector<PaintRun> runs;
  std::uint64_t paint = 0;
  for (std::size_t end = 0; end < triangles;) {
    const std::size_t length = in.varintUpTo(triangles - end);
    end += length;
    paint += static_cast<std::uint64_t>(in.signedVarint());
    require(length > 0 && paint < std::min(paints, kMaxNodeTriangles), "a run of triangles has no paint");
    runs.push_back({static_cast<std::uint16_t>(end), static_cast<std::uint16_t>(paint)});
  }
  runs.shrink_to_fit();
  return runs;
}

void encodeCuts(std::span<const std::uint32_t> cuts, ByteWriter& out) {
  out.varint(cuts.size());
  for (std::size_t i = 0; i < cuts.size(); ++i) out.varint(cuts[i] - (i == 0 ? 0 : cuts[i - 1]));
}

std::vector<std::uint8_t> decodeCuts(ByteReader& in, std::size_t points) {
  std::vector<std::uint8_t> cut;
  std::uint64_t point = 0;
  for (std::size_t left = in.count(); left > 0; --left) {
    point += in.varintUpTo(points);
    require(point < points, "a cut point is missing");
    cut.resize(points);
    cut[point] = 1;
  }
  return cut;
}

struct StoredMeshlet {
  std::uint8_t triangleCount;
  std::uint8_t vertexCount;
  SurfaceKind kind;
  std::array<std::int8_t, 4> cone;
};

std::vector<StoredMeshlet> splitIntoMeshlets(std::span<const Triangle> triangles,
                                             std::span<const GridMesh::Group> groups, std::size_t points) {
  std::vector<StoredMeshlet> meshlets;
  CornerTable corners(points);
  std::size_t next = 0;
  for (const GridMesh::Group& group : groups) {
    while (next < group.endTriangle) {
      const std::size_t first = next;
      const std::size_t end = std::min<std::size_t>(group.endTriangle, first + kMaxMeshletTriangles);
      corners.startMeshlet();
      for (; next < end && corners.countInMeshlet() + 3 <= kMaxMeshletVertices; ++next) {
        const Triangle& triangle = triangles[next];
        for (std::size_t i = 0; i < 3; ++i) corners.number(triangle.points[i], triangle.normals[i], triangle.paint);
      }
      meshlets.push_back({static_cast<std::uint8_t>(next - first), static_cast<std::uint8_t>(corners.countInMeshlet()),
                          group.kind, Meshlet{}.cone});
    }
  }
  return meshlets;
}

/// True if two of the triangles face clearly apart, so that no cone could ever cull them. Most meshlets of a pipe do.
bool wrapsAround(std::span<const Triangle> triangles) {
  const glm::vec3 first = unpackNormal(triangles.front().normals[0]);
  return std::ranges::any_of(
      triangles, [&](const Triangle& triangle) { return glm::dot(first, unpackNormal(triangle.normals[0])) < -0.8F; });
}

void fitCones(std::span<StoredMeshlet> meshlets, std::span<const Triangle> triangles,
              std::span<const std::uint32_t> indices, std::span<const GridPoint> points) {
  std::vector<glm::vec3> positions;
  positions.reserve(points.size());
  for (const GridPoint& point : points) positions.emplace_back(point - points.front());
  std::size_t first = 0;
  for (StoredMeshlet& meshlet : meshlets) {
    if (meshlet.kind == SurfaceKind::kSolid && !wrapsAround(triangles.subspan(first, meshlet.triangleCount))) {
      const meshopt_Bounds bounds =
          meshopt_computeClusterBounds(&indices[first * 3], std::size_t{meshlet.triangleCount} * 3, &positions[0].x,
                                       positions.size(), sizeof(glm::vec3));
      meshlet.cone = {bounds.cone_axis_s8[0], bounds.cone_axis_s8[1], bounds.cone_axis_s8[2], bounds.cone_cutoff_s8};
    }
    first += meshlet.triangleCount;
  }
}

/// Lays out the meshlets one after another, and sizes the arrays that they index.
void placeMeshlets(std::span<const StoredMeshlet> stored, Geometry& geometry) {
  std::uint32_t vertices = 0;
  std::uint32_t triangles = 0;
  geometry.meshlets.reserve(stored.size());
  for (const StoredMeshlet& meshlet : stored) {
    require(meshlet.triangleCount > 0 && meshlet.triangleCount <= kMaxMeshletTriangles &&
                meshlet.vertexCount <= std::min<std::size_t>(kMaxMeshletVertices, meshlet.triangleCount * 3) &&
                meshlet.kind <= SurfaceKind::kTransparent,
            "a meshlet is impossible");
    geometry.meshlets.push_back(
        {{}, vertices, triangles, meshlet.vertexCount, meshlet.triangleCount, meshlet.kind, meshlet.cone});
    vertices += meshlet.vertexCount;
    triangles += meshlet.triangleCount;
    require(triangles <= kMaxNodeTriangles, "a node has too many triangles");
  }
  geometry.vertices.resize(vertices);
  geometry.triangles.resize(triangles);
}

void fillMeshlets(std::span<const glm::vec3> positions, std::span<const std::uint32_t> indices,
                  std::span<const PackedNormal> normals, Geometry& geometry) {
  CornerTable corners(positions.size());
  auto run = geometry.runs.begin();
  for (Meshlet& meshlet : geometry.meshlets) {
    corners.startMeshlet();
    const std::span<Vertex> vertices = std::span(geometry.vertices).subspan(meshlet.firstVertex, meshlet.vertexCount);
    for (std::size_t t = meshlet.firstTriangle; t < meshlet.firstTriangle + meshlet.triangleCount; ++t) {
      if (t == run->endTriangle) ++run;
      MeshletTriangle triangle{};
      for (std::size_t corner = 0; corner < 3; ++corner) {
        const std::size_t i = t * 3 + corner;
        const std::uint32_t known = corners.countInMeshlet();
        const std::uint32_t number = corners.number(indices[i], normals[i], run->paint);
        triangle[corner] = static_cast<std::uint8_t>(number);
        if (number < known) continue;
        require(number < vertices.size(), "a meshlet has more vertices than it states");
        vertices[number] = {positions[indices[i]], normals[i], run->paint};
      }
      geometry.triangles[t] = triangle;
    }
    require(corners.countInMeshlet() == vertices.size(), "a meshlet has fewer vertices than it states");
    FloatBox bounds;
    for (const Vertex& vertex : vertices) bounds.add(vertex.position);
    meshlet.bounds = bounds;
  }
}

}  // namespace

DecodedSize encodeGeometry(const GridMesh& mesh, ByteWriter& out) {
  assert(mesh.triangles.size() <= kMaxNodeTriangles);
  std::vector<Triangle> triangles = mesh.triangles;
  std::vector<std::uint32_t> cuts;
  const std::vector<GridPoint> points = orderPointsByUse(mesh, triangles, cuts);
  ByteWriter encodedIndices;
  const std::vector<std::uint32_t> indices = encodeIndices(triangles, points.size(), encodedIndices);
  std::vector<StoredMeshlet> meshlets = splitIntoMeshlets(triangles, mesh.groups, points.size());
  fitCones(meshlets, triangles, indices, points);

  out.array(meshlets);
  encodePaints(mesh.paints, out);
  const std::size_t runs = encodeRuns(triangles, out);
  encodePoints(points, out);
  out.raw(encodedIndices.bytes());
  encodeNormals(triangles, points.size(), out);
  encodeCuts(cuts, out);

  std::size_t vertices = 0;
  for (const StoredMeshlet& meshlet : meshlets) vertices += meshlet.vertexCount;
  return sizeFor(vertices, triangles.size(), meshlets.size(), mesh.paints.size(), runs);
}

Geometry decodeGeometry(ByteReader& in, const Grid& grid) {
  Geometry geometry;
  placeMeshlets(in.array<StoredMeshlet>(), geometry);
  geometry.paints = decodePaints(in);
  geometry.runs = decodeRuns(in, geometry.triangles.size(), geometry.paints.size());
  const DecodedPoints points = decodePoints(in, grid, geometry.triangles.size() * 3);
  geometry.origin = points.origin;
  const std::vector<std::uint32_t> indices = decodeIndices(in, geometry.triangles.size(), points.offsets.size());
  fillMeshlets(points.offsets, indices, decodeNormals(in, indices, points.offsets.size()), geometry);
  decodeCuts(in, points.offsets.size());
  require(in.atEnd(), "stray bytes follow a node");
  return geometry;
}

GridMesh decodeGridMesh(ByteReader& in, const Grid& grid) {
  Geometry layout;
  placeMeshlets(in.array<StoredMeshlet>(), layout);
  const std::size_t triangles = layout.triangles.size();
  GridMesh mesh{.paints = decodePaints(in)};
  for (const Meshlet& meshlet : layout.meshlets) {
    mesh.groups.push_back({meshlet.firstTriangle + meshlet.triangleCount, meshlet.kind});
  }
  const std::vector<PaintRun> runs = decodeRuns(in, triangles, mesh.paints.size());
  const DecodedPoints points = decodePoints(in, grid, triangles * 3);
  for (const glm::vec3& offset : points.offsets) mesh.points.push_back(grid.snap(points.origin) + grid.snap(offset));
  const std::vector<std::uint32_t> indices = decodeIndices(in, triangles, mesh.points.size());
  const std::vector<PackedNormal> normals = decodeNormals(in, indices, mesh.points.size());
  mesh.cut = decodeCuts(in, mesh.points.size());
  for (const PaintRun& run : runs) {
    for (std::size_t i = mesh.triangles.size() * 3; mesh.triangles.size() < run.endTriangle; i += 3) {
      require(indices[i] != indices[i + 1] && indices[i] != indices[i + 2] && indices[i + 1] != indices[i + 2],
              "a triangle has one point twice");
      mesh.triangles.push_back(
          {{indices[i], indices[i + 1], indices[i + 2]}, {normals[i], normals[i + 1], normals[i + 2]}, run.paint});
    }
  }
  return mesh;
}

DecodedSize decodedSizeOf(const Geometry& geometry) {
  return sizeFor(geometry.vertices.size(), geometry.triangles.size(), geometry.meshlets.size(), geometry.paints.size(),
                 geometry.runs.size());
}

}  // namespace gangway::inline formats
