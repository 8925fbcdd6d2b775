#include <fmt/core.h>

#include <glm/gtc/matrix_transform.hpp>
#include <tuple>
#include <unordered_map>

#include "libbase/file_error.h"
#include "libpack/import/mesh/common/conventions.h"
#include "libpack/import/mesh/common/definition_uses.h"
#include "libpack/import/mesh/readers.h"
#include "libpack/import/mesh/vrml/parser.h"
#include "libpack/import/mesh/vrml/solids.h"
#include "libpack/import/mesh/vrml/surfaces.h"
#include "libpack/import/text/references.h"
#include "libpack/import/text/words.h"

namespace gangway::packing {
namespace vrml {
namespace {

using Nodes = std::span<const Node* const>;

bool isGroup(const Node& node) {
  constexpr std::array kTypes = std::to_array<std::string_view>(
      {"transform", "group", "anchor", "billboard", "collision", "switch", "lod", "inline"});
  return std::ranges::find(kTypes, node.type) != kTypes.end();
}

/// Lights, sensors and the like, and nodes that stand at the top only to be given a name.
bool drawsNothing(const Node& node) {
  constexpr std::array kEndings = std::to_array<std::string_view>(
      {"light", "sensor", "interpolator", "info", "texture", "viewpoint", "background", "fog", "sound", "audioclip",
       "script", "appearance", "material", "coordinate", "normal", "color", "fontstyle", "texturetransform"});
  return std::ranges::any_of(kEndings, [&](std::string_view ending) { return node.type.ends_with(ending); });
}

glm::dmat4 transformOf(Graph& graph, const Node& node) {
  const glm::dmat4 one(1);
  if (node.type != "transform") return one;
  const auto vector = [&](std::string_view field, double absent) {
    return glm::dvec3(graph.vectorOr(node[field], 3, glm::dvec4(absent)));
  };
  const auto turn = [&](std::string_view field) { return glm::dmat4(rotationOf(graph.vectorOr(node[field], 4, {}))); };
  const glm::dvec3 centre = vector("center", 0);
  return glm::translate(one, vector("translation", 0) + centre) * turn("rotation") * turn("scaleorientation") *
         glm::scale(one, vector("scale", 1)) * glm::transpose(turn("scaleorientation")) * glm::translate(one, -centre);
}

glm::dmat3 textureTransformOf(Graph& graph, const Node& node) {
  const auto shift = [](const glm::dvec2& by) { return glm::dmat3({1, 0, 0}, {0, 1, 0}, {by, 1}); };
  const glm::dvec2 centre = graph.vectorOr(node["center"], 2, {});
  const glm::dvec2 scale = graph.vectorOr(node["scale"], 2, glm::dvec4(1));
  return shift(-centre) * glm::dmat3(scale.x, 0, 0, 0, scale.y, 0, 0, 0, 1) *
         rotationOf({0, 0, 1, graph.numberOr(node["rotation"], 0)}) *
         shift(centre + glm::dvec2(graph.vectorOr(node["translation"], 2, {})));
}

std::uint64_t countSegments(Graph& graph, const Field& indices) {
  std::uint64_t segments = 0;
  for (std::uint64_t i = 1; i < indices.numberCount; ++i) {
    if (graph.numbers.at(indices.firstNumber + i - 1) >= 0 && graph.numbers.at(indices.firstNumber + i) >= 0)
      ++segments;
  }
  return segments;
}

class Reader {
 public:
  explicit Reader(const ReadContext& context)
      : context_(context), graph_(context.scratch), surfaces_(context, graph_), textures_(context) {}

  void read() {
    const glm::dmat4 placement = chosenFrame(context_, UpAxis::kY);
    const Node& root = parseFile(context_.file, context_.decoder, graph_);
    countUses(root, 0);
    place(root, EntryId::kTop, placement);
  }

 private:
  /// A shape is made once for each geometry and all that `placeShape` cannot change: a texture, or the alpha that
  /// goes with the geometry's own colours.
  using ShapeKey = std::tuple<const Node*, const Node*, std::uint8_t>;

