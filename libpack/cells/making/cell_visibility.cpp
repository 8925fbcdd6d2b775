#include "libpack/cells/making/cell_visibility.h"

#include <tbb/parallel_for.h>
#include <numbers>

#include "libbase/spill/hashes.h"

namespace gangway::packing {
namespace {

/// Each bundle of even rays has one patch of directions, so that it meets few nodes.
constexpr std::size_t kYawPatches = 32;
constexpr std::size_t kPitchPatches = 12;
constexpr std::size_t kLeadsPerBundle = 32;
/// A meshlet that no more rays than this have met is a lead.
constexpr std::uint32_t kRareFinds = 4;
/// How far a ray strays from its lead.
constexpr float kStrayMetres = 0.25F;
constexpr float kStrayRadians = 0.02F;
/// A meshlet is kept for a cull box that ends this much short of where it was seen, as it may show there too.
constexpr float kReachSlack = 0.9F;

/// The same on every machine, as the standard library's distributions are not.
class Dice {
 public:
  explicit Dice(std::uint64_t seed) : state_(scramble(seed + 1)) {}
  /// From 0 to 1.
  float share() { return static_cast<float>(scramble(state_ += 0x9E3779B97F4A7C15) >> 40) * 0x1p-24F; }
  /// From -1 to 1 along each axis.
  glm::vec3 offset() { return glm::vec3{share(), share(), share()} * 2.0F - 1.0F; }

 private:
  std::uint64_t state_;
};

std::uint64_t nameOf(std::uint32_t node, std::uint32_t meshlet) { return std::uint64_t{node} << 32 | meshlet; }

struct BundleHits {
  std::vector<SeenMeshlet> seen;
  std::vector<RayEnd> ends;
};

BundleHits castBundle(const CutScene& scene, std::span<const CastRay> rays, bool even) {
  BundleHits hits;
  std::unordered_map<std::uint64_t, std::size_t> places;
  RayCaster caster(scene);
  for (const CastRay& ray : rays) {
    RayEnd end{ray.step, true};
    for (const RayHit& hit : caster.cast(ray)) {
      const glm::vec3 point = ray.origin + ray.step * hit.distance;
      const auto [place, isNew] = places.emplace(nameOf(hit.node, hit.meshlet), hits.seen.size());
      if (isNew) {
        const Geometry& geometry = hit.castable->geometry;
        hits.seen.push_back({hit.node, hit.meshlet, geometry.meshlets[hit.meshlet].triangleCount,
                             scene.boundsOf(hit.node, geometry, hit.meshlet), std::numeric_limits<float>::max(), 0, 0,
                             ray});
      }
      SeenMeshlet& seen = hits.seen[place->second];
      const float nearest = reachOf(glm::clamp(glm::vec3(0), seen.bounds.min, seen.bounds.max));
      seen.reachMetres = std::min(seen.reachMetres, std::max(nearest, kReachSlack * reachOf(point)));
      ++seen.finds;
      if (!hit.opaque()) continue;
      seen.pixels += even ? 1 : 0;
      end = {point, false, scene.nodes()[hit.node].errorMetres / std::max(hit.distance, 0.5F)};
    }
    if (even) hits.ends.push_back(end);
  }
  return hits;
}

}  // namespace

void CellVisibility::castBundles(std::size_t bundles, bool even, const Bundler& raysOf) {
  std::vector<BundleHits> bundleHits(bundles);
  tbb::parallel_for(std::size_t{0}, bundles, [&](std::size_t bundle) {
    bundleHits[bundle] = castBundle(scene_, raysOf(bundle, bundlesCast_ + bundle), even);
  });
  bundlesCast_ += bundles;
  for (BundleHits& hits : bundleHits) {
    for (const SeenMeshlet& found : hits.seen) {
      const auto [place, isNew] = places_.emplace(nameOf(found.node, found.meshlet), seen_.size());
      if (isNew) {
        seen_.push_back(found);
        continue;
      }
      SeenMeshlet& known = seen_[place->second];
      known.reachMetres = std::min(known.reachMetres, found.reachMetres);
      known.finds += found.finds;
      known.pixels += found.pixels;
    }
    ends_.insert(ends_.end(), hits.ends.begin(), hits.ends.end());
    hits = {};
  }
}

void CellVisibility::lookAround(std::uint32_t rays) {
  constexpr std::size_t kPatches = kYawPatches * kPitchPatches;
  const glm::vec3 half = scene_.viewpoints().size() / 2.0;
  const std::size_t raysPerPatch = (rays + kPatches - 1) / kPatches;
  ends_.reserve(ends_.size() + raysPerPatch * kPatches);
  castBundles(kPatches, true, [&](std::size_t patch, std::uint64_t seed) {
    const std::size_t column = patch / kPitchPatches;
    const std::size_t row = patch % kPitchPatches;
    Dice dice(seed);
    std::vector<CastRay> bundle(raysPerPatch);
    for (CastRay& ray : bundle) {
      const float yaw = (static_cast<float>(column) + dice.share()) * (2 * std::numbers::pi_v<float> / kYawPatches);
      const float rise = (static_cast<float>(row) + dice.share()) * (2.0F / kPitchPatches) - 1;
      const float up = rise * (1 + rise * rise) / 2;
      const float level = std::sqrt(std::max(1 - up * up, 0.0F));
      ray = {half * dice.offset(), {level * std::cos(yaw), level * std::sin(yaw), up}};
    }
    return bundle;
  });
}

void CellVisibility::lookCloser(std::uint32_t rays, float reachMetres) {
  std::vector<CastRay> leads;
  for (const SeenMeshlet& seen : seen_) {
    if (seen.finds <= kRareFinds && seen.reachMetres <= reachMetres) leads.push_back(seen.firstRay);
  }
  if (leads.empty()) return;
  const glm::vec3 half = scene_.viewpoints().size() / 2.0;
  const std::size_t raysPerLead = std::clamp<std::size_t>(rays / leads.size(), 1, 256);
  castBundles(
      (leads.size() + kLeadsPerBundle - 1) / kLeadsPerBundle, false, [&](std::size_t index, std::uint64_t seed) {
        Dice dice(seed);
        std::vector<CastRay> bundle;
        for (std::size_t i = index * kLeadsPerBundle; i < std::min((index + 1) * kLeadsPerBundle, leads.size()); ++i) {
          for (std::size_t ray = 0; ray < raysPerLead; ++ray) {
            bundle.push_back({glm::clamp(leads[i].origin + kStrayMetres * dice.offset(), -half, half),
                              glm::normalize(leads[i].step + kStrayRadians * dice.offset())});
          }
        }
        return bundle;
      });
}

}  // namespace gangway::packing
