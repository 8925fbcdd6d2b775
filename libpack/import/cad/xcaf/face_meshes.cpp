#include "libpack/import/cad/xcaf/face_meshes.h"

#include <BRepAdaptor_Surface.hxx>
#include <BRepBuilderAPI_Copy.hxx>
#include <BRepGProp.hxx>
#include <BRepMesh_IncrementalMesh.hxx>
#include <BRep_Tool.hxx>
#include <GProp_GProps.hxx>
#include <Poly_Triangulation.hxx>
#include <ShapeFix_Shape.hxx>
#include <Standard_ErrorHandler.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>

#include "libpack/import/cad/geometry/meshes.h"

namespace gangway::packing {
namespace {

glm::dvec3 toGlm(const gp_XYZ& xyz) { return {xyz.X(), xyz.Y(), xyz.Z()}; }

/// Zero at a pole or an apex, where the triangles know better.
glm::vec3 normalAt(const BRepAdaptor_Surface& surface, const gp_Pnt2d& place) {
  gp_Pnt point;
  gp_Vec alongU;
  gp_Vec alongV;
  surface.D1(place.X(), place.Y(), point, alongU, alongV);
  const gp_Vec normal = alongU.Crossed(alongV);
  const bool singular = normal.Magnitude() <= 1e-7 * (alongU.SquareMagnitude() + alongV.SquareMagnitude());
  return singular ? glm::dvec3(0) : glm::normalize(toGlm(normal.XYZ()));
}

/// Empty if the face has no triangulation.
Mesh storedMesh(const TopoDS_Face& face) {
  Mesh mesh;
  TopLoc_Location location;
  const Handle(Poly_Triangulation)& triangulation = BRep_Tool::Triangulation(face, location);
  if (triangulation.IsNull()) return mesh;
  const gp_Trsf& placement = location.Transformation();
  const bool reversed = (face.Orientation() == TopAbs_REVERSED) != placement.IsNegative();
  const BRepAdaptor_Surface surface(face, false);
  for (int node = 1; node <= triangulation->NbNodes(); ++node) {
    mesh.positions.push_back(toGlm(triangulation->Node(node).Transformed(placement).XYZ()) * kMetresPerXcafUnit);
    if (triangulation->HasUVNodes()) {
      mesh.normals.push_back(normalAt(surface, triangulation->UVNode(node)) * (reversed ? -1.0F : 1.0F));
    }
  }
  for (int triangle = 1; triangle <= triangulation->NbTriangles(); ++triangle) {
    for (int corner = 1; corner <= 3; ++corner) mesh.indices.push_back(triangulation->Triangle(triangle)(corner) - 1);
  }
  if (reversed) reverseWinding(mesh);
  return mesh;
}

/// Exporters leave slivers where surfaces nearly meet. They have no triangles, and no one misses them.
bool isTooThinToSee(const TopoDS_Face& face) {
  constexpr double kThinnestMillimetres = 0.005;
  GProp_GProps area;
  GProp_GProps perimeter;
  BRepGProp::SurfaceProperties(face, area);
  BRepGProp::LinearProperties(face, perimeter);
  return perimeter.Mass() > 0 && 2 * std::abs(area.Mass()) / perimeter.Mass() < kThinnestMillimetres;
}

/// A copy has edges of its own, which may be divided more finely than its neighbours' are.
Mesh meshAlone(const TopoDS_Face& face, Fineness fineness, bool repair) {
  TopoDS_Shape copy = BRepBuilderAPI_Copy(face).Shape();
  if (repair) {
    ShapeFix_Shape fix(copy);
    fix.Perform();
    copy = fix.Shape();
  }
  triangulateFaces(copy, fineness);
  Mesh mesh;
  for (TopExp_Explorer piece(copy, TopAbs_FACE); piece.More(); piece.Next()) {
    appendMesh(mesh, storedMesh(TopoDS::Face(piece.Current())));
  }
  return mesh;
}

}  // namespace

void triangulateFaces(const TopoDS_Shape& shape, Fineness fineness) {
  IMeshTools_Parameters parameters;
  parameters.Deflection = fineness.deflectionMetres / kMetresPerXcafUnit;
  parameters.Angle = fineness.angleRadians;
  // Otherwise features smaller than a tenth of the deflection collapse, and take their faces with them.
  parameters.AdjustMinSize = true;
  try {
    OCC_CATCH_SIGNALS
    const BRepMesh_IncrementalMesh mesher(shape, parameters);
  } catch (const Standard_Failure&) {
    // The faces that it did not reach have no triangulation, and `meshOfFace` takes them one by one.
  }
}

std::optional<Mesh> meshOfFace(const TopoDS_Face& face, Fineness fineness) {
  try {
    OCC_CATCH_SIGNALS
    Mesh mesh = storedMesh(face);
    if (!mesh.indices.empty() || isTooThinToSee(face)) return mesh;
    // Most failures are narrow faces, whose outlines cross once they are made of chords.
    const Fineness finer{fineness.deflectionMetres / 20, fineness.angleRadians / 4};
    for (const bool repair : {false, true}) {
      mesh = meshAlone(face, finer, repair);
      if (!mesh.indices.empty()) return mesh;
    }
    return std::nullopt;
  } catch (const Standard_Failure&) {
    return std::nullopt;
  }
}

}  // namespace gangway::packing
