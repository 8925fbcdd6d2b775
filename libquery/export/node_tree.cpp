#include "libquery/export/node_tree.h"

#include "libquery/parts/inheritance.h"

namespace gangway::query {
namespace {

/// Most programs hold placements as floats. A model this far out gets its offset on the top nodes alone, so that
/// parts keep their places among themselves, and a user can clear the offset.
constexpr double kFarMetres = 1000;

/// `translation - offset`, in no more digits than `translation` had after its point.
double shifted(double translation, double offset) {
  const double exact = translation - offset;
  for (double perUnit = 1; perUnit < 1e9; perUnit *= 10) {  // NOLINT(cert-flp30-c): powers of ten are exact
    if (std::round(translation * perUnit) / perUnit == translation) return std::round(exact * perUnit) / perUnit;
  }
  return exact;
}

GlbNode nodeOf(const std::string& name, const PlacedMesh& placed, const glm::dvec3& offset) {
  const auto& [translation, rotation, scale] = placed.pose;
  const glm::dvec3 near(shifted(translation.x, offset.x), shifted(translation.y, offset.y),
                        shifted(translation.z, offset.z));
  return {.name = name,
          .mesh = placed.mesh,
          .translation = toGltfFrame(near),
          .rotation = {toGltfFrame(glm::dvec3(rotation.x, rotation.y, rotation.z)), rotation.w},
          .scale = glm::abs(toGltfFrame(scale))};
}

GlbNode partNodeOf(GlbDocument& document, const std::string& name, const PartMeshes& meshes, Item part,
                   const glm::dvec3& offset) {
  const auto [first, end] = meshes.equal_range(part);
  if (std::next(first) == end) return nodeOf(name, first->second, offset);
  GlbNode node{.name = name};
  for (auto mesh = first; mesh != end; ++mesh)
    node.children.push_back(document.addNode(nodeOf(name, mesh->second, offset)));
  return node;
}

}  // namespace

std::vector<std::size_t> addNodeTree(GlbDocument& document, const PartIndex& index, const PartMeshes& meshes,
                                     const std::function<void()>& progress) {
  Box bounds;
  for (const auto& mesh : meshes) bounds.add(index.boundsOf(mesh.first));
  const glm::dvec3 offset = glm::length(bounds.centre()) > kFarMetres ? glm::round(bounds.centre()) : glm::dvec3(0);
  const auto hasPartsBelow = [&](Item row) { return meshes.upper_bound(row) != meshes.lower_bound(index.endOf(row)); };

  // A part's pose would move what is below it, so a part that has children is both a group and, beside that, a leaf.
  std::map<Item, std::size_t> leaves;
  std::map<Item, GlbNode> groups;
  handDown<Properties>(index, {}, [&](const TreeEntry& entry, std::optional<Item> row, Properties& properties) {
    for (const auto& [key, value] : entry.properties) properties[key] = value;
    if (!row) return;
    if (hasPartsBelow(*row)) groups[*row].extras = index.isPart(*row) ? Properties() : entry.properties;
    if (!meshes.contains(*row)) return;
    GlbNode node = partNodeOf(document, entry.name, meshes, *row, offset);
    node.extras = properties;
    leaves[*row] = document.addNode(node);
    progress();
  });
  for (const Item source : index.sources()) {
    if (hasPartsBelow(source)) groups[source].translation = toGltfFrame(offset);
  }

  // A node names its children, and so comes after them.
  std::map<Item, std::size_t> added;
  const auto nodesOf = [&](std::span<const Item> rows) {
    std::vector<std::size_t> nodes;
    for (const Item row : rows) {
      if (leaves.contains(row)) nodes.push_back(leaves[row]);
      if (added.contains(row)) nodes.push_back(added[row]);
    }
    return nodes;
  };
  for (auto group = groups.rbegin(); group != groups.rend(); ++group) {
    auto& [row, node] = *group;
    node.name = index.nameOf(row);
    node.children = nodesOf(index.childrenOf(row));
    added[row] = document.addNode(node);
  }
  return nodesOf(index.sources());
}

}  // namespace gangway::query
