#pragma once

#include <filesystem>
#include <memory>

#include "libpack/import/mesh/common/texture.h"
#include "libpack/import/sink.h"

struct aiMaterial;
struct aiMesh;
struct aiScene;

namespace gangway::packing {

/// Turns the meshes of a triangulated scene into ours, with materials, vertex colours and textures as plain colour.
class AssimpMeshes {
 public:
  /// `scene` and the context's log must outlive it.
  AssimpMeshes(const aiScene& scene, const ReadContext& context)
      : scene_(scene), source_(context.file), textures_(context) {}

  /// Without its lines and points. Throws BadContent.
  [[nodiscard]] Mesh convert(const aiMesh& mesh);

 private:
  [[nodiscard]] std::shared_ptr<const Texture> textureOf(const aiMaterial& material);
  void colour(const aiMesh& from, Mesh& mesh);

  const aiScene& scene_;
  std::filesystem::path source_;
  TextureCache textures_;
};

}  // namespace gangway::packing
