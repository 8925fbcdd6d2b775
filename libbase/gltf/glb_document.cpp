#include "libbase/gltf/glb_document.h"

#include <fmt/format.h>

#include <nlohmann/json.hpp>
#include <unordered_map>

#include "libbase/spill/scratch_file.h"

namespace gangway {
namespace {

using Json = nlohmann::json;
using Take = std::function<void(std::span<const std::byte>)>;

// glTF's names for these are OpenGL's.
constexpr int kByte = 5120;
constexpr int kShort = 5122;
constexpr int kUnsignedShort = 5123;
constexpr int kUnsignedInt = 5125;
constexpr int kFloat = 5126;
constexpr int kArrayBuffer = 34962;
constexpr int kElementArrayBuffer = 34963;

constexpr const char* kMeshopt = "EXT_meshopt_compression";
constexpr const char* kQuantisation = "KHR_mesh_quantization";

/// Arrays of one kind share a buffer view until it is about this large, and are compressed together.
constexpr std::size_t kViewBytes = std::size_t{1} << 20;
/// What each list keeps in memory.
constexpr std::size_t kSpoolBytes = std::size_t{16} << 20;

struct ItemFormat {
  std::size_t strideBytes;
  int componentType;
  std::string_view type;
  bool normalised = false;
  /// It needs KHR_mesh_quantization.
  bool quantised = false;
  const char* filter = nullptr;

  [[nodiscard]] bool isIndex() const { return type == "SCALAR"; }
};

/// In the order of GlbItems.
constexpr std::array<ItemFormat, 9> kItemFormats{{{12, kFloat, "VEC3"},
                                                  {8, kShort, "VEC3", false, true},
                                                  {12, kFloat, "VEC3", false, false, "EXPONENTIAL"},
                                                  {12, kFloat, "VEC3"},
                                                  {4, kByte, "VEC3", true, true},
                                                  {4, kByte, "VEC3", true, true, "OCTAHEDRAL"},
                                                  {8, kUnsignedShort, "VEC4", true},
                                                  {2, kUnsignedShort, "SCALAR"},
                                                  {4, kUnsignedInt, "SCALAR"}}};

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

std::string textOf(const Json& json) { return json.dump(-1, ' ', false, Json::error_handler_t::replace); }

/// Each number in the fewest digits that give it back, and with no minus before a zero.
template <int kLength, class T>
std::string listOf(glm::vec<kLength, T> vector) {
  vector += T{0};
  return fmt::format("[{}]", fmt::join(std::span(&vector.x, kLength), ","));
}

std::size_t paddingAfter(std::uint64_t bytes) { return (4 - bytes % 4) % 4; }

/// Bytes that are appended, and then read once from the start.
class Spool {
 public:
  explicit Spool(const std::filesystem::path& scratch) : file_(scratch), spills_(!scratch.empty()) {}

  void append(std::span<const std::byte> bytes) {
    pending_.insert(pending_.end(), bytes.begin(), bytes.end());
    if (!spills_ || pending_.size() < kSpoolBytes) return;
    pieces_.push_back(file_.append(pending_));
    pending_.clear();
  }
  /// As the next item of a JSON list. Returns its index.
  std::size_t add(std::string_view item) {
    if (items_ > 0) append(std::as_bytes(std::span(",", 1)));
    append(std::as_bytes(std::span(item)));
    return items_++;
  }
  [[nodiscard]] std::uint64_t sizeBytes() const { return file_.sizeBytes() + pending_.size(); }
  void read(const Take& take) const {
    for (const ScratchFile::Piece& piece : pieces_) take(file_.read(piece));
    take(pending_);
  }

 private:
  ScratchFile file_;
  bool spills_;
  std::vector<ScratchFile::Piece> pieces_;
  Bytes pending_;
  std::size_t items_ = 0;
};

std::vector<std::uint32_t> widened(const Bytes& indices, std::size_t indexBytes) {
  std::vector<std::uint32_t> wide(indices.size() / indexBytes);
  for (std::size_t i = 0; i < wide.size(); ++i) std::memcpy(&wide[i], &indices[i * indexBytes], indexBytes);
  return wide;
}

}  // namespace

struct GlbDocument::State {
  /// A buffer view that is still being filled.
  struct OpenView {
    std::size_t index = 0;
    Bytes bytes;
  };

  std::string generator;
  std::optional<Codec> codec;
  Spool binary;
  Spool accessors;
  Spool meshes;
  Spool nodes;
  Spool materials;
  std::map<GlbMaterial, std::size_t> materialIndices;
  /// By the hash of their bytes.
  std::unordered_map<std::uint64_t, std::size_t> arrayIndices;
  std::array<OpenView, kItemFormats.size()> openViews;
  Json views = Json::array();
  /// The length of the buffer that a reader decompresses into.
  std::uint64_t decodedBytes = 0;
  bool quantised = false;
  /// The JSON of a finished document: each text, and then its list if it has one.
  std::vector<std::pair<std::string, const Spool*>> json;
  std::uint64_t jsonBytes = 0;

