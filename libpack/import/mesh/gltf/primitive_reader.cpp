#include "libpack/import/mesh/gltf/primitive_reader.h"

#include <fmt/core.h>

#include <algorithm>

#include "libpack/import/mesh/common/problems.h"
#include "libpack/import/mesh/gltf/draco.h"

namespace gangway::packing::gltf {
namespace {

using Indices = std::vector<std::uint32_t>;

std::uint64_t drawnCount(Mode mode, std::uint64_t corners) {
  switch (mode) {
    case Mode::kPoints:
    case Mode::kLineLoop:
      return corners;
    case Mode::kLines:
      return corners / 2;
    case Mode::kLineStrip:
      return corners - std::min<std::uint64_t>(corners, 1);
    case Mode::kTriangles:
      return corners / 3;
    default:
      return corners - std::min<std::uint64_t>(corners, 2);
  }
}

/// The vertices of `count` triangles from `first` on, three for each.
Indices triangleCorners(Mode mode, const std::optional<Accessor>& indices, std::uint64_t first, std::uint64_t count) {
  const auto corners = [&](std::uint64_t from, std::uint64_t number) {
    return indices ? indices->read<std::uint32_t>(rowsFrom(from, number)) : rowsFrom(from, number);
  };
  if (mode == Mode::kTriangles) return corners(first * 3, count * 3);
  const Indices run = corners(first, count + 2);
  const std::uint32_t hub = corners(0, 1).front();
  Indices triangles;
  for (std::size_t i = 0; i < count; ++i) {
    const std::size_t odd = (first + i) % 2;
    if (mode == Mode::kTriangleFan) {
      triangles.insert(triangles.end(), {run[i + 1], run[i + 2], hub});
    } else {
      triangles.insert(triangles.end(), {run[i], run[i + 1 + odd], run[i + 2 - odd]});
    }
  }
  return triangles;
}

/// Returns the vertices that `corners` use, ascending, and makes each corner a place in that list.
Indices compact(Indices& corners, std::uint64_t vertexCount) {
  std::uint32_t least = UINT32_MAX;
  std::uint32_t most = 0;
  for (const std::uint32_t corner : corners) {
    least = std::min(least, corner);
    most = std::max(most, corner);
  }
  if (most >= vertexCount) throw BadContent(fmt::format("it uses vertex {}, and has {} vertices", most, vertexCount));

  Indices used;
  // A table over the whole range is quicker than sorting, unless the corners are spread very thinly.
  constexpr std::size_t kMaxSpread = 16;
  if (most - least > corners.size() * kMaxSpread) {
    used = corners;
    std::ranges::sort(used);
    used.erase(std::unique(used.begin(), used.end()), used.end());
    for (std::uint32_t& corner : corners) corner = std::ranges::lower_bound(used, corner) - used.begin();
    return used;
  }
  Indices places(std::size_t{most - least} + 1);
  used.reserve(std::min(places.size(), corners.size()));
  for (const std::uint32_t corner : corners) places[corner - least] = 1;
  for (std::uint32_t i = 0; i < places.size(); ++i) {
    if (places[i] == 0) continue;
    places[i] = used.size();
    used.push_back(least + i);
  }
  for (std::uint32_t& corner : corners) corner = places[corner - least];
  return used;
}

}  // namespace

struct PrimitiveReader::Geometry {
  Mode mode = Mode::kTriangles;
  std::optional<Accessor> indices;
  std::optional<Accessor> positions;
  std::optional<Accessor> normals;
  std::optional<Accessor> colours;
  std::optional<Accessor> coordinates;
};

struct PrimitiveReader::Paint {
  std::optional<Material> material;
  std::shared_ptr<const Texture> texture;
  TextureUse use;
  TextureWraps wraps{};

  [[nodiscard]] Colour colourOf(const glm::dvec4& linear) const {
    Colour colour = colourFromLinear(material ? material->linearColour * linear : linear);
    if (!material || !material->blended) colour.alpha = Colour().alpha;
    return colour;
  }

