#include "libpack/cells/casting/cut_scene.h"

#include <glm/matrix.hpp>

#include "formats/store/lighting.h"
#include "formats/store/placement.h"

namespace gangway::packing {
namespace {

/// An eye is seldom nearer to a surface than this, and what is nearer would always be drawn in full.
constexpr double kLeastGapMetres = 0.5;
/// What lies behind so many panes is taken as seen through the last.
constexpr std::size_t kMostLayers = 32;

/// Where the origin of a node's geometry lies, from `centre`.
glm::vec3 originOf(const NodeAddress& address, const Geometry& geometry, const glm::dvec3& centre) {
  if (!address.placement) return geometry.origin - centre;
  return rotationOf(*address.placement) * geometry.origin + address.placement->translation - centre;
}

RTCRayHit embreeRay(const glm::vec3& origin, const glm::vec3& step, float start, float end) {
  RTCRayHit ray{{origin.x, origin.y, origin.z, start, step.x, step.y, step.z, 0, end, ~0U, 0, 0}, {}};
  ray.hit.geomID = RTC_INVALID_GEOMETRY_ID;
  return ray;
}

}  // namespace

CutScene::CutScene(NodeLibrary& library, const Box& viewpoints, double errorRadians)
    : library_(library), viewpoints_(viewpoints), errorRadians_(errorRadians) {
  nodes_ = library.cut([&](const NodeHeader& header, const Box& bounds) {
    const double gapMetres = bounds.distanceTo(viewpoints);
    const bool coarse =
        header.errorMetres > errorRadians * std::max(gapMetres, kLeastGapMetres) || (header.hollowed && gapMetres == 0);
    return coarse ? NodeLibrary::Choice::kRefine : NodeLibrary::Choice::kTake;
  });
  const auto bound = [](const RTCBoundsFunctionArguments* arguments) {
    const auto& scene = *static_cast<const CutScene*>(arguments->geometryUserPtr);
    const Box metres = scene.library_.store().grid().metresOf(scene.nodes_[arguments->primID].bounds);
    const glm::dvec3 centre = scene.viewpoints_.centre();
    const Box box = Box{metres.min - centre, metres.max - centre}.grown(1e-5 * (1 + metres.distanceTo(centre)));
    const glm::vec3 min = box.min;
    const glm::vec3 max = box.max;
    *arguments->bounds_o = {min.x, min.y, min.z, 0, max.x, max.y, max.z, 0};
  };
  RTCGeometry boxes = rtcNewGeometry(library.device(), RTC_GEOMETRY_TYPE_USER);
  rtcSetGeometryUserPrimitiveCount(boxes, static_cast<unsigned>(nodes_.size()));
  rtcSetGeometryUserData(boxes, this);
  rtcSetGeometryBoundsFunction(boxes, bound, nullptr);
  rtcSetGeometryIntersectFunction(boxes, RayCaster::enterNode);
  scene_ = sceneOf(library.device(), boxes);
}

FloatBox CutScene::boundsOf(std::uint32_t node, const Geometry& geometry, std::uint32_t meshlet) const {
  const NodeAddress& address = nodes_[node];
  const glm::vec3 origin = originOf(address, geometry, viewpoints_.centre());
  const glm::mat3 turn = address.placement ? glm::mat3(rotationOf(*address.placement)) : glm::mat3(1);
  FloatBox box;
  for (int corner = 0; corner < 8; ++corner) box.add(origin + turn * geometry.meshlets[meshlet].bounds.corner(corner));
  return box;
}

struct RayCaster::Context : embree::Context {
  RayCaster* caster = nullptr;
  std::optional<RayHit> hit;
};

const RayCaster::Held& RayCaster::hold(std::uint32_t node) {
  if (slots_[node] == 0) {
    const NodeAddress& address = scene_.nodes_[node];
    std::shared_ptr<const CastableNode> castable = scene_.library_.castable(address);
    const glm::vec3 origin = originOf(address, castable->geometry, scene_.viewpoints_.centre());
    const glm::mat3 turn = address.placement ? glm::mat3(glm::transpose(rotationOf(*address.placement))) : glm::mat3(1);
    held_.push_back({std::move(castable), turn, origin});
    slots_[node] = static_cast<std::uint32_t>(held_.size());
  }
  return held_[slots_[node] - 1];
}

void RayCaster::enterNode(const RTCIntersectFunctionNArguments* arguments) {
  auto& context = *static_cast<Context*>(arguments->context);
  RTCRay& outer = reinterpret_cast<RTCRayHit*>(arguments->rayhit)->ray;
  try {
    const Held& held = context.caster->hold(arguments->primID);
    if (!held.castable->scene) return;
    const glm::vec3 step = held.turn * glm::vec3(outer.dir_x, outer.dir_y, outer.dir_z);
    RTCRayHit inner = embreeRay(held.turn * (glm::vec3(outer.org_x, outer.org_y, outer.org_z) - held.origin), step,
                                outer.tnear, outer.tfar);
    embree::intersect(held.castable->scene.get(), inner);
    if (inner.hit.geomID == RTC_INVALID_GEOMETRY_ID) return;
    outer.tfar = inner.ray.tfar;
    context.hit = {.distance = outer.tfar,
                   .node = arguments->primID,
                   .castable = held.castable.get(),
                   .triangle = inner.hit.primID,
                   .weights = {inner.hit.u, inner.hit.v},
                   .fromBehind = glm::dot(step, glm::vec3(inner.hit.Ng_x, inner.hit.Ng_y, inner.hit.Ng_z)) > 0};
  } catch (...) {
    context.caster->failure_ = std::current_exception();
  }
}

std::optional<RayHit> RayCaster::firstHit(const CastRay& ray) {
  Context context;
  context.caster = this;
  RTCRayHit outer = embreeRay(ray.origin, ray.step, ray.start, std::numeric_limits<float>::infinity());
  embree::intersect(scene_.scene_.get(), outer, context);
  if (failure_) std::rethrow_exception(failure_);
  if (context.hit) context.hit->meshlet = context.hit->castable->meshletOf(context.hit->triangle);
  return context.hit;
}

std::span<const RayHit> RayCaster::cast(const CastRay& ray) {
  hits_.clear();
  for (CastRay rest = ray; hits_.size() < kMostLayers;) {
    const std::optional<RayHit> hit = firstHit(rest);
    if (!hit) break;
    hits_.push_back(*hit);
    if (hit->opaque()) break;
    rest.start = hit->distance * (1 + 1e-5F) + 1e-6F;
  }
  return hits_;
}

Colour RayCaster::litColourOf(const RayHit& hit) const {
  const Geometry& geometry = hit.castable->geometry;
  const auto& [a, b, c] = hit.castable->indices[hit.triangle];
  const glm::mat3 toWorld = glm::transpose(held_[slots_[hit.node] - 1].turn);
  const auto lightAt = [&](std::uint32_t vertex) {
    const glm::vec3 normal = toWorld * unpackNormal(geometry.vertices[vertex].normal);
    return static_cast<float>(lightOn(hit.fromBehind ? -normal : normal));
  };
  const float light =
      lightAt(a) * (1 - hit.weights.x - hit.weights.y) + lightAt(b) * hit.weights.x + lightAt(c) * hit.weights.y;
  Paint paint = geometry.paints[geometry.vertices[a].paint];
  if (const std::optional<Placement>& placement = scene_.nodes_[hit.node].placement)
    paint = placePaint(paint, *placement);
  return litColour(paint.colour, paint.roughness, static_cast<unsigned>(std::clamp(light + 0.5F, 0.0F, 255.0F)));
}

}  // namespace gangway::packing
