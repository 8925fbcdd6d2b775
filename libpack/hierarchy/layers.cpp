#include "libpack/hierarchy/layers.h"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <mutex>

#include "libbase/geometry/morton.h"
#include "libbase/geometry/triangle_set.h"
#include "libpack/mesh/patch_codec.h"
#include "libpack/mesh/split.h"

namespace gangway::packing {
namespace {

constexpr std::size_t kSamplesPerLayer = 32;
/// A patch is sampled if it has this share of the area of all the objects' boxes, which bounds the work.
constexpr double kLeastAreaShare = 1.0 / (1 << 14);
/// Two surfaces are layers if the gap is below this share of the root of one's area. Farther apart, one sees between.
constexpr float kMostGapShare = 1.0F / 8;
/// A side is taken up at the distance within which this share of the patch's area lies there. No one sample decides it.
constexpr float kTakenShare = 0.05F;
constexpr float kMostSampleShare = 0.03F;
/// A patch leans away from one side only if the other has this many times the room.
constexpr float kLeastRoomRatio = 2;
/// Both layers may come toward each other, and the gap is known only roughly.
constexpr float kPlayShare = 0.25F;
/// A point lies over a surface, and not beside its rim, if the way to it is within 25 degrees of the normal. The same
/// goes for surfaces that are parallel.
constexpr float kOverCosine = 0.9F;
/// The next layer in is smaller, so at a corner it lies behind only most of a layer that is hidden all the same.
constexpr std::ptrdiff_t kMostUnbackedSamples = 4;
/// A tube's caps may lie bare, level with its cover's.
constexpr std::ptrdiff_t kMostBareSamples = 1;
/// Fewer triangles than this never collapse.
constexpr std::size_t kLeastMovingTriangles = 13;
constexpr float kNoGap = std::numeric_limits<float>::infinity();

/// A patch that has been sampled. Places are in steps from the first object's least corner.
struct Layer {
  std::uint32_t object;
  std::uint32_t patch;
  SourceId source;
  Colour colour;
  float area;
  bool moves;
  FloatBox bounds;
  std::array<glm::vec3, kSamplesPerLayer> samples{};
  std::array<glm::vec3, kSamplesPerLayer> normals{};

  [[nodiscard]] float mostGap() const { return kMostGapShare * std::sqrt(area); }
};

/// Something that lies over a layer.
struct Contact {
  std::uint32_t layer;
  /// 0 at its front, and 1 at its back.
  std::uint32_t side;
  float gap;
  float area;
  std::uint32_t other;
  /// The layer's own sample that it covers, or kSamplesPerLayer if it is a sample of the other.
  std::uint32_t sample;

  auto operator<=>(const Contact&) const = default;
};

std::vector<Patch> patchesOf(const SpooledObject& object, const ObjectLoader& load) {
  const Bytes bytes = load(std::span(&object, 1));
  std::vector<Patch> patches;
  for (ByteReader in(bytes); !in.atEnd();) patches.push_back(decodePatch(in));
  return patches;
}

std::vector<Corners> allCornersOf(const Patch& patch, const GridPoint& origin) {
  std::vector<Corners> corners;
  corners.reserve(patch.triangles.size());
  for (const Patch::Triangle& triangle : patch.triangles) corners.push_back(patch.cornersOf(triangle, origin));
  return corners;
}

std::optional<Layer> sampleLayer(const Patch& patch, const GridPoint& origin, double leastArea) {
  const FloatBox bounds = relativeTo(patch.bounds(), origin);
  if (patch.kind == SurfaceKind::kTransparent || bounds.area() < leastArea) return {};
  const std::vector<Corners> corners = allCornersOf(patch, origin);
  std::vector<float> areas;
  areas.reserve(corners.size());
  for (const Corners& each : corners)
    areas.push_back((areas.empty() ? 0 : areas.back()) + glm::length(vectorArea(each)));
  if (!(areas.back() > leastArea) || std::isinf(areas.back())) return {};
  Layer layer{0, 0, patch.source, {}, areas.back(), corners.size() >= kLeastMovingTriangles, bounds};
  ColourMean colour;
  for (std::size_t i = 0; i < kSamplesPerLayer; ++i) {
    const glm::vec3 chance(glm::fract(kEvenSpread * static_cast<double>(i + 1)));
    const float share = (static_cast<float>(i) + chance.z) / kSamplesPerLayer;
    const auto t = static_cast<std::size_t>(std::ranges::lower_bound(areas, share * layer.area) - areas.begin());
    layer.samples[i] = glm::mix(corners[t][0], glm::mix(corners[t][1], corners[t][2], chance.y), std::sqrt(chance.x));
    layer.normals[i] = unpackNormal(packNormal(vectorArea(corners[t])));
    colour.add(patch.triangles[t].colour, 1);
  }
  layer.colour = colour.mean();
  return layer;
}

class LayerFinder {
 public:
  LayerFinder(std::span<const SpooledObject> objects, const ObjectLoader& load)
      : objects_(objects), load_(load), origin_(objects[0].bounds.min) {}

