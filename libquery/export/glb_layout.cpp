#include "libquery/export/glb_layout.h"

#include <map>

namespace gangway::query {
namespace {

/// Most programs hold placements as floats. A model this far out gets its offset on the top nodes alone, so that
/// parts keep their places among themselves, and a user can clear the offset.
constexpr double kFarMetres = 1000;

glm::dvec3 commonOffsetOf(std::span<const Part> parts) {
  Box bounds;
  for (const Part& part : parts) bounds.add(part.bounds);
  return !bounds.empty() && glm::length(bounds.centre()) > kFarMetres ? glm::round(bounds.centre()) : glm::dvec3(0);
}

}  // namespace

Bytes glbHead(std::span<const Part> parts, std::span<const GlbMesh> meshes, const GlbCounts& totals) {
  const glm::dvec3 offset = commonOffsetOf(parts);
  GlbDocument document("gangway", totals);
  std::map<std::pair<std::optional<std::size_t>, std::string>, std::size_t> groups;
  const auto groupFor = [&](std::optional<std::size_t> parent, const std::string& name) {
    const auto [group, isNew] = groups.try_emplace({parent, name});
    if (!isNew) return group->second;
    GlbNode node{.parent = parent, .name = name};
    if (!parent && offset != glm::dvec3(0)) node.translation = toGltfFrame(offset);
    return group->second = document.addNode(node);
  };
  for (std::size_t i = 0; i < parts.size(); ++i) {
    if (meshes[i].primitives.empty()) continue;
    const Part& part = parts[i];
    std::size_t parent = groupFor(std::nullopt, part.source);
    for (const std::string& ancestor : part.ancestors) parent = groupFor(parent, ancestor);
    document.addNode({.parent = parent,
                      .name = part.name,
                      .mesh = document.addMesh(part.name, meshes[i].primitives),
                      .translation = toGltfFrame(meshes[i].origin - offset),
                      .extras = part.properties});
  }
  return document.head();
}

}  // namespace gangway::query
