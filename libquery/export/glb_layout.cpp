#include "libquery/export/glb_layout.h"

#include <fmt/core.h>

#include <map>
#include <nlohmann/json.hpp>

namespace gangway::query {
namespace {

using Json = nlohmann::json;

// glTF's names for these are OpenGL's.
constexpr int kUnsignedShort = 5123;
constexpr int kUnsignedInt = 5125;
constexpr int kFloat = 5126;
constexpr int kArrayBuffer = 34962;
constexpr int kElementArrayBuffer = 34963;

enum View { kVertexView, kIndexView, kColourView };

/// Most programs hold placements as floats. A model this far out gets its offset on the top nodes alone, so that
/// parts keep their places among themselves, and a user can clear the offset.
constexpr double kFarMetres = 1000;

Json listOf(const glm::dvec3& vector) { return {vector.x, vector.y, vector.z}; }

glm::dvec3 commonOffsetOf(std::span<const Part> parts) {
  Box bounds;
  for (const Part& part : parts) bounds.add(part.bounds);
  return !bounds.empty() && glm::length(bounds.centre()) > kFarMetres ? glm::round(bounds.centre()) : glm::dvec3(0);
}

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

class Document {
 public:
  Document(const glm::dvec3& offset, const GlbCounts& totals)
      : offset_(offset),
        json_{{"asset", {{"version", "2.0"}, {"generator", "gangway"}}},
              {"scene", 0},
              {"buffers", Json::array({{{"byteLength", totals.bytes()}}})},
              {"bufferViews", viewsOf(totals)}} {}

  void addPart(const Part& part, const GlbMesh& mesh) {
    Json primitives;
    for (const GlbPrimitive& primitive : mesh.primitives) primitives.push_back(describe(primitive));
    std::size_t parent = groupFor(kScene, part.source);
    for (const std::string& ancestor : part.ancestors) parent = groupFor(parent, ancestor);
    Json node{{"name", part.name},
              {"mesh", add("meshes", {{"name", part.name}, {"primitives", std::move(primitives)}})},
              {"translation", listOf(toGltfFrame(mesh.origin - offset_))}};
    if (!part.properties.empty()) node["extras"] = part.properties;
    addNode(parent, std::move(node));
  }

  [[nodiscard]] std::string text() const { return json_.dump(-1, ' ', false, Json::error_handler_t::replace); }

 private:
  static constexpr std::size_t kScene = SIZE_MAX;

  std::size_t add(const char* list, Json item) {
    json_[list].push_back(std::move(item));
    return json_[list].size() - 1;
  }

  std::size_t addNode(std::size_t parent, Json node) {
    if (parent == kScene && offset_ != glm::dvec3(0)) node["translation"] = listOf(toGltfFrame(offset_));
    const std::size_t index = add("nodes", std::move(node));
    (parent == kScene ? json_["scenes"][0]["nodes"] : json_["nodes"][parent]["children"]).push_back(index);
    return index;
  }

  std::size_t groupFor(std::size_t parent, const std::string& name) {
    const auto [group, isNew] = groups_.try_emplace({parent, name});
    if (isNew) group->second = addNode(parent, {{"name", name}});
    return group->second;
  }

  std::size_t materialFor(const GlbMaterial& material) {
    const auto [entry, isNew] = materials_.try_emplace(material);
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

  static Json accessor(View view, std::uint64_t offsetBytes, std::uint64_t count, int componentType, const char* type) {
    return {{"bufferView", view},
            {"byteOffset", offsetBytes},
            {"count", count},
            {"componentType", componentType},
            {"type", type}};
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

  glm::dvec3 offset_;
  Json json_;
  std::map<std::pair<std::size_t, std::string>, std::size_t> groups_;
  std::map<GlbMaterial, std::size_t> materials_;
};

}  // namespace

std::string glbJson(std::span<const Part> parts, std::span<const GlbMesh> meshes, const GlbCounts& totals) {
  Document document(commonOffsetOf(parts), totals);
  for (std::size_t i = 0; i < parts.size(); ++i) {
    if (!meshes[i].primitives.empty()) document.addPart(parts[i], meshes[i]);
  }
  return document.text();
}

}  // namespace gangway::query