  Layerings run() {
    sample();
    const auto sameShade = [&](const Layer& layer) { return shadeOf(layer.colour) == shadeOf(layers_[0].colour); };
    if (std::ranges::all_of(layers_, sameShade)) return {};
    neighbours_.resize(layers_.size());
    std::vector<SplitItem> items;
    for (const Layer& layer : layers_)
      items.push_back({layer.bounds.grown(layer.mostGap()), 1, static_cast<std::uint32_t>(items.size())});
    pairUp(items);
    tbb::parallel_for(std::size_t{0}, objects_.size(), [&](std::size_t object) { probe(object); });
    std::ranges::sort(contacts_);

    Layerings found;
    for (auto first = contacts_.begin(); first != contacts_.end();) {
      const auto end =
          std::find_if(first, contacts_.end(), [&](const Contact& each) { return each.layer != first->layer; });
      const Layer& layer = layers_[first->layer];
      if (Layering layering = judge(layer, {first, end}); layering.lean != 0)
        found.emplace(std::pair(layer.object, layer.patch), std::move(layering));
      first = end;
    }
    return found;
  }

 private:
  void sample() {
    double leastArea = 0;
    for (const SpooledObject& object : objects_)
      leastArea += kLeastAreaShare * relativeTo(object.bounds, origin_).area();
    std::vector<std::vector<Layer>> sampled(objects_.size());
    tbb::parallel_for(std::size_t{0}, objects_.size(), [&](std::size_t i) {
      if (objects_[i].kind != SpooledObject::Kind::kPatches ||
          relativeTo(objects_[i].bounds, origin_).area() < leastArea)
        return;
      std::uint32_t number = 0;
      for (const Patch& patch : patchesOf(objects_[i], load_)) {
        if (std::optional<Layer> layer = sampleLayer(patch, origin_, leastArea)) {
          layer->object = static_cast<std::uint32_t>(i);
          layer->patch = number;
          sampled[i].push_back(*layer);
        }
        ++number;
      }
    });
    for (std::vector<Layer>& layers : sampled) {
      firstLayers_.push_back(static_cast<std::uint32_t>(layers_.size()));
      layers_.insert(layers_.end(), layers.begin(), layers.end());
      layers = std::vector<Layer>();
    }
    firstLayers_.push_back(static_cast<std::uint32_t>(layers_.size()));
  }

  /// Sweeps along X.
  void pairUp(std::vector<SplitItem>& items) {
    std::ranges::stable_sort(items, {}, [](const SplitItem& item) { return item.bounds.min.x; });
    for (auto item = items.begin(); item != items.end(); ++item) {
      for (auto next = item + 1; next != items.end() && next->bounds.min.x <= item->bounds.max.x; ++next) {
        const Layer& first = layers_[item->index];
        const Layer& second = layers_[next->index];
        if (!item->bounds.overlaps(next->bounds) || !(first.moves || second.moves) ||
            shadeOf(first.colour) == shadeOf(second.colour))
          continue;
        if (neighbours_[item->index].size() < kMostNeighbours) neighbours_[item->index].push_back(next->index);
        if (neighbours_[next->index].size() < kMostNeighbours) neighbours_[next->index].push_back(item->index);
      }
    }
  }

  /// Measures the samples of their neighbours against the layers of one object.
  void probe(std::size_t object) {
    std::vector<Patch> patches;
    std::vector<Contact> contacts;
    for (std::uint32_t number = firstLayers_[object]; number < firstLayers_[object + 1]; ++number) {
      const std::vector<Probe> probes = probesOf(number);
      if (probes.empty()) continue;
      if (patches.empty()) patches = patchesOf(objects_[object], load_);
      measure(number, allCornersOf(patches[layers_[number].patch], origin_), probes, contacts);
    }
    const std::scoped_lock lock(mutex_);
    contacts_.insert(contacts_.end(), contacts.begin(), contacts.end());
  }

  /// A layer, and one of its samples.
  using Probe = std::pair<std::uint32_t, std::uint32_t>;

  [[nodiscard]] std::vector<Probe> probesOf(std::uint32_t number) const {
    const Layer& layer = layers_[number];
    std::vector<Probe> probes;
    for (const std::uint32_t other : neighbours_[number]) {
      const FloatBox reach = layer.bounds.grown(std::min(layer.mostGap(), kMostGapRatio * layers_[other].mostGap()));
      for (std::uint32_t i = 0; i < kSamplesPerLayer; ++i) {
        if (reach.contains(layers_[other].samples[i])) probes.emplace_back(other, i);
      }
    }
    return probes;
  }

