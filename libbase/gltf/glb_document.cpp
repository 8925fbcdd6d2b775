#include "libbase/gltf/glb_document.h"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

namespace gangway {
namespace {

using Json = nlohmann::json;

// glTF's names for these are OpenGL's.
constexpr int kUnsignedShort = 5123;
constexpr int kUnsignedInt = 5125;
constexpr int kFloat = 5126;
constexpr int kArrayBuffer = 34962;
constexpr int kElementArrayBuffer = 34963;

enum View { kVertexView, kIndexView, kColourView };

struct ChunkHeader {
  std::uint32_t sizeBytes = 0;
  std::array<char, 4> type{};
};

struct GlbHeader {
  std::array<char, 4> magic{'g', 'l', 'T', 'F'};
  std::uint32_t version = 2;
  std::uint32_t fileBytes = 0;
  ChunkHeader json;
};

Json listOf(const glm::dvec3& vector) { return {vector.x, vector.y, vector.z}; }

Json viewsOf(const GlbCounts& totals) {
  Json views = Json::array();
  std::uint64_t offsetBytes = 0;
  const auto add = [&](std::uint64_t bytes, int target) -> Json& {
    views.push_back({{"buffer", 0}, {"byteOffset", offsetBytes}, {"byteLength", bytes}, {"target", target}});
    offsetBytes += bytes;
    return views.back();
  };
  add(totals.vertexBytes(), kArrayBuffer)["byteStride"] = sizeof(GlbVertex);
  add(totals.indexBytes(), kElementArrayBuffer);
  if (totals.colours > 0) add(totals.colourBytes(), kArrayBuffer)["byteStride"] = sizeof(GlbColour);
  return views;
}

Json accessor(View view, std::uint64_t offsetBytes, std::uint64_t count, int componentType, const char* type) {
  return {{"bufferView", view},
          {"byteOffset", offsetBytes},
          {"count", count},
          {"componentType", componentType},
          {"type", type}};
}

}  // namespace

struct GlbDocument::State {
  std::uint64_t binaryBytes;
  Json json;
  std::map<GlbMaterial, std::size_t> materials;

  std::size_t add(const char* list, Json item) {
    json[list].push_back(std::move(item));
    return json[list].size() - 1;
  }

  std::size_t materialFor(const GlbMaterial& material) {
    const auto [entry, isNew] = materials.try_emplace(material);
    if (!isNew) return entry->second;
    const Colour colour = material.colour;
    const glm::dvec4 factor = material.vertexColours ? glm::dvec4(1) : linearOf(colour);
    const std::string hex =
        fmt::format("#{:02x}{:02x}{:02x}{:02x}", colour.red, colour.green, colour.blue, colour.alpha);
    const Json surface{
        {"baseColorFactor", {factor.r, factor.g, factor.b, factor.a}}, {"metallicFactor", 0}, {"roughnessFactor", 0.6}};
    return entry->second = add("materials", {{"name", material.vertexColours ? "vertex colours" : hex},
                                             {"doubleSided", true},
                                             {"alphaMode", colour.opaque() ? "OPAQUE" : "BLEND"},
                                             {"pbrMetallicRoughness", surface}});
  }

  Json describe(const GlbPrimitive& primitive) {
    const GlbCounts& first = primitive.first;
    const GlbCounts& count = primitive.count;
    Json positions = accessor(kVertexView, first.vertexBytes(), count.vertices, kFloat, "VEC3");
    positions["min"] = listOf(primitive.bounds.min);
    positions["max"] = listOf(primitive.bounds.max);
    Json attributes{{"POSITION", add("accessors", std::move(positions))}};
    attributes["NORMAL"] = add("accessors", accessor(kVertexView, first.vertexBytes() + offsetof(GlbVertex, normal),
                                                     count.vertices, kFloat, "VEC3"));
    if (primitive.material.vertexColours) {
      Json colours = accessor(kColourView, first.colourBytes(), count.colours, kUnsignedShort, "VEC4");
      colours["normalized"] = true;
      attributes["COLOR_0"] = add("accessors", std::move(colours));
    }
    return {
        {"attributes", std::move(attributes)},
        {"indices", add("accessors", accessor(kIndexView, first.indexBytes(), count.indices, kUnsignedInt, "SCALAR"))},
        {"material", materialFor(primitive.material)}};
  }
};

GlbDocument::GlbDocument(const std::string& generator, const GlbCounts& totals)
    : state_(std::make_unique<State>(State{totals.bytes()})) {
  state_->json = {{"asset", {{"version", "2.0"}, {"generator", generator}}},
                  {"scene", 0},
                  {"buffers", Json::array({{{"byteLength", totals.bytes()}}})},
                  {"bufferViews", viewsOf(totals)}};
}

GlbDocument::~GlbDocument() = default;

std::size_t GlbDocument::addMesh(const std::string& name, std::span<const GlbPrimitive> primitives) {
  Json described;
  for (const GlbPrimitive& primitive : primitives) described.push_back(state_->describe(primitive));
  return state_->add("meshes", {{"name", name}, {"primitives", std::move(described)}});
}

std::size_t GlbDocument::addNode(const GlbNode& node) {
  Json described{{"name", node.name}};
  if (node.mesh) described["mesh"] = *node.mesh;
  if (node.translation) described["translation"] = listOf(*node.translation);
  for (int i = 0; node.matrix && i < 16; ++i) described["matrix"].push_back((*node.matrix)[i / 4][i % 4]);
  if (!node.extras.empty()) described["extras"] = node.extras;
  const std::size_t index = state_->add("nodes", std::move(described));
  Json& json = state_->json;
  (node.parent ? json["nodes"][*node.parent]["children"] : json["scenes"][0]["nodes"]).push_back(index);
  return index;
}

Bytes GlbDocument::head() const {
  std::string text = state_->json.dump(-1, ' ', false, Json::error_handler_t::replace);
  text.resize((text.size() + 3) / 4 * 4, ' ');
  const std::uint64_t fileBytes = sizeof(GlbHeader) + text.size() + sizeof(ChunkHeader) + state_->binaryBytes;
  ByteWriter out;
  out.fixed(GlbHeader{.fileBytes = static_cast<std::uint32_t>(fileBytes),
                      .json = {static_cast<std::uint32_t>(text.size()), {'J', 'S', 'O', 'N'}}});
  out.raw(std::as_bytes(std::span(text)));
  out.fixed(ChunkHeader{static_cast<std::uint32_t>(state_->binaryBytes), {'B', 'I', 'N', '\0'}});
  return out.bytes();
}

}  // namespace gangway
