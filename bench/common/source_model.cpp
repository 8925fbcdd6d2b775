#include "bench/common/source_model.h"

#include <assimp/Importer.hpp>
#include <stdexcept>

namespace gangway::bench {
namespace {

constexpr float kDefaultGrey = 0.7F;

void collectOpaque(const aiScene& file, const aiNode& node, const aiMatrix4x4& parent, std::vector<PlacedMesh>& found) {
  const aiMatrix4x4 placement = parent * node.mTransformation;
  for (unsigned i = 0; i < node.mNumMeshes; ++i) {
    const aiMesh* mesh = file.mMeshes[node.mMeshes[i]];
    const aiColor4D colour = colourOf(*file.mMaterials[mesh->mMaterialIndex]);
    if (colour.a >= 1) found.push_back({mesh, placement, colour});
  }
  for (unsigned i = 0; i < node.mNumChildren; ++i) collectOpaque(file, *node.mChildren[i], placement, found);
}

}  // namespace

SourceModel::SourceModel(const std::filesystem::path& folder) {
  for (const std::filesystem::path& file : sourcesIn(folder)) files_.push_back(readSource(file));
}

std::vector<PlacedMesh> SourceModel::opaqueMeshes() const {
  const aiMatrix4x4 yUpToZUp{1, 0, 0, 0, 0, 0, -1, 0, 0, 1, 0, 0, 0, 0, 0, 1};
  std::vector<PlacedMesh> found;
  for (const auto& file : files_) collectOpaque(*file, *file->mRootNode, yUpToZUp, found);
  return found;
}

std::set<std::filesystem::path> sourcesIn(const std::filesystem::path& folder) {
  std::set<std::filesystem::path> files(std::filesystem::directory_iterator(folder), {});
  if (files.empty()) throw std::runtime_error(folder.string() + ": it holds no files");
  return files;
}

std::unique_ptr<aiScene> readSource(const std::filesystem::path& file) {
  Assimp::Importer importer;
  if (importer.ReadFile(file.string(), 0) == nullptr) {
    throw std::runtime_error(file.string() + ": " + importer.GetErrorString());
  }
  return std::unique_ptr<aiScene>(importer.GetOrphanedScene());
}

aiColor4D colourOf(const aiMaterial& material) {
  aiColor4D colour{kDefaultGrey, kDefaultGrey, kDefaultGrey, 1};
  material.Get(AI_MATKEY_COLOR_DIFFUSE, colour);
  material.Get(AI_MATKEY_OPACITY, colour.a);
  return colour;
}

}  // namespace gangway::bench
