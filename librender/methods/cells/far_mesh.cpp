#include "librender/methods/cells/far_mesh.h"

#include <algorithm>

namespace gangway::render::inline methods::cells {
namespace {

constexpr int kSidePatches = 6;
/// A triangle is a skin if the centre sees it almost edge on: its plane passes within this distance, and its depth
/// changes by more than this share.
constexpr float kMostSkinMetres = 0.5F;
constexpr float kLeastSkinStep = 0.03F;

using FarTriangle = std::array<FarCorner, 3>;

void markIfSkin(FarTriangle& triangle) {
  const auto [least, most] = std::minmax({triangle[0].nearness, triangle[1].nearness, triangle[2].nearness});
  if (most - least <= kLeastSkinStep * most) return;
  const auto pointOf = [&](std::size_t i) { return glm::vec3(triangle[i].place, triangle[i].nearness); };
  const glm::vec3 normal = glm::cross(pointOf(1) - pointOf(0), pointOf(2) - pointOf(0));
  if (glm::length(glm::vec2(normal)) * kMostSkinMetres <= std::abs(normal.z)) return;
  // One with no area on its face is taken to have a little.
  const glm::vec2 slope = glm::vec2(normal) / -std::copysign(std::max(std::abs(normal.z), 1e-9F), normal.z);
  for (FarCorner& corner : triangle) {
    corner.shownNearness = least;
    corner.slope = slope;
    corner.width = (most - least) / glm::length(slope);
    corner.across = (most - corner.nearness) / (most - least);
  }
}

}  // namespace

bool FarPatch::mayShow(const Lens& lens, const glm::vec3& centre) const {
  const glm::vec2 half = glm::vec2(lens.sizePixels) / 2.0F;
  unsigned beyondAll = 15;
  for (int index = 0; index < 8; ++index) {
    const glm::vec3 corner = bounds.corner(index);
    const glm::vec3 screen = lens.toScreen * (throughFace(face, glm::vec2(corner)) + corner.z * centre);
    const glm::vec2 edge = half * screen.z;
    beyondAll &= (screen.x > edge.x ? 1 : 0) | (screen.x < -edge.x ? 2 : 0) | (screen.y > edge.y ? 4 : 0) |
                 (screen.y < -edge.y ? 8 : 0);
  }
  return beyondAll == 0;
}

FarMesh farMeshOf(const FarField& field) {
  FarMesh result;
  result.corners.reserve(3 * field.triangles());
  const float perTexel = 2.0F / static_cast<float>(field.sideTexels);
  const float perStep = 1 / (DepthMesh::kFullNearness * field.nearestMetres);
  for (int face = 0; face < kCubeFaces; ++face) {
    const DepthMesh& mesh = field.faces[face];
    std::array<std::vector<FarTriangle>, std::size_t{kSidePatches} * kSidePatches> byPatch;
    for (std::size_t first = 0; first < mesh.indices.size(); first += 3) {
      FarTriangle triangle{};
      for (std::size_t i = 0; i < 3; ++i) {
        // Half of the faces are seen mirrored.
        const DepthMesh::Vertex& vertex = mesh.vertices[mesh.indices[first + (face % 2 == 0 ? 2 - i : i)]];
        const float nearness = static_cast<float>(vertex.nearness) * perStep;
        triangle[i] = {glm::vec2(vertex.x, vertex.y) * perTexel - 1.0F, nearness, nearness};
      }
      markIfSkin(triangle);
      const glm::vec2 middle = (triangle[0].place + triangle[1].place + triangle[2].place) / 3.0F;
      const glm::ivec2 patch = glm::min(glm::ivec2((middle + 1.0F) * (kSidePatches / 2.0F)), kSidePatches - 1);
      byPatch[patch.y * kSidePatches + patch.x].push_back(triangle);
    }
    for (const std::vector<FarTriangle>& triangles : byPatch) {
      if (triangles.empty()) continue;
      FarPatch& patch = result.patches.emplace_back(FarPatch{face, static_cast<std::uint32_t>(result.corners.size()),
                                                             static_cast<std::uint32_t>(3 * triangles.size())});
      for (const FarTriangle& triangle : triangles) {
        for (const FarCorner& corner : triangle) patch.bounds.add(glm::vec3(corner.place, corner.nearness));
        result.corners.insert(result.corners.end(), triangle.begin(), triangle.end());
      }
    }
  }
  return result;
}

}  // namespace gangway::render::inline methods::cells
