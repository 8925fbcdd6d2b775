#include "libquery/export/primitives.h"

#include <meshoptimizer.h>

#include <algorithm>
#include <glm/gtc/type_precision.hpp>
#include <set>

namespace gangway::query {
namespace {

/// A mesh with more colours than this, such as a scan, gets the rest as vertex colours and not as materials.
constexpr std::size_t kMaxMaterialsInMesh = 16;
/// The next index would restart a strip.
constexpr std::size_t kMaxPrimitiveVertices = 0xFFFF;
/// Fewer would not pay for describing another primitive.
constexpr std::size_t kLeastSavedVertices = 24;
constexpr double kMostShortSteps = 0x7FFF;
constexpr double kMostMantissaSteps = 0x7FFFFF;

struct CornerVertex {
  std::uint32_t point;
  PackedNormal normal;
  std::uint16_t padding = 0;
  Colour colour;
};

/// Writes the arrays of one shape.
class ArrayWriter {
 public:
  ArrayWriter(GlbDocument& document, const Shape& shape, double stepMetres, const ExportOptions& options, bool whole)
      : document_(document),
        shape_(shape),
        stepMetres_(stepMetres),
        encoding_(options.encoding),
        allNormals_(options.allNormals),
        firstNormals_(shape.points.size()) {
    const Box bounds = shape.bounds();
    const double mostSteps = Box{glm::dvec3(0), glm::max(-bounds.min, bounds.max)}.longestSide() / stepMetres;
    if (encoding_ == ExportEncoding::kQuantised && whole && mostSteps <= kMostShortSteps)
      positions_ = GlbItems::kShortPositions;
    if (encoding_ == ExportEncoding::kCompressed && mostSteps <= kMostMantissaSteps)
      positions_ = GlbItems::kExponentPositions;
  }

  [[nodiscard]] double unitMetres() const { return positions_ == GlbItems::kShortPositions ? stepMetres_ : 1; }

  /// Triangles of one material. Normals are left out where they tell nothing and that saves much, since each edge
  /// between faces doubles its vertices. A reader then shades each triangle by its face.
  void add(const GlbMaterial& material, std::vector<Shape::Triangle> triangles, std::vector<GlbPrimitive>& into) {
    const Shading needless = encoding_ == ExportEncoding::kCompressed ? Shading::kDerived : Shading::kFlat;
    const auto firstBare =
        std::stable_partition(triangles.begin(), triangles.end(),
                              [&](const Shape::Triangle& triangle) { return triangle.shading < needless; });
    const auto shadedCorners = static_cast<std::size_t>(3 * (firstBare - triangles.begin()));
    Welded all = weld(triangles, 3 * triangles.size());
    if (!allNormals_ && firstBare != triangles.end()) {
      Welded fewer = weld(triangles, shadedCorners);
      // Two primitives cost a reader two calls to draw, and share their vertices only if short indices reach them all.
      const bool pays = shadedCorners == 0 || (4 * fewer.vertices.size() <= 3 * all.vertices.size() &&
                                               fewer.vertices.size() + 3 <= kMaxPrimitiveVertices);
      if (pays && fewer.vertices.size() + kLeastSavedVertices <= all.vertices.size())
        return write(material, fewer, shadedCorners, into);
    }
    write(material, all, 3 * triangles.size(), into);
  }

 private:
  struct Welded {
    std::vector<CornerVertex> vertices;
    std::vector<std::uint32_t> indices;
  };

  /// The corners after the shaded ones take any normal that their point has already.
  [[nodiscard]] Welded weld(std::span<const Shape::Triangle> triangles, std::size_t shadedCorners) {
    std::vector<CornerVertex> corners;
    corners.reserve(3 * triangles.size());
    for (const Shape::Triangle& triangle : triangles) {
      for (std::size_t i = 0; i < 3; ++i)
        corners.push_back({triangle.points[i], triangle.normals[i], 0, triangle.colour});
    }
    for (std::size_t i = corners.size(); i-- > 0;) firstNormals_[corners[i].point] = corners[i].normal;
    for (CornerVertex& corner : std::span(corners).subspan(shadedCorners)) corner.normal = firstNormals_[corner.point];
    Welded welded{.indices = std::vector<std::uint32_t>(corners.size())};
    welded.vertices.resize(meshopt_generateVertexRemap(welded.indices.data(), nullptr, corners.size(), corners.data(),
                                                       corners.size(), sizeof corners[0]));
    for (std::size_t i = 0; i < corners.size(); ++i) welded.vertices[welded.indices[i]] = corners[i];
    return welded;
  }

