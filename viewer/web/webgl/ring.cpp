#include "viewer/web/webgl/ring.h"

#include <algorithm>
#include <cstring>

namespace gangway::viewer::web::webgl {
namespace {

constexpr std::uint64_t kRowBytes = std::uint64_t{kRowTexels} * sizeof(Vertex);
constexpr std::uint64_t kLeastRows = 16;
constexpr std::uint64_t kMostRowsAtOnce = 128;
constexpr std::uint64_t kMostMeshletTexels = kMaxMeshletVertices + kMaxMeshletTriangles / 4;

/// How many texels have been uploaded, to this ring and to those of lost contexts, whose places chunks still hold.
std::uint64_t uploaded = 0;

/// For each node of a chunk and each of its meshlets, how many texels came before it.
struct Places : paging::PageAttachment {
  std::vector<std::vector<std::uint64_t>> nodes;
};

std::uint64_t& placeOf(const paging::PagedNode& node, std::uint32_t meshlet) {
  const paging::Page& page = *node.page;
  std::unique_ptr<paging::PageAttachment>& attachment = page.chunk->attachment;
  if (!attachment) attachment = std::make_unique<Places>();
  auto& nodes = static_cast<Places&>(*attachment).nodes;
  nodes.resize(page.nodes.size());
  std::vector<std::uint64_t>& places = nodes[static_cast<std::size_t>(&node - page.nodes.data())];
  places.resize(node.geometry.meshlets.size());
  return places[meshlet];
}

std::uint64_t rowsIn(std::uint64_t sizeBytes) {
  GLint most = 0;
  glGetIntegerv(GL_MAX_TEXTURE_SIZE, &most);
  return std::max(std::min<std::uint64_t>(sizeBytes / kRowBytes, most), kLeastRows);
}

}  // namespace

Ring::Ring(std::uint64_t sizeBytes)
    : texels_(rowsIn(sizeBytes) * kRowTexels),
      mostWaiting_(std::min(texels_ / kRowTexels / 8, kMostRowsAtOnce) * kRowTexels),
      texture_(textureAt(Unit::kRing, GL_RGBA32UI, {kRowTexels, texels_ / kRowTexels})) {
  uploaded = (uploaded / texels_ + 2) * texels_;
}

std::uint32_t Ring::place(const paging::PagedNode& node, std::uint32_t meshlet) {
  std::uint64_t& place = placeOf(node, meshlet);
  // What the next upload may overwrite counts as gone.
  if (place + texels_ < uploaded + mostWaiting_) {
    const Geometry& geometry = node.geometry;
    const Meshlet& stored = geometry.meshlets[meshlet];
    const std::size_t triangles = stored.kind == SurfaceKind::kStrands ? 0 : stored.triangleCount;
    const std::size_t first = waiting_.size();
    place = uploaded + first;
    waiting_.resize(first + stored.vertexCount + (triangles + 3) / 4);
    std::memcpy(&waiting_[first], &geometry.vertices[stored.firstVertex], stored.vertexCount * sizeof(Vertex));
    for (std::size_t i = 0; i < triangles; ++i) {
      std::memcpy(&waiting_[first + stored.vertexCount + i / 4][i % 4 * 4],
                  &geometry.triangles[stored.firstTriangle + i], sizeof(MeshletTriangle));
    }
  }
  return static_cast<std::uint32_t>(place % texels_);
}

bool Ring::full() const {
  return waiting_.size() + kMostMeshletTexels > std::min(mostWaiting_, texels_ - uploaded % texels_);
}

void Ring::upload() {
  if (waiting_.empty()) return;
  const std::size_t rows = (waiting_.size() + kRowTexels - 1) / kRowTexels;
  waiting_.resize(rows * kRowTexels);
  activate(Unit::kRing);
  glTexSubImage2D(GL_TEXTURE_2D, 0, 0, static_cast<GLint>(uploaded % texels_ / kRowTexels), kRowTexels,
                  static_cast<GLsizei>(rows), GL_RGBA_INTEGER, GL_UNSIGNED_INT, waiting_.data());
  uploaded += waiting_.size();
  waiting_.clear();
}

}  // namespace gangway::viewer::web::webgl
