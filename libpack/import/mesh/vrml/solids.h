#pragma once

#include "libpack/import/mesh/vrml/graph.h"

namespace gangway::packing::vrml {

/// Whether the node gives a shape by its dimensions: a Box, Sphere, Cylinder, Cone or Extrusion.
[[nodiscard]] bool isSolid(const Node& geometry);

[[nodiscard]] std::uint64_t estimateSolidTriangles(Graph& graph, const Node& solid, const ReadContext& context);

struct SolidOutput {
  VertexTables& tables;
  FaceWriter& faces;
  const Finish& finish;
};

/// Round solids follow the angle and the deflection of the options. Throws BadContent.
void writeSolid(Graph& graph, const Node& solid, const ReadContext& context, const SolidOutput& output);

/// The turn that VRML writes as an axis and an angle in radians.
[[nodiscard]] glm::dmat3 rotationOf(const glm::dvec4& axisAndAngle);

}  // namespace gangway::packing::vrml