  /// Orders triangles for the vertex cache, and cuts them into primitives whose indices are short.
  void write(const GlbMaterial& material, Welded& welded, std::size_t shadedCorners, std::vector<GlbPrimitive>& into) {
    auto& [vertices, indices] = welded;
    for (const std::span own : {std::span(indices).first(shadedCorners), std::span(indices).subspan(shadedCorners)}) {
      if (encoding_ == ExportEncoding::kCompressed) {
        meshopt_optimizeVertexCacheStrip(own.data(), own.data(), own.size(), vertices.size());
      } else {
        meshopt_optimizeVertexCache(own.data(), own.data(), own.size(), vertices.size());
      }
    }
    // Each vertex's place among all that have been listed. One that an earlier primitive has is listed again.
    std::vector<std::int64_t> places(vertices.size(), -1);
    std::int64_t first = 0;
    std::vector<CornerVertex> listed;
    std::vector<std::uint16_t> shaded;
    std::vector<std::uint16_t> bare;
    for (std::size_t i = 0; i < indices.size(); ++i) {
      std::int64_t& place = places[indices[i]];
      if (place < first) {
        place = first + std::ssize(listed);
        listed.push_back(vertices[indices[i]]);
      }
      (i < shadedCorners ? shaded : bare).push_back(static_cast<std::uint16_t>(place - first));
      if (i + 1 < indices.size() && (i % 3 != 2 || listed.size() + 3 <= kMaxPrimitiveVertices)) continue;
      const std::size_t positions = addPositions(listed);
      const std::size_t colours = material.vertexColours ? addColours(listed) : 0;
      if (!shaded.empty()) into.push_back({material, positions, addNormals(listed), addIndices(shaded), colours});
      if (!bare.empty()) into.push_back({material, positions, std::nullopt, addIndices(bare), colours});
      first += std::ssize(listed);
      listed.clear();
      shaded.clear();
      bare.clear();
    }
  }

  std::size_t addIndices(std::span<const std::uint16_t> indices) {
    return document_.addArray(GlbItems::kShortIndices, std::as_bytes(indices));
  }

  template <class Encode>
  std::size_t addArray(GlbItems items, std::span<const CornerVertex> vertices, const Encode& encode,
                       const FloatBox& bounds = {}) {
    std::vector<decltype(encode(vertices[0]))> encoded(vertices.size());
    std::ranges::transform(vertices, encoded.begin(), encode);
    return document_.addArray(items, std::as_bytes(std::span(encoded)), bounds);
  }

  std::size_t addPositions(std::span<const CornerVertex> vertices) {
    const auto inUnits = [&](const CornerVertex& vertex) {
      return glm::vec3(toGltfFrame(shape_.points[vertex.point]) / unitMetres());
    };
    const auto asShorts = [&](const CornerVertex& vertex) { return glm::i16vec4(inUnits(vertex), 0); };
    const auto exponent = static_cast<std::uint32_t>(std::ilogb(stepMetres_)) << 24;
    const auto withExponent = [&](const CornerVertex& vertex) {
      return (glm::uvec3(glm::ivec3(glm::dvec3(inUnits(vertex)) / stepMetres_)) & 0xFFFFFFU) | exponent;
    };
    FloatBox bounds;
    for (const CornerVertex& vertex : vertices) bounds.add(inUnits(vertex));
    if (positions_ == GlbItems::kShortPositions) return addArray(positions_, vertices, asShorts, bounds);
    if (positions_ == GlbItems::kExponentPositions) return addArray(positions_, vertices, withExponent, bounds);
    return addArray(positions_, vertices, inUnits, bounds);
  }

  std::size_t addNormals(std::span<const CornerVertex> vertices) {
    const auto asFloats = [](const CornerVertex& vertex) { return toGltfFrame(unpackNormal(vertex.normal)); };
    const auto asBytes = [&](const CornerVertex& vertex) {
      return glm::i8vec4(glm::round(asFloats(vertex) * 127.0F), 0);
    };
    // The extension's map is the store's, and a quarter turn takes its points to others of them.
    const auto onOctahedron = [](const CornerVertex& vertex) {
      const PackedNormal turned = packNormal(toGltfFrame(directionOf(vertex.normal)));
      return glm::i8vec4(turned.u, turned.v, 127, 0);
    };
    if (encoding_ == ExportEncoding::kQuantised) return addArray(GlbItems::kByteNormals, vertices, asBytes);
    if (encoding_ == ExportEncoding::kCompressed) return addArray(GlbItems::kOctahedronNormals, vertices, onOctahedron);
    return addArray(GlbItems::kFloatNormals, vertices, asFloats);
  }

  std::size_t addColours(std::span<const CornerVertex> vertices) {
    return addArray(GlbItems::kColours, vertices, [](const CornerVertex& vertex) {
      return glm::u16vec4(glm::round(linearOf(vertex.colour) * 65535.0));
    });
  }

  GlbDocument& document_;
  const Shape& shape_;
  double stepMetres_;
  ExportEncoding encoding_;
  bool allNormals_;
  /// For each point, while triangles are welded.
  std::vector<PackedNormal> firstNormals_;
  GlbItems positions_ = GlbItems::kFloatPositions;
};

}  // namespace

void addPrimitives(GlbDocument& document, const Shape& shape, double stepMetres, const ExportOptions& options,
                   bool whole, MeshArrays& mesh) {
  std::set<GlbMaterial> used;
  for (const GlbPrimitive& primitive : mesh.primitives) used.insert(primitive.material);
  std::map<GlbMaterial, std::vector<Shape::Triangle>> triangles;
  for (const Shape::Triangle& triangle : shape.triangles) {
    GlbMaterial material{.colour = triangle.colour};
    if (!used.contains(material) && used.size() >= kMaxMaterialsInMesh) {
      material = {.colour = colourFromSrgb({1, 1, 1, triangle.colour.opaque() ? 1 : 0}), .vertexColours = true};
    }
    used.insert(material);
    triangles[material].push_back(triangle);
  }
  ArrayWriter writer(document, shape, stepMetres, options, whole);
  for (auto& [material, own] : triangles) writer.add(material, std::move(own), mesh.primitives);
  mesh.unitMetres = writer.unitMetres();
  mesh.triangles += shape.triangles.size();
}

}  // namespace gangway::query
