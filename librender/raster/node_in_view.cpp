#include "librender/raster/node_in_view.h"

#include "formats/store/strand.h"

namespace gangway::render::raster {

ShownVertices::ShownVertices(const MeshletInView& meshlet, const Lens& lens)
    : pose_(meshlet.node->entry->pose),
      vertices_(std::span(meshlet.geometry().vertices)
                    .subspan(meshlet.meshlet().firstVertex, meshlet.meshlet().vertexCount)) {
  if (meshlet.meshlet().kind != SurfaceKind::kStrands) return;
  turned_.reserve(vertices_.size());
  for (std::size_t first = 0; first < vertices_.size(); first += kStrandVertices) {
    const auto sightOf = [&](std::size_t vertex) {
      return lens.sightOf(pose_.place(vertices_[vertex].position)) * pose_.turn;
    };
    const std::array corners =
        facingEye(vertices_.subspan(first).first<kStrandVertices>(),
                  meshlet.geometry().paints[vertices_[first].paint].section, {sightOf(first), sightOf(first + 2)});
    turned_.insert(turned_.end(), corners.begin(), corners.end());
  }
  vertices_ = turned_;
}

}  // namespace gangway::render::raster