  void close(const ItemFormat& format, OpenView& open) {
    Json& view = views[open.index];
    view = {{"buffer", 0},
            {"byteOffset", binary.sizeBytes()},
            {"byteLength", open.bytes.size()},
            {"target", format.isIndex() ? kElementArrayBuffer : kArrayBuffer}};
    if (!format.isIndex()) view["byteStride"] = format.strideBytes;
    if (codec) {
      compress(format, open.bytes, view);
    } else {
      binary.append(open.bytes);
    }
    binary.append(Bytes(paddingAfter(binary.sizeBytes())));
    open.bytes.clear();
  }

  void compress(const ItemFormat& format, const Bytes& bytes, Json& view) {
    std::vector<unsigned char> encoded;
    if (format.isIndex()) {
      const std::vector<std::uint32_t> indices = widened(bytes, format.strideBytes);
      encoded = codec->indices(indices, std::size_t{std::ranges::max(indices)} + 1);
    } else {
      encoded = codec->vertices(bytes, format.strideBytes);
    }
    Json& meshopt = view["extensions"][kMeshopt];
    meshopt = {{"buffer", 0},
               {"byteOffset", binary.sizeBytes()},
               {"byteLength", encoded.size()},
               {"byteStride", format.strideBytes},
               {"count", bytes.size() / format.strideBytes},
               {"mode", format.isIndex() ? "TRIANGLES" : "ATTRIBUTES"}};
    if (format.filter != nullptr) meshopt["filter"] = format.filter;
    view["buffer"] = 1;
    view["byteOffset"] = decodedBytes;
    decodedBytes += bytes.size() + paddingAfter(bytes.size());
    binary.append(std::as_bytes(std::span(encoded)));
  }

