#include "libpack/import/mesh/ply/vertices_in_place.h"

#include <cstring>

#include "libpack/import/mesh/common/file_range.h"
#include "libpack/import/mesh/ply/record.h"

namespace gangway::packing::ply {
namespace {

/// Keeps small what is read for one page of a table.
constexpr std::uint64_t kMaxVertexBytes = 256;

std::uint64_t sizeBytesOf(Type type) {
  constexpr std::array<std::uint64_t, 10> kSizes = {1, 1, 2, 2, 4, 4, 8, 8, 4, 8};
  return kSizes[static_cast<std::size_t>(type)];
}

/// Three floats or three doubles, side by side in each vertex.
struct Triple {
  std::uint64_t offsetBytes = 0;
  Type type = Type::kFloat;
};

std::optional<Triple> findTriple(const std::vector<Property>& properties, Role x) {
  Triple triple;
  for (std::size_t i = 0; i + 2 < properties.size(); triple.offsetBytes += sizeBytesOf(properties[i++].type)) {
    if (roleOf(properties[i]) != x) continue;
    triple.type = properties[i].type;
    const auto follows = [&](int axis) {
      return roleOf(properties[i + axis]) == x + axis && properties[i + axis].type == triple.type;
    };
    return triple.type >= Type::kFloat && follows(1) && follows(2) ? std::optional(triple) : std::nullopt;
  }
  return std::nullopt;
}

template <class Stored, class Row>
void convert(std::span<const std::byte> bytes, std::uint64_t strideBytes, std::span<Row> rows) {
  for (std::size_t i = 0; i < rows.size(); ++i) {
    Stored stored;
    std::memcpy(&stored, &bytes[i * strideBytes], sizeof(stored));
    rows[i] = stored;
  }
}

template <class Row>
void drawOn(const FileRange& vertices, std::uint64_t strideBytes, Triple triple, SpillTable<Row>& table) {
  table.drawOn(vertices.sizeBytes / strideBytes, [=](std::uint64_t first, std::span<Row> rows) {
    const std::vector<std::byte> bytes = vertices.slice(first * strideBytes, rows.size() * strideBytes).readAll();
    const auto values = std::span(bytes).subspan(triple.offsetBytes);
    if (triple.type == Type::kFloat) return convert<glm::vec3>(values, strideBytes, rows);
    convert<glm::dvec3>(values, strideBytes, rows);
  });
}

}  // namespace

std::uint64_t useVerticesInPlace(const std::filesystem::path& file, const Header& header, VertexTables& tables) {
  const Element& element = header.elements.front();
  if (header.encoding != Encoding::kLittleEndian || std::ranges::any_of(element.properties, &Property::isList))
    return 0;
  const std::optional<Triple> position = findTriple(element.properties, kX);
  const std::optional<Triple> normal = findTriple(element.properties, kNormalX);
  if (!position || normal.has_value() != Record(element).has(kNormalZ)) return 0;

  std::uint64_t strideBytes = 0;
  for (const Property& property : element.properties) strideBytes += sizeBytesOf(property.type);
  const FileRange whole = FileRange::whole(file);
  if (strideBytes > kMaxVertexBytes || element.count > (whole.sizeBytes - header.sizeBytes) / strideBytes) return 0;
  const FileRange vertices = whole.slice(header.sizeBytes, element.count * strideBytes);
  drawOn(vertices, strideBytes, *position, tables.positions);
  if (normal) drawOn(vertices, strideBytes, *normal, tables.normals);
  return vertices.sizeBytes;
}

}  // namespace gangway::packing::ply