  void measure(std::uint32_t number, std::span<const Corners> corners, std::span<const Probe> probes,
               std::vector<Contact>& contacts) const {
    const Layer& layer = layers_[number];
    const TriangleSet set(corners);
    TriangleSet::Nearest nearest;
    for (const auto& [otherNumber, i] : probes) {
      const Layer& other = layers_[otherNumber];
      nearest = set.nearest(other.samples[i], 0, nearest.triangle);
      if (!(nearest.distance <= std::max(layer.mostGap(), other.mostGap()))) continue;
      const glm::vec3 area = vectorArea(corners[nearest.triangle]);
      const glm::vec3 normal = area / (glm::length(area) + 1e-20F);
      const float height = glm::dot(other.samples[i] - corners[nearest.triangle][0], normal);
      // Surfaces that coincide have no order to keep.
      if (std::abs(height) < std::max(kOverCosine * nearest.distance, 2.0F)) continue;
      const float share = other.area / kSamplesPerLayer;
      if (layer.moves && nearest.distance <= layer.mostGap()) {
        contacts.push_back({number, height > 0 ? 0U : 1U, nearest.distance,
                            std::min(share, kMostSampleShare * layer.area), otherNumber, kSamplesPerLayer});
      }
      const float facing = glm::dot(normal, other.normals[i]);
      if (other.moves && nearest.distance <= other.mostGap() && std::abs(facing) > kOverCosine)
        contacts.push_back(
            {otherNumber, facing * height < 0 ? 0U : 1U, nearest.distance, kMostSampleShare * other.area, number, i});
    }
  }

  /// What lies on one side of a layer.
  struct Side {
    float gap = kNoGap;
    /// The farthest contact of each of the layer's own samples.
    std::array<const Contact*, kSamplesPerLayer> outermost{};

    [[nodiscard]] std::ptrdiff_t uncovered() const { return std::ranges::count(outermost, nullptr); }
  };

  /// `contacts` are all of the layer's, by side and then by gap.
  [[nodiscard]] Layering judge(const Layer& layer, std::span<const Contact> contacts) const {
    std::array<Side, 2> sides;
    std::array<float, 2> areas{};
    for (const Contact& contact : contacts) {
      Side& side = sides[contact.side];
      if ((areas[contact.side] += contact.area) >= kTakenShare * layer.area) side.gap = std::min(side.gap, contact.gap);
      if (contact.sample < kSamplesPerLayer) side.outermost[contact.sample] = &contact;
    }
    const std::size_t nearer = sides[0].gap <= sides[1].gap ? 0 : 1;
    const float away = nearer == 0 ? -1 : 1;
    Layering layering{kLeastRoomRatio * sides[nearer].gap < sides[1 - nearer].gap ? away : 0,
                      kPlayShare * sides[nearer].gap};
    if (sides[nearer].uncovered() <= kMostBareSamples) layering.cover = coverOf(sides[nearer], contacts);
    if (!layering.cover) return layering;
    for (const Contact* contact : sides[nearer].outermost)
      layering.gapSteps = std::max(layering.gapSteps, contact != nullptr ? contact->gap : 0);
    if (sides[nearer].uncovered() > 0 || sides[1 - nearer].uncovered() > kMostUnbackedSamples) return layering;
    float room = kNoGap;
    for (const Contact* contact : sides[1 - nearer].outermost)
      room = contact != nullptr ? std::min(room, contact->gap) : room;
    return {-away, kPlayShare * room, true, layering.gapSteps, std::move(layering.cover)};
  }

  /// Absent unless the outermost layer is of one shade throughout.
  [[nodiscard]] std::optional<Layering::Cover> coverOf(const Side& side, std::span<const Contact> contacts) const {
    const auto* const* first =
        std::ranges::find_if(side.outermost, [](const Contact* each) { return each != nullptr; });
    Layering::Cover cover{layers_[(*first)->other].colour};
    for (const Contact* contact : side.outermost) {
      if (contact != nullptr && shadeOf(layers_[contact->other].colour) != shadeOf(cover.colour)) return {};
    }
    for (const Contact& contact : contacts) cover.sources.push_back(layers_[contact.other].source);
    std::ranges::sort(cover.sources);
    cover.sources.erase(std::unique(cover.sources.begin(), cover.sources.end()), cover.sources.end());
    return cover;
  }

  /// These two bound the work in a crowd, and where something small lies near something vast.
  static constexpr std::size_t kMostNeighbours = 256;
  static constexpr float kMostGapRatio = 4;

  std::span<const SpooledObject> objects_;
  const ObjectLoader& load_;
  GridPoint origin_;
  /// In the order of their objects, and where each object's begin.
  std::vector<Layer> layers_;
  std::vector<std::uint32_t> firstLayers_;
  std::vector<std::vector<std::uint32_t>> neighbours_;
  std::mutex mutex_;
  std::vector<Contact> contacts_;
};

}  // namespace

Layerings findLayers(std::span<const SpooledObject> objects, const ObjectLoader& load) {
  return LayerFinder(objects, load).run();
}

}  // namespace gangway::packing