  [[noreturn]] static void fail(const Node& node, const BadContent& problem) {
    problem.throwAt(*node.file, fmt::format("line {}", node.line));
  }

  Nodes drawnChildren(const Node& node) {
    if (!isGroup(node)) return {};
    if (node.type == "inline") return inlined(node);
    // X3D renamed "choice" and "level", and some exporters use its word.
    const bool isNewer = !node["children"].nodes.empty();
    const Nodes all = node[isNewer ? "children" : (node.type == "switch" ? "choice" : "level")].nodes;
    if (node.type != "switch" && node.type != "lod") return all;
    const double chosen = node.type == "switch" ? graph_.numberOr(node["whichchoice"], -1) : 0;
    return chosen >= 0 && chosen < static_cast<double>(all.size()) ? all.subspan(static_cast<std::size_t>(chosen), 1)
                                                                   : Nodes();
  }

  /// A file that is missing or malformed is a lost part.
  Nodes inlined(const Node& node) {
    const std::vector<std::string>& urls = node["url"].strings;
    for (const std::string& url : urls) {
      const auto file = findUri(*node.file, url, context_.decoder);
      if (!file) continue;
      const auto [place, isNew] = inlinedFiles_.try_emplace(std::filesystem::weakly_canonical(*file));
      try {
        if (isNew) place->second = {&parseFile(place->first, context_.decoder, graph_)};
      } catch (const FileError& error) {
        loseFile(url, error.causeAndRemedy());
      }
      return place->second;
    }
    if (!urls.empty()) loseFile(urls.front(), "the inlined file is missing; put it beside the file that names it");
    return {};
  }

  void loseFile(const std::string& url, const std::string& cause) {
    context_.log.lostFiles.push_back(url);
    lose(url, cause);
  }

  void lose(const std::string& part, const std::string& cause) {
    std::vector<ReadLog::LostPart>& lost = context_.log.lostParts;
    if (std::ranges::find(lost, part, &ReadLog::LostPart::part) == lost.end()) lost.push_back({part, cause});
  }

  const DefinitionUses& countUses(const Node& node, int depth) {
    try {
      return uses_[&node].visit(depth, [&](auto include) {
        const Nodes below = node.type == "shape" ? Nodes(node["geometry"].nodes) : drawnChildren(node);
        for (const Node* child : below) include(countUses(*child, depth + 1));
        return Expansion{.triangles = Surfaces::isSurface(node) ? surfaces_.estimateTriangles(node) : 0};
      });
    } catch (const BadContent& problem) {
      fail(node, problem);
    }
  }

  /// A shape belongs to the nearest node at or above it that has a name. One that has none is a part by itself.
  void place(const Node& node, EntryId part, const glm::dmat4& parentPlacement) {
    if (!isGroup(node) && node.type != "shape") {
      if (!drawsNothing(node) && !Surfaces::isSurface(node)) leaveOutUnknown(node);
      return;
    }
    if (!node.name.empty()) part = context_.sink.addEntry({.parent = part, .name = node.name});
    try {
      if (node.type == "shape") return placeShape(node, part, parentPlacement);
      const glm::dmat4 placement = parentPlacement * transformOf(graph_, node);
      const Nodes children = drawnChildren(node);
      if (node.type == "switch" && node["choice"].nodes.size() > children.size()) {
        context_.log.notDrawn["switched-off choices"] += node["choice"].nodes.size() - children.size();
      }
      for (const Node* child : children) place(*child, part, placement);
    } catch (const BadContent& problem) {
      fail(node, problem);
    }
  }

  void leaveOutUnknown(const Node& node) {
    lose(node.type, "nodes of this type are not read, and may hold surfaces; export it with standard nodes alone");
    ++context_.log.notDrawn["unknown nodes"];
  }