  /// `vertices` are the rows from which the mesh's positions came.
  void apply(const Geometry& geometry, const Indices& vertices, Mesh& mesh) const {
    const bool mapped = texture && geometry.coordinates;
    const glm::dvec4 base = texture && !mapped ? texture->mean() : glm::dvec4(1);
    if (material) mesh.colour = colourOf(base);
    if (!mapped && !geometry.colours) return;

    const auto colours = geometry.colours ? geometry.colours->read(vertices, glm::dvec4(1)) : std::vector<glm::dvec4>();
    const auto points = mapped ? geometry.coordinates->read(vertices, glm::dvec3(1)) : std::vector<glm::dvec3>();
    glm::dvec4 previous(-1);
    for (std::size_t i = 0; i < mesh.indices.size(); i += 3) {
      const std::uint32_t a = mesh.indices[i], b = mesh.indices[i + 1], c = mesh.indices[i + 2];
      glm::dvec4 linear = base;
      if (mapped) {
        linear =
            texture->meanOver({use.transform * points[a], use.transform * points[b], use.transform * points[c]}, wraps);
      }
      if (geometry.colours) linear *= (colours[a] + colours[b] + colours[c]) / 3.0;
      // Neighbours mostly share a colour, and converting one is slow.
      if (linear != previous) mesh.colour = colourOf(linear);
      previous = linear;
      mesh.triangleColours.push_back(mesh.colour);
    }
    if (std::ranges::count(mesh.triangleColours, mesh.colour) == std::ssize(mesh.triangleColours)) {
      mesh.triangleColours.clear();
    }
  }
};

std::uint64_t drawnCount(Document& document, const Primitive& primitive) {
  const auto positions = primitive.attributes.find("POSITION");
  if (positions == primitive.attributes.end()) return 0;
  return drawnCount(primitive.mode, document.accessor(primitive.indices.value_or(positions->second)).count);
}

PrimitiveReader::PrimitiveReader(const ReadContext& context, Document& document, Buffers& buffers)
    : log_(context.log),
      document_(document),
      buffers_(buffers),
      textures_(context),
      dracoScratch_(context.scratch / "draco") {}

void PrimitiveReader::read(const Primitive& primitive, const std::function<void(Mesh)>& take) {
  const Paint paint = paintOf(primitive);
  const Geometry geometry =
      geometryOf(primitive, paint.texture ? fmt::format("TEXCOORD_{}", paint.use.coordinateSet) : "");
  if (!geometry.positions) return warnOnce(log_, "primitives that have no POSITION are not drawn");
  if (primitive.morphed) warnOnce(log_, "morph targets are not applied");

  const std::uint64_t vertexCount = geometry.positions->count();
  const std::uint64_t cornerCount = geometry.indices ? geometry.indices->count() : vertexCount;
  if (geometry.mode == Mode::kTriangles && cornerCount % 3 != 0) {
    warnOnce(log_, "a list of triangles ends with an incomplete one, which is not drawn");
  }
  const std::uint64_t triangles = drawnCount(geometry.mode, cornerCount);
  for (std::uint64_t first = 0; first < triangles; first += kMeshBatchTriangles) {
    const std::uint64_t count = std::min<std::uint64_t>(kMeshBatchTriangles, triangles - first);
    Mesh mesh{.indices = triangleCorners(geometry.mode, geometry.indices, first, count)};
    const Indices vertices = compact(mesh.indices, vertexCount);
    mesh.positions = geometry.positions->read<glm::dvec3>(vertices);
    if (geometry.normals) mesh.normals = geometry.normals->read<glm::vec3>(vertices);
    paint.apply(geometry, vertices, mesh);
    take(std::move(mesh));
  }
}

PrimitiveReader::Geometry PrimitiveReader::geometryOf(const Primitive& primitive, const std::string& coordinateSet) {
  Geometry geometry{.mode = primitive.mode};
  DracoGeometry decoded;
  if (primitive.draco) {
    dracoScratch_.rewind();
    decoded =
        decodeDraco(document_, primitive, *primitive.draco, buffers_.view(primitive.draco->view).bytes, dracoScratch_);
    geometry.mode = Mode::kTriangles;
    geometry.indices.emplace(decoded.indices);
  } else if (primitive.indices) {
    if (!geometry.indices.emplace(document_, buffers_, *primitive.indices).holdsIndices()) {
      throw BadContent(fmt::format("its indices, accessors[{}], are not unsigned scalars", *primitive.indices));
    }
  }

  const auto attribute = [&](std::string_view name, int leastComponents,
                             int mostComponents) -> std::optional<Accessor> {
    const auto plain = primitive.attributes.find(name);
    if (plain == primitive.attributes.end()) return std::nullopt;
    const auto packed = decoded.attributes.find(name);
    Accessor accessor =
        packed != decoded.attributes.end() ? Accessor(packed->second) : Accessor(document_, buffers_, plain->second);
    if (accessor.components() < leastComponents || accessor.components() > mostComponents) {
      throw BadContent(fmt::format("its {} has {} components", name, accessor.components()));
    }
    if (geometry.positions && accessor.count() < geometry.positions->count()) {
      throw BadContent(fmt::format("its {} has fewer elements than its POSITION", name));
    }
    return accessor;
  };
  geometry.positions = attribute("POSITION", 3, 3);
  geometry.normals = attribute("NORMAL", 3, 3);
  geometry.colours = attribute("COLOR_0", 3, 4);
  geometry.coordinates = attribute(coordinateSet, 2, 2);
  return geometry;
}

PrimitiveReader::Paint PrimitiveReader::paintOf(const Primitive& primitive) {
  if (!primitive.material) return {};
  const Material material = document_.material(*primitive.material);
  if (!material.texture) return {.material = material};
  const TextureDefinition texture = document_.texture(material.texture->texture);
  if (!texture.image) warnOnce(log_, "textures that have no PNG, JPEG or WebP image are left out");
  return {material, texture.image ? loadImage(*texture.image) : nullptr, *material.texture, texture.wraps};
}

std::shared_ptr<const Texture> PrimitiveReader::loadImage(Index index) {
  return textures_.find(fmt::format("images[{}]", index), [&] {
    const Image image = document_.image(index);
    return (image.view ? buffers_.view(*image.view).bytes : buffers_.image(image.uri)).readAll();
  });
}

}  // namespace gangway::packing::gltf
