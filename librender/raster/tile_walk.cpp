#include "librender/raster/tile_walk.h"

#include <algorithm>

#include "librender/frame/meshlets.h"

namespace gangway::render::raster {
namespace {

/// What is nearer than this share of the model's far side is not told apart.
constexpr float kNearestShare = 1e-4F;

/// It grows with depth, as its logarithm does.
std::int64_t depthBitsOf(float nearness) {
  const std::int64_t bits = std::bit_cast<std::int32_t>(std::abs(nearness));
  return nearness < 0 ? bits : -bits;
}

}  // namespace

void TileWalk::begin(const Optics& optics, const FloatBox& model, const PixelRect& pixels, const BlockSet& blocks) {
  optics_ = &optics;
  tile_->reset(pixels, optics.orthographic, blocks);
  offers_.clear();
  items_.clear();
  entries_.clear();
  opaque_.clear();
  blended_.clear();
  buckets_.fill(kNone);
  bucket_ = 0;

  const float middle = glm::dot(model.centre() - optics.eye, optics.forward());
  const float reach = glm::dot(model.size(), glm::abs(optics.forward())) / 2;
  const float far = std::max(middle + reach, kClipDepthMetres);
  const auto bitsAt = [&](float depth) { return depthBitsOf(optics.orthographic ? -depth : 1 / depth); };
  nearestBits_ = bitsAt(std::max(middle - reach, far * kNearestShare));
  bucketsPerBit_ = kBuckets / static_cast<float>(std::max<std::int64_t>(bitsAt(far) - nearestBits_, kBuckets));
}

void TileWalk::add(const Pose& pose, const BoxRow& boxes, void* owner, std::uint32_t entry) {
  const auto offer = static_cast<std::uint32_t>(offers_.size());
  const Sights& sights = offers_.emplace_back(Offer{Sights(*optics_, tile_->pixels, pose), owner, entry}).sights;
  locate(pose, sights, boxes, [&](std::size_t index, const BoxInTile& box) {
    const float place = static_cast<float>(depthBitsOf(box.nearness) - nearestBits_) * bucketsPerBit_;
    std::uint32_t& head = buckets_[static_cast<int>(std::clamp<float>(place, bucket_, kBuckets - 1))];
    items_.push_back({box, offer, static_cast<std::uint32_t>(index), head});
    head = static_cast<std::uint32_t>(items_.size() - 1);
  });
}

std::uint64_t TileWalk::offer(void* owner, std::span<const FloatBox> boxes, const glm::vec3& offset) {
  const std::size_t first = items_.size();
  add({offset}, {boxes.data(), sizeof(FloatBox), boxes.size()}, owner, kNone);
  std::uint64_t found = 0;
  for (std::size_t i = first; i < items_.size() && items_[i].index < 64; ++i)
    found |= std::uint64_t{1} << items_[i].index;
  return found;
}

void TileWalk::offer(CutEntry entry) {
  const CutEntry& kept = entries_.emplace_back(std::move(entry));
  const std::vector<Meshlet>& meshlets = kept.node->geometry.meshlets;
  if (meshlets.empty()) return;
  add(kept.pose, {&meshlets[0].bounds, sizeof(Meshlet), meshlets.size()}, nullptr,
      static_cast<std::uint32_t>(entries_.size() - 1));
}

bool TileWalk::stillShows(std::uint32_t item, BlockSet* blocks) {
  return mayShow(*tile_, items_[item].box, offers_[items_[item].offer].sights, blocks);
}

void TileWalk::draw(Drawn& drawn, Stroke::Kind kind, const TriangleMask& shown) {
  const CutEntry& entry = entries_[drawn.entry];
  const Geometry& geometry = entry.node->geometry;
  const Meshlet& meshlet = geometry.meshlets[drawn.meshlet];
  const Stroke::Backs backs = meshlet.kind == SurfaceKind::kStrands ? Stroke::Backs::kLitAsFronts
                              : meshlet.kind == SurfaceKind::kSolid && entry.backFacesHidden
                                  ? Stroke::Backs::kSkipped
                                  : Stroke::Backs::kLitFromBehind;
  drawn.firstId = tile_->nextId;
  drawer_.draw(*tile_, *optics_, geometry, meshlet, entry.pose, entry.sectioned, shown,
               {kind, backs, entry.look->palette, entry.pose.turn});
  drawn.endId = tile_->nextId;
}

void TileWalk::meet(std::uint32_t item) {
  Drawn drawn{offers_[items_[item].offer].entry, items_[item].index, item};
  const CutEntry& entry = entries_[drawn.entry];
  if (!mayBeDrawn(entry, drawn.meshlet, *optics_)) return;
  if (entry.blendedTriangles(drawn.meshlet).any()) blended_.push_back(drawn);
  const TriangleMask shown = entry.opaqueTriangles(drawn.meshlet);
  if (!shown.any()) return;
  draw(drawn, Stroke::Kind::kOpaque, shown);
  opaque_.push_back(drawn);
}

std::optional<TileWalk::Met> TileWalk::next() {
  while (bucket_ < kBuckets) {
    const std::uint32_t item = buckets_[bucket_];
    if (item == kNone) {
      ++bucket_;
      continue;
    }
    buckets_[bucket_] = items_[item].next;
    if (!stillShows(item)) continue;
    const Offer& offer = offers_[items_[item].offer];
    if (offer.entry == kNone) return Met{offer.owner, items_[item].index, item};
    meet(item);
  }
  return std::nullopt;
}

void TileWalk::drawBlended(Stroke::Kind kind) {
  std::vector<std::pair<float, Drawn>> keyed;
  keyed.reserve(blended_.size());
  for (const Drawn& drawn : blended_)
    keyed.emplace_back(blendingDistance(entries_[drawn.entry], drawn.meshlet, *optics_), drawn);
  std::ranges::stable_sort(keyed, std::greater{}, &std::pair<float, Drawn>::first);
  std::ranges::transform(keyed, blended_.begin(), &std::pair<float, Drawn>::second);
  for (Drawn& drawn : blended_) draw(drawn, kind, entries_[drawn.entry].blendedTriangles(drawn.meshlet));
}

}  // namespace gangway::render::raster
