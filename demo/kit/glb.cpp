#include "demo/kit/glb.h"

#include <nlohmann/json.hpp>
#include <span>

#include "libbase/geometry/box.h"

namespace gangway::demo {
namespace {

using nlohmann::json;

constexpr int kUnsignedInt = 5125;
constexpr int kFloat = 5126;
constexpr int kVertexTarget = 34962;
constexpr int kIndexTarget = 34963;

template <class T>
std::string_view bytesOf(std::span<const T> values) {
  return {reinterpret_cast<const char*>(values.data()), values.size_bytes()};
}

std::string word(std::size_t value) {
  const auto narrow = static_cast<std::uint32_t>(value);
  return std::string(bytesOf(std::span(&narrow, 1)));
}

class Document {
 public:
  explicit Document(const Source& source) {
    for (const Shape& shape : source.shapes) addMesh(shape);
    const Placement zUpToYUp = along({0, 0, 0}, kNorth, -kUp);
    if (const auto root = addNode(source, source.entries.front(), zUpToYUp)) json_["scenes"][0]["nodes"] = {*root};
    json_["scene"] = 0;
    json_["asset"] = {{"version", "2.0"}, {"generator", "gangway demo"}};
    json_["buffers"][0]["byteLength"] = buffer_.size();
  }

  [[nodiscard]] std::string glb() const {
    constexpr std::size_t kHeaderBytes = 12 + 8 + 8;
    std::string text = json_.dump();
    text.resize((text.size() + 3) / 4 * 4, ' ');
    return "glTF" + word(2) + word(kHeaderBytes + text.size() + buffer_.size()) + word(text.size()) + "JSON" + text +
           word(buffer_.size()) + std::string("BIN\0", 4) + buffer_;
  }

 private:
  std::size_t append(const char* list, json item) {
    json_[list].push_back(std::move(item));
    return json_[list].size() - 1;
  }

  template <class T>
  std::size_t addAccessor(const std::vector<T>& values, json accessor = {}) {
    constexpr bool kIndices = std::is_integral_v<T>;
    const std::string_view bytes = bytesOf(std::span(values));
    accessor["bufferView"] = append("bufferViews", {{"buffer", 0},
                                                    {"byteOffset", buffer_.size()},
                                                    {"byteLength", bytes.size()},
                                                    {"target", kIndices ? kIndexTarget : kVertexTarget}});
    accessor["count"] = values.size();
    accessor["type"] = kIndices ? "SCALAR" : "VEC3";
    accessor["componentType"] = kIndices ? kUnsignedInt : kFloat;
    buffer_ += bytes;
    return append("accessors", std::move(accessor));
  }

  std::size_t materialOf(Colour colour) {
    if (const auto found = materials_.find(colour); found != materials_.end()) return found->second;
    const glm::dvec4 linear = linearOf(colour);
    const json surface{{"baseColorFactor", {linear.r, linear.g, linear.b, linear.a}}, {"metallicFactor", 0}};
    return materials_[colour] = append(
               "materials", {{"pbrMetallicRoughness", surface}, {"alphaMode", colour.opaque() ? "OPAQUE" : "BLEND"}});
  }

  void addMesh(const Shape& shape) {
    json primitives;
    for (const auto& [colour, solid] : shape.solids) {
      FloatBox bounds;
      for (const glm::vec3& position : solid.positions) bounds.add(position);
      const auto& [min, max] = bounds;
      json& primitive = primitives.emplace_back();
      primitive["attributes"]["POSITION"] =
          addAccessor(solid.positions, {{"min", {min.x, min.y, min.z}}, {"max", {max.x, max.y, max.z}}});
      primitive["attributes"]["NORMAL"] = addAccessor(solid.normals);
      primitive["indices"] = addAccessor(solid.indices);
      primitive["material"] = materialOf(colour);
    }
    append("meshes", {{"primitives", std::move(primitives)}});
  }

  std::optional<std::size_t> addNode(const Source& source, const Source::Entry& entry, const Placement& placement) {
    json node;
    for (const std::size_t index : entry.children) {
      const Source::Entry& child = source.entries[index];
      if (const auto added = addNode(source, child, child.placement)) node["children"].push_back(*added);
    }
    if (entry.shape) node["mesh"] = *entry.shape;
    if (node.empty()) return std::nullopt;
    node["name"] = entry.name;
    for (const auto& [key, value] : entry.properties) node["extras"][key] = value;
    if (placement != Placement(1)) {
      for (int i = 0; i < 16; ++i) node["matrix"].push_back(placement[i / 4][i % 4]);
    }
    return append("nodes", std::move(node));
  }

  json json_;
  std::string buffer_;
  std::map<Colour, std::size_t> materials_;
};

}  // namespace

std::string glbOf(const Source& source) { return Document(source).glb(); }

}  // namespace gangway::demo
