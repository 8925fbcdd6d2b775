#include "libpack/import/mesh/gltf/survey.h"

#include <fmt/core.h>

#include "libpack/import/mesh/common/surveyed.h"
#include "libpack/import/mesh/gltf/primitive_reader.h"

namespace gangway::gltf {
namespace {

class Survey {
 public:
  Survey(const std::filesystem::path& file, Document& document)
      : file_(file),
        document_(document),
        nodes_(document.count("nodes")),
        meshes_(document.count("meshes")),
        shared_(meshes_.size()) {}

  std::vector<bool> run(std::span<const Index> roots) && {
    Expansion total;
    for (const Index root : roots) total.add(visit(root, 1).expansion());
    return std::move(shared_);
  }

 private:
  /// glTF gives a node one parent, but some exporters share subtrees.
  const Surveyed& visit(Index index, int depth) {
    const Node node = document_.node(index);
    try {
      return nodes_[index].visit(depth, [&](auto include) {
        for (const Index child : node.children) include(visit(child, depth + 1));
        Expansion own;
        const std::uint64_t copies = node.instanceAttributes.empty() ? 1 : instanceCount(document_, node);
        if (node.mesh) own.add(useMesh(*node.mesh, copies), copies);
        return own;
      });
    } catch (const BadContent& problem) {
      problem.throwAt(file_, fmt::format("nodes[{}]", index));
    }
  }

  Expansion useMesh(Index index, std::uint64_t copies) {
    const bool known = index < meshes_.size() && meshes_[index].placements > 0;
    if (!known) {
      Expansion expansion;
      for (const Primitive& primitive : document_.mesh(index).primitives) {
        expansion.add({1, hasTriangles(primitive) ? drawnCount(document_, primitive) : 0});
      }
      expansion.placements = std::max<std::uint64_t>(expansion.placements, 1);
      meshes_[index] = expansion;
    }
    shared_[index] = known || copies > 1;
    return meshes_[index];
  }

  const std::filesystem::path& file_;
  Document& document_;
  std::vector<Surveyed> nodes_;
  std::vector<Expansion> meshes_;
  std::vector<bool> shared_;
};

}  // namespace

std::vector<bool> findSharedMeshes(const std::filesystem::path& file, Document& document,
                                   std::span<const Index> roots) {
  return Survey(file, document).run(roots);
}

std::uint64_t instanceCount(Document& document, const Node& node) {
  const std::uint64_t count = document.accessor(node.instanceAttributes.begin()->second).count;
  for (const auto& [name, accessor] : node.instanceAttributes) {
    if (document.accessor(accessor).count != count) throw BadContent("its instance attributes differ in length");
  }
  return count;
}

}  // namespace gangway::gltf
