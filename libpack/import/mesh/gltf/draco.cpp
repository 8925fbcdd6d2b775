#include "libpack/import/mesh/gltf/draco.h"

#include <draco/compression/decode.h>
#include <fmt/core.h>

#include "libpack/import/mesh/common/problems.h"
#include "libpack/import/text/words.h"

namespace gangway::packing::gltf {
namespace {

std::optional<ComponentType> componentTypeOf(draco::DataType type) {
  switch (type) {
    case draco::DT_INT8:
      return ComponentType::kInt8;
    case draco::DT_UINT8:
      return ComponentType::kUint8;
    case draco::DT_INT16:
      return ComponentType::kInt16;
    case draco::DT_UINT16:
      return ComponentType::kUint16;
    case draco::DT_UINT32:
      return ComponentType::kUint32;
    case draco::DT_FLOAT32:
      return ComponentType::kFloat;
    default:
      return std::nullopt;
  }
}

Elements writeIndices(const draco::Mesh& mesh, ScratchFile& scratch) {
  std::vector<std::uint32_t> indices;
  for (draco::FaceIndex face(0); face < mesh.num_faces(); ++face) {
    for (const draco::PointIndex& corner : mesh.face(face)) indices.push_back(corner.value());
  }
  return {.bytes = FileRange::appendedTo(scratch, std::as_bytes(std::span(indices))),
          .strideBytes = sizeof(std::uint32_t),
          .type = ComponentType::kUint32,
          .count = indices.size()};
}

Elements writeAttribute(const draco::Mesh& mesh, const std::string& name, Index id, ScratchFile& scratch) {
  const draco::PointAttribute* attribute = mesh.GetAttributeByUniqueId(static_cast<std::uint32_t>(id));
  const auto type = attribute != nullptr ? componentTypeOf(attribute->data_type()) : std::nullopt;
  if (!type) throw BadContent(fmt::format("its Draco data has no usable {}", quotedText(name)));
  const auto stride = static_cast<std::size_t>(attribute->byte_stride());
  std::vector<std::byte> bytes(stride * mesh.num_points());
  for (draco::PointIndex point(0); point < mesh.num_points(); ++point) {
    if (attribute->mapped_index(point).value() >= attribute->size()) throw BadContent("its Draco data is damaged");
    attribute->GetMappedValue(point, &bytes[point.value() * stride]);
  }
  return {.bytes = FileRange::appendedTo(scratch, bytes),
          .strideBytes = stride,
          .type = *type,
          .components = attribute->num_components(),
          .count = mesh.num_points()};
}

bool isDrawn(std::string_view name) {
  return name == "POSITION" || name == "NORMAL" || name == "COLOR_0" || name.starts_with("TEXCOORD_");
}

}  // namespace

DracoGeometry decodeDraco(Document& document, const Primitive& primitive, const DracoCompression& compression,
                          const FileRange& encoded, ScratchFile& scratch) {
  const std::vector<std::byte> bytes = encoded.readAll();
  draco::DecoderBuffer buffer;
  buffer.Init(reinterpret_cast<const char*>(bytes.data()), bytes.size());
  const auto decoded = draco::Decoder().DecodeMeshFromBuffer(&buffer);
  if (!decoded.ok()) throw BadContent(fmt::format("its Draco data is damaged ({})", decoded.status().error_msg()));

  const draco::Mesh& mesh = *decoded.value();
  DracoGeometry geometry{.indices = writeIndices(mesh, scratch)};
  for (const auto& [name, id] : compression.attributes) {
    const auto accessor = primitive.attributes.find(name);
    if (!isDrawn(name) || accessor == primitive.attributes.end()) continue;
    Elements& elements = geometry.attributes[name] = writeAttribute(mesh, name, id, scratch);
    elements.normalized = document.accessor(accessor->second).normalized;
  }
  return geometry;
}

}  // namespace gangway::packing::gltf
