#include "demo/kit/glb.h"

#include <algorithm>

#include "libbase/gltf/glb_document.h"

namespace gangway::demo {
namespace {

bool holdsPart(const Source& source, const Source::Entry& entry) {
  return entry.shape || std::ranges::any_of(entry.children, [&](std::size_t child) {
           return holdsPart(source, source.entries[child]);
         });
}

std::size_t addNodes(GlbDocument& document, const Source& source, const Source::Entry& entry,
                     const Placement& placement) {
  GlbNode node{.name = entry.name, .mesh = entry.shape, .extras = entry.properties};
  if (placement != Placement(1)) node.matrix = placement;
  for (const std::size_t index : entry.children) {
    const Source::Entry& child = source.entries[index];
    if (holdsPart(source, child)) node.children.push_back(addNodes(document, source, child, child.placement));
  }
  return document.addNode(node);
}

}  // namespace

std::string glbOf(const Source& source) {
  GlbDocument document("gangway demo");
  for (const Shape& shape : source.shapes) {
    std::vector<GlbPrimitive> primitives;
    for (const auto& [colour, solid] : shape.solids) {
      FloatBox bounds;
      for (const glm::vec3& position : solid.positions) bounds.add(position);
      primitives.push_back(
          {{colour},
           document.addArray(GlbItems::kFloatPositions, std::as_bytes(std::span(solid.positions)), bounds),
           document.addArray(GlbItems::kFloatNormals, std::as_bytes(std::span(solid.normals))),
           document.addArray(GlbItems::kIntIndices, std::as_bytes(std::span(solid.indices)))});
    }
    document.addMesh(primitives);
  }
  const Placement zUpToYUp = along({0, 0, 0}, kNorth, -kUp);
  document.finish(std::array{addNodes(document, source, source.entries.front(), zUpToYUp)});
  std::string file;
  document.write([&](std::span<const std::byte> bytes) {
    file.append(reinterpret_cast<const char*>(bytes.data()), bytes.size());
  });
  return file;
}

}  // namespace gangway::demo
