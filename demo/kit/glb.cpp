#include "demo/kit/glb.h"

#include <algorithm>

#include "libbase/gltf/glb_document.h"

namespace gangway::demo {
namespace {

template <class T>
std::string_view bytesOf(const std::vector<T>& values) {
  return {reinterpret_cast<const char*>(values.data()), values.size() * sizeof(T)};
}

bool holdsPart(const Source& source, const Source::Entry& entry) {
  return entry.shape || std::ranges::any_of(entry.children, [&](std::size_t child) {
           return holdsPart(source, source.entries[child]);
         });
}

void addNodes(GlbDocument& document, const Source& source, const Source::Entry& entry, const Placement& placement,
              std::optional<std::size_t> parent) {
  if (!holdsPart(source, entry)) return;
  GlbNode node{.parent = parent, .name = entry.name, .mesh = entry.shape, .extras = entry.properties};
  if (placement != Placement(1)) node.matrix = placement;
  const std::size_t index = document.addNode(node);
  for (const std::size_t child : entry.children)
    addNodes(document, source, source.entries[child], source.entries[child].placement, index);
}

}  // namespace

std::string glbOf(const Source& source) {
  std::vector<GlbVertex> vertices;
  std::vector<GlbIndex> indices;
  std::vector<std::vector<GlbPrimitive>> meshes;
  for (const Shape& shape : source.shapes) {
    std::vector<GlbPrimitive>& primitives = meshes.emplace_back();
    for (const auto& [colour, solid] : shape.solids) {
      GlbPrimitive primitive{.material = {colour},
                             .first = {vertices.size(), indices.size()},
                             .count = {solid.positions.size(), solid.indices.size()}};
      for (std::size_t i = 0; i < solid.positions.size(); ++i) {
        vertices.push_back({solid.positions[i], solid.normals[i]});
        primitive.bounds.add(solid.positions[i]);
      }
      indices.insert(indices.end(), solid.indices.begin(), solid.indices.end());
      primitives.push_back(primitive);
    }
  }
  GlbDocument document("gangway demo", {vertices.size(), indices.size()});
  for (const std::vector<GlbPrimitive>& primitives : meshes) document.addMesh("", primitives);
  const Placement zUpToYUp = along({0, 0, 0}, kNorth, -kUp);
  addNodes(document, source, source.entries.front(), zUpToYUp, std::nullopt);
  return std::string(bytesOf(document.head())).append(bytesOf(vertices)).append(bytesOf(indices));
}

}  // namespace gangway::demo