  void leaveOut(const Node& geometry, const std::string& name) {
    ReadLog& log = context_.log;
    if (geometry.type == "indexedlineset") {
      log.leaveOut("lines", name, countSegments(graph_, geometry["coordindex"]));
    } else if (geometry.type == "pointset") {
      log.leaveOut("points", name, itemCount(geometry.child("coord")["point"], 3));
    } else if (geometry.type == "text") {
      log.leaveOut("texts", name);
    } else if (!geometry.type.empty()) {
      leaveOutUnknown(geometry);
    }
  }

  void placeShape(const Node& shape, EntryId part, const glm::dmat4& placement) {
    const Node& geometry = shape.child("geometry");
    if (!Surfaces::isSurface(geometry)) return leaveOut(geometry, shape.name.empty() ? geometry.name : shape.name);
    Sink& sink = context_.sink;
    if (part == EntryId::kTop) {
      part = sink.addEntry({.name = geometry.name.empty() ? fmt::format("shape {}", ++unnamedShapes_) : geometry.name});
    }
    const Node& appearance = shape.child("appearance");
    const Look look = lookOf(appearance);
    if (!uses_[&geometry].isShared()) {
      return surfaces_.write(geometry, look, [&](Mesh mesh) { sink.addMesh(part, std::move(mesh), placement); });
    }

    const Colour colour = look.finish.colour;
    const bool isPlain = !look.finish.texture && geometry.child("color")["color"].numberCount == 0;
    const ShapeKey key{&geometry, look.finish.texture ? &appearance : nullptr, isPlain ? 0 : colour.alpha};
    const bool isNew = !shapes_.contains(key);
    std::vector<ShapeId>& shapes = shapes_[key];
    if (isNew) surfaces_.write(geometry, look, [&](Mesh mesh) { shapes.push_back(sink.addShape(std::move(mesh))); });
    for (const ShapeId id : shapes)
      sink.placeShape(part, id, placement, isPlain ? std::optional(colour) : std::nullopt);
  }

  Look lookOf(const Node& appearance) {
    Look look;
    if (const Node& material = appearance.child("material"); !material.type.empty()) {
      constexpr double kDefaultDiffuse = 0.8;
      // Some exporters give a flat colour as light that the surface gives off.
      glm::dvec3 channels = graph_.vectorOr(material["diffusecolor"], 3, glm::dvec4(kDefaultDiffuse));
      if (channels == glm::dvec3(0)) channels = graph_.vectorOr(material["emissivecolor"], 3, {});
      look.finish.colour =
          opaqueIfInvisible(colourFromSrgb({channels, 1 - graph_.numberOr(material["transparency"], 0)}));
    }
    const Node& texture = appearance.child("texture");
    if (texture.type.empty()) return look;
    if (texture.type != "imagetexture") {
      warnOnce(context_.log, "textures that are not image files are left out");
      return look;
    }
    for (const std::string& url : texture["url"].strings) {
      if (!look.finish.texture) look.finish.texture = textures_.findFile(*texture.file, url);
    }
    const auto wrap = [&](std::string_view field) {
      return graph_.flagOr(texture[field], true) ? TextureWrap::kRepeat : TextureWrap::kClamp;
    };
    look.finish.wraps = {wrap("repeats"), wrap("repeatt")};
    look.textureTransform = textureTransformOf(graph_, appearance.child("texturetransform"));
    return look;
  }

  const ReadContext& context_;
  Graph graph_;
  Surfaces surfaces_;
  TextureCache textures_;
  /// The root of each, or nothing if it is malformed.
  std::map<std::filesystem::path, std::vector<const Node*>> inlinedFiles_;
  std::unordered_map<const Node*, DefinitionUses> uses_;
  std::map<ShapeKey, std::vector<ShapeId>> shapes_;
  std::uint64_t unnamedShapes_ = 0;
};

}  // namespace
}  // namespace vrml

void readVrml(const ReadContext& context) {
  context.log.format = "VRML 2";
  vrml::Reader(context).read();
}

}  // namespace gangway::packing
