#pragma once

#include <assimp/scene.h>

#include <filesystem>
#include <memory>
#include <set>
#include <vector>

namespace gangway::bench {

struct PlacedMesh {
  const aiMesh* mesh = nullptr;
  /// Into the world, where Z is up.
  aiMatrix4x4 placement;
  aiColor4D colour;
};

/// A folder of glTF files, whole in memory. Assimp reads them, so that a fault in gangway's reader is not also the
/// judge's.
class SourceModel {
 public:
  explicit SourceModel(const std::filesystem::path& folder);

  /// They point into this model.
  [[nodiscard]] std::vector<PlacedMesh> opaqueMeshes() const;

 private:
  std::vector<std::unique_ptr<aiScene>> files_;
};

/// In the order of their names. Throws if there are none.
std::set<std::filesystem::path> sourcesIn(const std::filesystem::path& folder);

/// With no post-processing, which is Assimp at its quickest.
std::unique_ptr<aiScene> readSource(const std::filesystem::path& file);

/// Linear, with the opacity as alpha.
aiColor4D colourOf(const aiMaterial& material);

}  // namespace gangway::bench
