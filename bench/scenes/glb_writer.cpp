#include "bench/scenes/glb_writer.h"

#include <glm/gtc/matrix_transform.hpp>
#include <glm/gtc/type_ptr.hpp>
#include <nlohmann/json.hpp>

#include "bench/scenes/output_file.h"

namespace gangway::bench {
namespace {

using nlohmann::json;

// The numbers of glTF 2.0.
constexpr int kUnsignedInt = 5125, kFloat = 5126;
constexpr std::uint32_t kVersion = 2, kMagic = 0x46546C67, kJsonChunk = 0x4E4F534A, kBinaryChunk = 0x004E4942;
constexpr std::size_t kHeadersBytes = 28, kChunkAlignment = 4;

std::vector<float> numbersOf(const glm::mat4& matrix) { return {glm::value_ptr(matrix), glm::value_ptr(matrix) + 16}; }

class GlbDocument {
 public:
  explicit GlbDocument(Layout layout) : flat_(layout == Layout::kFlat) {}

  void addScene(const std::string& name, const Discipline& discipline, glm::vec3 origin) {
    json systems = json::array();
    for (const auto& [system, parts] : discipline) {
      json children = json::array();
      for (const Part& part : parts) children.push_back(addPart(part));
      systems.push_back(append("nodes", {{"name", system}, {"children", children}}));
    }
    const glm::mat4 zUpToYUp{1, 0, 0, 0, 0, 0, -1, 0, 0, 1, 0, 0, 0, 0, 0, 1};
    const glm::mat4 placement = zUpToYUp * glm::translate(glm::mat4{1}, origin);
    const std::size_t root = append("nodes", {{"name", name}, {"children", systems}, {"matrix", numbersOf(placement)}});
    for (const auto& colour : kColours) {
      append("materials", {{"alphaMode", colour[3] < 1 ? "BLEND" : "OPAQUE"},
                           {"pbrMetallicRoughness", {{"baseColorFactor", colour}, {"metallicFactor", 0}}}});
    }
    gltf_["scene"] = append("scenes", {{"nodes", {root}}});
    gltf_["asset"] = {{"version", "2.0"}, {"generator", "plantgen"}};
    append("buffers", {{"byteLength", binary_.size()}});
  }

  void write(std::ostream& out) const {
    std::string text = gltf_.dump();
    text.resize((text.size() + kChunkAlignment - 1) / kChunkAlignment * kChunkAlignment, ' ');
    const auto word = [](std::size_t bytes) { return static_cast<std::uint32_t>(bytes); };
    putBytes(out, kMagic, kVersion, word(kHeadersBytes + text.size() + binary_.size()), word(text.size()), kJsonChunk);
    out << text;
    putBytes(out, word(binary_.size()), kBinaryChunk);
    out << binary_;
  }

 private:
  /// Like every `add`, it returns the new item's index in its list.
  std::size_t append(const char* list, json item) {
    gltf_[list].push_back(std::move(item));
    return gltf_[list].size() - 1;
  }

  template <class Value>
  std::size_t addAccessor(const std::vector<Value>& values, json accessor) {
    const std::size_t bytes = values.size() * sizeof(Value);
    accessor["count"] = values.size();
    accessor["bufferView"] =
        append("bufferViews", {{"buffer", 0}, {"byteOffset", binary_.size()}, {"byteLength", bytes}});
    binary_.append(reinterpret_cast<const char*>(values.data()), bytes);
    return append("accessors", std::move(accessor));
  }

  std::size_t addMesh(const Mesh& mesh, Material material) {
    glm::vec3 low = mesh.positions.front();
    glm::vec3 high = low;
    for (const glm::vec3& position : mesh.positions) {
      low = glm::min(low, position);
      high = glm::max(high, position);
    }
    const json vectors = {{"componentType", kFloat}, {"type", "VEC3"}};
    json bounded = vectors;
    bounded["min"] = {low.x, low.y, low.z};
    bounded["max"] = {high.x, high.y, high.z};
    json primitive = {{"material", material}};
    primitive["attributes"]["POSITION"] = addAccessor(mesh.positions, bounded);
    primitive["attributes"]["NORMAL"] = addAccessor(mesh.normals, vectors);
    primitive["indices"] = addAccessor(mesh.indices, {{"componentType", kUnsignedInt}, {"type", "SCALAR"}});
    return append("meshes", {{"primitives", json::array({primitive})}});
  }

  std::size_t addPart(const Part& part) {
    if (flat_) {
      return append("nodes",
                    {{"name", part.name}, {"mesh", addMesh(part.shape->placed(part.placement), part.material)}});
    }
    const auto [shared, isNew] = sharedMeshes_.try_emplace({part.shape.get(), part.material});
    if (isNew) shared->second = addMesh(*part.shape, part.material);
    json node = {{"name", part.name}, {"mesh", shared->second}};
    if (part.placement != glm::mat4{1}) node["matrix"] = numbersOf(part.placement);
    return append("nodes", std::move(node));
  }

  bool flat_;
  json gltf_;
  std::string binary_;
  std::map<std::pair<const Mesh*, Material>, std::size_t> sharedMeshes_;
};

}  // namespace

void writeGlb(const std::filesystem::path& file, const Discipline& discipline, glm::vec3 origin, Layout layout) {
  GlbDocument document(layout);
  document.addScene(file.stem().string(), discipline, origin);
  writeFile(file, [&](std::ostream& out) { document.write(out); });
}

}  // namespace gangway::bench
