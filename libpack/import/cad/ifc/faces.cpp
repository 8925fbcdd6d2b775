#include "libpack/import/cad/ifc/faces.h"

#include <fmt/core.h>

#include <algorithm>

#include "libbase/polygon/flat_face.h"
#include "libpack/import/cad/geometry/meshes.h"
#include "libpack/import/cad/ifc/placement.h"

namespace gangway::packing {
namespace {

void fill(Mesh& mesh, std::vector<Loop> loops, const Instance& face, std::string& fault) {
  if (!triangulateFace(mesh.positions, std::move(loops), mesh.indices))
    fault = fmt::format("#{} ({}) crosses itself", face.id(), face.type());
}

Mesh meshOfShell(const Instance& shell, const IfcUnits& units, std::string& fault) {
  Mesh mesh;
  std::unordered_map<InstanceId, std::uint32_t> vertexOfPoint;
  for (const Value& member : shell[0].list()) {
    const Instance face = member.instance();
    std::vector<Loop> loops;
    for (const Value& boundary : face[0].list()) {
      const Instance bound = boundary.instance();
      const Instance polygon = bound[0].instance();
      if (polygon.type() != "IFCPOLYLOOP") failUnsupported(face);
      Loop& loop = loops.emplace_back();
      for (const Value& point : polygon[0].list()) {
        const auto [vertex, isNew] = vertexOfPoint.try_emplace(point.id(), mesh.positions.size());
        if (isNew) mesh.positions.push_back(pointOf(point, units));
        loop.push_back(vertex->second);
      }
      if (bound[1].isFalse()) std::ranges::reverse(loop);
    }
    fill(mesh, std::move(loops), face, fault);
  }
  if (shell.type() == "IFCCLOSEDSHELL" && signedVolume(mesh) < 0) reverseWinding(mesh);
  return mesh;
}

Mesh meshOfBrep(const Instance& brep, const IfcUnits& units, std::string& fault) {
  Mesh mesh = meshOfShell(brep[0].instance(), units, fault);
  for (const Value& shell : brep[1].list()) {
    Mesh cavity = meshOfShell(shell.instance(), units, fault);
    reverseWinding(cavity);
    appendMesh(mesh, cavity);
  }
  return mesh;
}

/// One colour for each face of a face set, or none.
std::vector<Colour> faceColoursOf(const Instance& faceSet, std::size_t faces, const IfcRelations& relations) {
  const auto found = relations.colourMaps.find(faceSet.id());
  if (found == relations.colourMaps.end()) return {};
  const Instance& map = found->second;
  std::vector<Colour> palette;
  for (const Value& colour : map[2].instance()[0].list())
    palette.push_back(colourFromSrgb({coordinatesOf(colour), map[1].numberOr(1)}));
  std::vector<Colour> colours;
  for (const Value& index : map[3].list()) colours.push_back(palette[index.ordinalAmong(palette.size())]);
  if (!colours.empty()) colours.resize(faces, colours.back());
  return colours;
}

Mesh meshOfFaceSet(const Instance& faceSet, const IfcModel& model, std::string& fault) {
  const bool isPolygonal = faceSet.type() == "IFCPOLYGONALFACESET";
  Mesh mesh;
  for (const Value& point : faceSet[0].instance()[0].list())
    mesh.positions.push_back(coordinatesOf(point) * model.units.metres);
  std::vector<Value> indirection = faceSet[isPolygonal ? 3 : 4].list();
  // The first edition of IFC 4 kept triples of normal indices in that attribute.
  const bool indexesNormals = !indirection.empty() && indirection.front().isList();
  if (indexesNormals) indirection.clear();
  if (!isPolygonal && !indexesNormals && indirection.empty()) {
    for (const Value& normal : faceSet[1].list()) mesh.normals.emplace_back(coordinatesOf(normal));
    if (mesh.normals.size() != mesh.positions.size()) mesh.normals.clear();
  }
  const auto loopOf = [&](const Value& indices) {
    Loop loop;
    for (const Value& index : indices.list()) {
      const Value& direct = indirection.empty() ? index : indirection[index.ordinalAmong(indirection.size())];
      loop.push_back(static_cast<std::uint32_t>(direct.ordinalAmong(mesh.positions.size())));
    }
    return loop;
  };

  const std::vector<Value> faces = faceSet[isPolygonal ? 2 : 3].list();
  const std::vector<Colour> colours = faceColoursOf(faceSet, faces.size(), model.relations);
  for (std::size_t i = 0; i < faces.size(); ++i) {
    if (isPolygonal) {
      const Instance face = faces[i].instance();
      std::vector<Loop> loops{loopOf(face[0])};
      for (const Value& hole : face[1].list()) loops.push_back(loopOf(hole));
      fill(mesh, std::move(loops), face, fault);
    } else {
      fill(mesh, {loopOf(faces[i])}, faceSet, fault);
    }
    if (!colours.empty()) mesh.triangleColours.resize(mesh.indices.size() / 3, colours[i]);
  }
  return mesh;
}

}  // namespace

std::optional<std::vector<Mesh>> meshesOfFaces(const Instance& item, const IfcModel& model, std::string& fault) {
  const std::string_view type = item.type();
  std::vector<Mesh> meshes;
  if (type == "IFCFACETEDBREP" || type == "IFCFACETEDBREPWITHVOIDS") {
    meshes.push_back(meshOfBrep(item, model.units, fault));
  } else if (type == "IFCSHELLBASEDSURFACEMODEL" || type == "IFCFACEBASEDSURFACEMODEL") {
    for (const Value& shell : item[0].list()) meshes.push_back(meshOfShell(shell.instance(), model.units, fault));
  } else if (type == "IFCCLOSEDSHELL" || type == "IFCOPENSHELL" || type == "IFCCONNECTEDFACESET") {
    meshes.push_back(meshOfShell(item, model.units, fault));
  } else if (type == "IFCTRIANGULATEDFACESET" || type == "IFCTRIANGULATEDIRREGULARNETWORK" ||
             type == "IFCPOLYGONALFACESET") {
    meshes.push_back(meshOfFaceSet(item, model, fault));
  } else {
    return std::nullopt;
  }
  return meshes;
}

}  // namespace gangway::packing