  std::size_t materialFor(const GlbMaterial& material) {
    const auto [entry, isNew] = materialIndices.try_emplace(material);
    if (!isNew) return entry->second;
    const Colour colour = material.colour;
    const glm::dvec4 factor = material.vertexColours ? glm::dvec4(1) : linearOf(colour);
    const std::string hex =
        fmt::format("#{:02x}{:02x}{:02x}{:02x}", colour.red, colour.green, colour.blue, colour.alpha);
    const Json surface{
        {"baseColorFactor", {factor.r, factor.g, factor.b, factor.a}}, {"metallicFactor", 0}, {"roughnessFactor", 0.6}};
    return entry->second = materials.add(textOf({{"name", material.vertexColours ? "vertex colours" : hex},
                                                 {"doubleSided", true},
                                                 {"alphaMode", colour.opaque() ? "OPAQUE" : "BLEND"},
                                                 {"pbrMetallicRoughness", surface}}));
  }
};

GlbDocument::GlbDocument(std::string generator, const std::filesystem::path& scratch, std::optional<Codec> codec)
    : state_(std::make_unique<State>(State{std::move(generator), codec, Spool(scratch), Spool(scratch), Spool(scratch),
                                           Spool(scratch), Spool(scratch)})) {}

GlbDocument::~GlbDocument() = default;

std::size_t GlbDocument::addArray(GlbItems items, std::span<const std::byte> bytes, const FloatBox& bounds) {
  const ItemFormat& format = kItemFormats[static_cast<std::size_t>(items)];
  State::OpenView& view = state_->openViews[static_cast<std::size_t>(items)];
  assert(!bytes.empty() && bytes.size() % format.strideBytes == 0 && (state_->codec || format.filter == nullptr));
  const auto [known, isNew] = state_->arrayIndices.try_emplace(hashOf(bytes, static_cast<std::uint64_t>(items)));
  if (!isNew) return known->second;
  if (view.bytes.empty()) {
    view.index = state_->views.size();
    state_->views.emplace_back();
  }
  std::string text =
      fmt::format(R"({{"bufferView":{},"byteOffset":{},"count":{},"componentType":{},"type":"{}")", view.index,
                  view.bytes.size(), bytes.size() / format.strideBytes, format.componentType, format.type);
  if (format.normalised) text += R"(,"normalized":true)";
  if (!bounds.empty()) text += fmt::format(R"(,"min":{},"max":{})", listOf(bounds.min), listOf(bounds.max));
  state_->quantised = state_->quantised || format.quantised;
  view.bytes.insert(view.bytes.end(), bytes.begin(), bytes.end());
  if (view.bytes.size() >= kViewBytes) state_->close(format, view);
  return known->second = state_->accessors.add(text + "}");
}

std::size_t GlbDocument::addMesh(std::span<const GlbPrimitive> primitives) {
  std::vector<std::string> texts;
  for (const GlbPrimitive& primitive : primitives) {
    std::string attributes = fmt::format(R"("POSITION":{})", primitive.positions);
    if (primitive.normals) attributes += fmt::format(R"(,"NORMAL":{})", *primitive.normals);
    if (primitive.material.vertexColours) attributes += fmt::format(R"(,"COLOR_0":{})", primitive.colours);
    texts.push_back(fmt::format(R"({{"attributes":{{{}}},"indices":{},"material":{}}})", attributes, primitive.indices,
                                state_->materialFor(primitive.material)));
  }
  return state_->meshes.add(fmt::format(R"({{"primitives":[{}]}})", fmt::join(texts, ",")));
}

std::size_t GlbDocument::addNode(const GlbNode& node) {
  std::string text = R"({"name":)" + textOf(node.name);
  if (node.mesh) text += fmt::format(R"(,"mesh":{})", *node.mesh);
  if (!node.children.empty()) text += fmt::format(R"(,"children":[{}])", fmt::join(node.children, ","));
  if (node.translation != glm::dvec3(0)) text += R"(,"translation":)" + listOf(node.translation);
  if (node.rotation != glm::dvec4(0, 0, 0, 1)) text += R"(,"rotation":)" + listOf(node.rotation);
  if (node.scale != glm::dvec3(1)) text += R"(,"scale":)" + listOf(node.scale);
  if (node.matrix) {
    std::array<double, 16> numbers{};
    for (int i = 0; i < 16; ++i) numbers[i] = (*node.matrix)[i / 4][i % 4];
    text += fmt::format(R"(,"matrix":[{}])", fmt::join(numbers, ","));
  }
  if (!node.extras.empty()) text += R"(,"extras":)" + textOf(node.extras);
  return state_->nodes.add(text + "}");
}

std::uint64_t GlbDocument::leastBytes() const {
  const State& state = *state_;
  return state.binary.sizeBytes() + state.accessors.sizeBytes() + state.meshes.sizeBytes() + state.nodes.sizeBytes() +
         state.materials.sizeBytes();
}

std::uint64_t GlbDocument::finish(std::span<const std::size_t> roots) {
  State& state = *state_;
  for (std::size_t i = 0; i < kItemFormats.size(); ++i) {
    if (!state.openViews[i].bytes.empty()) state.close(kItemFormats[i], state.openViews[i]);
  }
  Json top{{"asset", {{"version", "2.0"}, {"generator", state.generator}}},
           {"scene", 0},
           {"buffers", Json::array({{{"byteLength", state.binary.sizeBytes()}}})},
           {"bufferViews", state.views}};
  top["scenes"][0]["nodes"] = std::vector(roots.begin(), roots.end());
  std::vector<std::string> extensions;
  if (state.quantised) extensions.emplace_back(kQuantisation);
  if (state.codec) {
    extensions.emplace_back(kMeshopt);
    top["buffers"].push_back({{"byteLength", state.decodedBytes}, {"extensions", {{kMeshopt, {{"fallback", true}}}}}});
  }
  if (!extensions.empty()) top["extensionsUsed"] = top["extensionsRequired"] = extensions;

  std::string opening = textOf(top);
  opening.back() = ',';
  state.json = {{opening + R"("materials":[)", &state.materials},
                {R"(],"accessors":[)", &state.accessors},
                {R"(],"meshes":[)", &state.meshes},
                {R"(],"nodes":[)", &state.nodes},
                {"]}", nullptr}};
  for (const auto& [text, list] : state.json)
    state.jsonBytes += text.size() + (list != nullptr ? list->sizeBytes() : 0);
  state.json.back().first.append(paddingAfter(state.jsonBytes), ' ');
  state.jsonBytes += paddingAfter(state.jsonBytes);
  return sizeof(GlbHeader) + state.jsonBytes + sizeof(ChunkHeader) + state.binary.sizeBytes();
}

void GlbDocument::write(const Take& take) const {
  const State& state = *state_;
  const ChunkHeader binary{static_cast<std::uint32_t>(state.binary.sizeBytes()), {'B', 'I', 'N', '\0'}};
  const GlbHeader header{
      .fileBytes = static_cast<std::uint32_t>(sizeof(GlbHeader) + state.jsonBytes + sizeof binary + binary.sizeBytes),
      .json = {static_cast<std::uint32_t>(state.jsonBytes), {'J', 'S', 'O', 'N'}}};
  take(std::as_bytes(std::span(&header, 1)));
  for (const auto& [text, list] : state.json) {
    take(std::as_bytes(std::span(text)));
    if (list != nullptr) list->read(take);
  }
  take(std::as_bytes(std::span(&binary, 1)));
  state.binary.read(take);
}

}  // namespace gangway
