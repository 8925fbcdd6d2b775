// IFC++'s geometry lives in its headers, and is compiled here alone.

#include <ifcpp/IFC4/EntityFactory.h>
#include <ifcpp/geometry/Carve/ProfileConverter.h>
#include <ifcpp/geometry/Carve/Sweeper.h>

#include <memory>

#include "libpack/import/cad/geometry/meshes.h"
#include "libpack/import/cad/ifcpp/module.h"

namespace gangway::packing {
namespace {

/// IFC++'s converters, joined up, with a note of whether any has complained.
class Converters : public StatusCallback {
 public:
  explicit Converters(Fineness fineness) {
    settings->setNumVerticesPerCircleGivenRadius(
        [fineness](double radius) { return fineness.segmentsOfCircle(radius); });
    // IFC++ gives every fillet of a profile this many vertices, whatever its radius.
    settings->setMinNumVerticesPerArc(fineness.segmentsOfArc(fineness.deflectionMetres, kFullTurn / 4) + 1);
    units->setLengthInMeterFactor(1);
    units->setAngleUnit(UnitConverter::RADIANT);
    sweeper->setMessageTarget(this);
  }

  void messageCallback(shared_ptr<Message> message) override {
    failed_ |= message->m_message_type == MESSAGE_TYPE_WARNING || message->m_message_type == MESSAGE_TYPE_ERROR;
  }

  /// The triangles are wound outwards. There are none if IFC++ fails.
  Mesh extrude(const std::vector<std::vector<vec2>>& outlines, const vec3& along) {
    auto item = std::make_shared<ItemShapeData>();
    try {
      sweeper->extrude(outlines, along, nullptr, item);
    } catch (const carve::exception&) {
      return {};
    } catch (const BuildingException&) {
      return {};
    }
    Mesh mesh;
    for (const auto& solid : item->m_meshsets) append(*solid, mesh);
    for (const auto& surface : item->m_meshsets_open) append(*surface, mesh);
    if (signedVolume(mesh) < 0) reverseWinding(mesh);
    return failed_ ? Mesh{} : mesh;
  }

  shared_ptr<GeometrySettings> settings = std::make_shared<GeometrySettings>();
  shared_ptr<UnitConverter> units = std::make_shared<UnitConverter>();
  shared_ptr<PointConverter> points = std::make_shared<PointConverter>(units);
  shared_ptr<PlacementConverter> placements = std::make_shared<PlacementConverter>(units);
  shared_ptr<SplineConverter> splines = std::make_shared<SplineConverter>(settings, points);
  shared_ptr<CurveConverter> curves = std::make_shared<CurveConverter>(settings, placements, points, splines);
  shared_ptr<Sweeper> sweeper = std::make_shared<Sweeper>(settings, units);

 private:
  /// Sweeps have only triangles and convex quadrilaterals. They are put in the order in which they were made, because
  /// Carve's own order depends on addresses.
  static void append(const carve::mesh::MeshSet<3>& solid, Mesh& mesh) {
    const std::size_t first = mesh.positions.size();
    for (const auto& vertex : solid.vertex_storage) mesh.positions.emplace_back(vertex.v.x, vertex.v.y, vertex.v.z);
    std::vector<const carve::mesh::Face<3>*> faces;
    for (const auto* shell : solid.meshes) faces.insert(faces.end(), shell->faces.begin(), shell->faces.end());
    std::ranges::sort(faces, {}, &carve::mesh::Face<3>::id);
    for (const carve::mesh::Face<3>* face : faces) {
      for (const auto* edge = face->edge->next; edge->next != face->edge; edge = edge->next) {
        for (const auto* corner : {face->edge->vert, edge->vert, edge->next->vert}) {
          mesh.indices.push_back(static_cast<std::uint32_t>(first + (corner - solid.vertex_storage.data())));
        }
      }
    }
  }

  bool failed_ = false;
};

vec3 toCarve(const glm::dvec3& point) { return carve::geom::VECTOR(point.x, point.y, point.z); }

std::vector<std::vector<vec2>> toCarve(const Section& section) {
  std::vector<std::vector<vec2>> outlines;
  for (const std::vector<glm::dvec2>& outline : section) {
    std::vector<vec2>& points = outlines.emplace_back();
    for (const glm::dvec2& point : outline) points.push_back(carve::geom::VECTOR(point.x, point.y));
  }
  return outlines;
}

std::string spellType(const std::string& capitals) {
  const std::unique_ptr<BuildingEntity> entity(EntityFactory::createEntityObject(capitals));
  return entity ? entity->className() : "";
}

Section section(const StandardProfile& profile, Fineness fineness) {
  const auto entity = dynamic_pointer_cast<IfcParameterizedProfileDef>(
      shared_ptr<BuildingEntity>(EntityFactory::createEntityObject(profile.type)));
  if (!entity) return {};
  std::vector<std::wstring> attributes{L".AREA.", L"$", L"$"};
  for (const std::string& dimension : profile.dimensions) attributes.emplace_back(dimension.begin(), dimension.end());
  // IFC 2X3 and IFC 4 differ in the attributes at the end.
  attributes.resize(entity->getNumAttributes(), L"$");

  Converters converters(fineness);
  converters.units->setLengthInMeterFactor(profile.metresPerUnit);
  if (profile.radiansPerUnit != 1) converters.units->setAngleUnit(UnitConverter::DEGREE);
  ProfileConverter converter(converters.curves, converters.splines);
  std::vector<std::vector<vec2>> outlines;
  try {
    entity->readStepArguments(attributes, {});
    converter.convertIfcParameterizedProfileDef(entity, outlines);
  } catch (const std::exception&) {
    return {};
  }
  Section result;
  for (const std::vector<vec2>& outline : outlines) {
    std::vector<glm::dvec2>& points = result.emplace_back();
    for (const vec2& point : outline) points.emplace_back(point.x, point.y);
  }
  return result;
}

Mesh extrude(const Section& section, const glm::dvec3& along) {
  return Converters(Fineness::of({})).extrude(toCarve(section), toCarve(along));
}

}  // namespace

extern "C" [[gnu::visibility("default")]] const IfcppModule gangwayIfcppModule{spellType, section, extrude};

}  // namespace gangway::packing
