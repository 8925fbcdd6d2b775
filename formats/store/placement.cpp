#include "formats/store/placement.h"

#include <algorithm>
#include <glm/gtc/quaternion.hpp>

#include "formats/store/strand.h"

namespace gangway::inline formats {
namespace {

std::array<std::int8_t, 4> turnCone(const std::array<std::int8_t, 4>& cone, const glm::mat3& rotation) {
  // Rounding the axis again tilts it by less than this much of the cutoff.
  constexpr int kSlack = 2;
  if (cone[3] + kSlack >= 127) return Meshlet{}.cone;
  const glm::i8vec3 axis(glm::clamp(glm::round(rotation * glm::vec3(cone[0], cone[1], cone[2])), -127.0F, 127.0F));
  return {axis.x, axis.y, axis.z, static_cast<std::int8_t>(cone[3] + kSlack)};
}

/// `turned` marks the paints whose sections have been turned already.
void placeStrands(Geometry& geometry, Meshlet& meshlet, const glm::dmat3& rotation, const glm::dvec3& shift,
                  std::vector<bool>& turned) {
  const glm::mat3 roughRotation(rotation);
  meshlet.bounds = {};
  for (std::size_t i = 0; i < meshlet.vertexCount / kStrandVertices; ++i) {
    const Vertex from = geometry.vertices[meshlet.firstVertex + i * kStrandVertices];
    const Vertex to = geometry.vertices[meshlet.firstVertex + i * kStrandVertices + 2];
    const PackedNormal axis = packAxis(roughRotation * directionOf(from.normal));
    if (!turned[from.paint]) {
      PackedSection& packed = geometry.paints[from.paint].section;
      StrandSection section = unpackSection(packed, from.normal);
      section.across = roughRotation * section.across;
      packed = packSection(section, axis);
      turned[from.paint] = true;
    }
    layStrand(geometry, meshlet, i, rotation * glm::dvec3(from.position) + shift,
              rotation * glm::dvec3(to.position) + shift, axis, from.paint);
  }
}

}  // namespace

glm::dmat3 rotationOf(const Placement& placement) {
  const auto& [x, y, z, w] = placement.rotation;
  return glm::mat3_cast(glm::normalize(glm::dquat(w, x, y, z)));
}

Paint placePaint(Paint paint, const Placement& placement) {
  paint.part = placement.part;
  paint.source = placement.source;
  paint.colour = placement.colour.value_or(paint.colour);
  return paint;
}

GridBox placeBox(const GridBox& box, const Placement& placement, const Grid& grid) {
  if (box.empty()) return box;
  const glm::dmat3 rotation = rotationOf(placement);
  glm::dvec3 least = placement.translation / grid.stepMetres();
  glm::dvec3 most = least;
  for (int axis = 0; axis < 3; ++axis) {
    const glm::dvec3 low = rotation[axis] * static_cast<double>(box.min[axis]);
    const glm::dvec3 high = rotation[axis] * static_cast<double>(box.max[axis]);
    least += glm::min(low, high);
    most += glm::max(low, high);
  }
  return {GridPoint(glm::floor(least)), GridPoint(glm::ceil(most))};
}

void placeHeader(NodeHeader& header, const Placement& placement, const Grid& grid) {
  header.bounds = placeBox(header.bounds, placement, grid);
  header.solidBounds = placeBox(header.solidBounds, placement, grid);
  header.sources.assign(1, placement.source);
  if (header.children) header.children->placement = placement;
}

void placeGeometry(Geometry& geometry, const Placement& placement, const Grid& grid) {
  const glm::dmat3 rotation = rotationOf(placement);
  const glm::mat3 roughRotation(rotation);
  const glm::dvec3 origin = rotation * geometry.origin + placement.translation;
  geometry.origin = grid.metresOf(grid.snap(origin));
  const glm::dvec3 shift = origin - geometry.origin;
  for (Paint& paint : geometry.paints) paint = placePaint(paint, placement);
  std::vector<bool> turned(geometry.paints.size());
  for (Meshlet& meshlet : geometry.meshlets) {
    if (meshlet.kind == SurfaceKind::kStrands) {
      placeStrands(geometry, meshlet, rotation, shift, turned);
      continue;
    }
    FloatBox bounds;
    for (Vertex& vertex : std::span(geometry.vertices).subspan(meshlet.firstVertex, meshlet.vertexCount)) {
      vertex.position = rotation * glm::dvec3(vertex.position) + shift;
      vertex.normal = packNormal(roughRotation * directionOf(vertex.normal));
      bounds.add(vertex.position);
    }
    meshlet.bounds = bounds;
    meshlet.cone = turnCone(meshlet.cone, roughRotation);
  }
}

}  // namespace gangway::inline formats
