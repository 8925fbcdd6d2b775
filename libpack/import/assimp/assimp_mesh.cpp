#include "libpack/import/assimp/assimp_mesh.h"

#include <assimp/scene.h>
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <span>

#include "libpack/import/mesh/common/problems.h"
#include "libpack/import/text/words.h"

namespace gangway::packing {
namespace {

using Corners = std::array<std::uint32_t, 3>;

Colour colourOf(const aiMaterial& material) {
  glm::dvec4 srgb = srgbOf(Colour{});
  aiColor3D diffuse;
  const std::string name = material.GetName().C_Str();
  const bool madeUp = name == AI_DEFAULT_MATERIAL_NAME || name == "%%%DEFAULT";
  if (!madeUp && material.Get(AI_MATKEY_COLOR_DIFFUSE, diffuse) == aiReturn_SUCCESS)
    srgb = {diffuse.r, diffuse.g, diffuse.b, 1};
  // Exporters disagree on whether 0 means clear or solid, and nobody exports what is meant to be invisible.
  float opacity = 1;
  if (material.Get(AI_MATKEY_OPACITY, opacity) == aiReturn_SUCCESS && opacity > 0) srgb.a = opacity;
  return colourFromSrgb(srgb);
}

glm::dvec4 meanVertexColour(const aiMesh& mesh, const Corners& corners) {
  const aiColor4D sum = mesh.mColors[0][corners[0]] + mesh.mColors[0][corners[1]] + mesh.mColors[0][corners[2]];
  return glm::dvec4(sum.r, sum.g, sum.b, 3) / 3.0;
}

/// Assimp's V runs up the image.
std::array<glm::dvec2, 3> textureCorners(const aiMesh& mesh, const Corners& corners) {
  const auto at = [&](std::uint32_t vertex) {
    return glm::dvec2(mesh.mTextureCoords[0][vertex].x, 1 - mesh.mTextureCoords[0][vertex].y);
  };
  return {at(corners[0]), at(corners[1]), at(corners[2])};
}

/// Modelling programs write a layer of plain white or black that no one has painted.
bool hasPaintedVertices(const aiMesh& mesh) {
  if (!mesh.HasVertexColors(0)) return false;
  const std::span colours(mesh.mColors[0], mesh.mNumVertices);
  const auto allAre = [&](float level) {
    return std::ranges::all_of(colours,
                               [=](const aiColor4D& c) { return c.r == level && c.g == level && c.b == level; });
  };
  return !allAre(0) && !allAre(1);
}

}  // namespace

Mesh AssimpMeshes::convert(const aiMesh& from) {
  Mesh mesh;
  for (const aiVector3D& p : std::span(from.mVertices, from.mNumVertices)) mesh.positions.emplace_back(p.x, p.y, p.z);
  if (from.HasNormals()) {
    for (const aiVector3D& n : std::span(from.mNormals, from.mNumVertices)) mesh.normals.emplace_back(n.x, n.y, n.z);
  }
  for (const aiFace& face : std::span(from.mFaces, from.mNumFaces)) {
    if (face.mNumIndices != 3) continue;
    for (const unsigned index : std::span(face.mIndices, 3)) {
      if (index >= from.mNumVertices) {
        throw BadContent(fmt::format("face {} of mesh {} uses a vertex that it does not have", &face - from.mFaces + 1,
                                     quotedText(from.mName.C_Str())));
      }
      mesh.indices.push_back(index);
    }
  }
  colour(from, mesh);
  return mesh;
}

std::shared_ptr<const Texture> AssimpMeshes::textureOf(const aiMaterial& material) {
  aiString name;
  if (material.GetTexture(aiTextureType_DIFFUSE, 0, &name) != aiReturn_SUCCESS || name.length == 0) return nullptr;
  const aiTexture* embedded = scene_.GetEmbeddedTexture(name.C_Str());
  // A height of 0 marks an image that is still encoded, whose width is its length in bytes.
  if (embedded == nullptr || embedded->mHeight != 0) return textures_.findFile(source_, name.C_Str());
  return textures_.find(name.C_Str(), [embedded] {
    const auto* first = reinterpret_cast<const std::byte*>(embedded->pcData);
    return std::vector(first, first + embedded->mWidth);
  });
}

void AssimpMeshes::colour(const aiMesh& from, Mesh& mesh) {
  std::shared_ptr<const Texture> texture;
  if (from.mMaterialIndex < scene_.mNumMaterials) {
    mesh.colour = colourOf(*scene_.mMaterials[from.mMaterialIndex]);
    texture = textureOf(*scene_.mMaterials[from.mMaterialIndex]);
  }
  if (!texture && !hasPaintedVertices(from)) return;
  // In these formats a texture or a vertex colour replaces the material's, which keeps only its opacity.
  for (std::size_t i = 0; i < mesh.indices.size(); i += 3) {
    const Corners corners{mesh.indices[i], mesh.indices[i + 1], mesh.indices[i + 2]};
    Colour painted;
    if (texture) {
      painted = colourFromLinear(from.HasTextureCoords(0) ? texture->meanOver(textureCorners(from, corners))
                                                          : texture->mean());
    } else {
      painted = colourFromSrgb(meanVertexColour(from, corners));
    }
    painted.alpha = mesh.colour.alpha;
    mesh.triangleColours.push_back(painted);
  }
}

}  // namespace gangway::packing
