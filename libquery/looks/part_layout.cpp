#include "libquery/looks/part_layout.h"

#include <cmath>

#include "formats/store/store.h"

namespace gangway::query {
namespace {

constexpr std::uint32_t kFreeSlot = 0xFFFFFFFF;

/// The nearest float that is not on the wrong side of `value`, which lies toward `limit`.
float roundedToward(double value, float limit) {
  constexpr double kLargest = 1e37;
  const auto near = static_cast<float>(std::clamp(value, -kLargest, kLargest));
  return (limit > 0 ? near < value : near > value) ? std::nextafter(near, limit) : near;
}

}  // namespace

void PartLayout::add(PartId id, const Box& bounds) {
  if (!origin_ && !bounds.empty()) origin_ = glm::floor(bounds.min);
  ids_.push_back(id);
  boxes_.push_back(local(bounds));
}

void PartLayout::seal() {
  ids_.shrink_to_fit();
  boxes_.shrink_to_fit();
  idsHash_ = hashOf(std::as_bytes(std::span(ids_)));
  slots_.assign(ids_.size() * 3 / 2 + 1, kFreeSlot);
  for (std::uint32_t rank = 0; rank < ids_.size(); ++rank) {
    std::size_t slot = ids_[rank] % slots_.size();
    while (slots_[slot] != kFreeSlot && ids_[slots_[slot]] != ids_[rank]) slot = (slot + 1) % slots_.size();
    slots_[slot] = rank;
  }
}

std::optional<std::uint32_t> PartLayout::rankOf(PartId id) const {
  for (std::size_t slot = id % slots_.size(); slots_[slot] != kFreeSlot; slot = (slot + 1) % slots_.size()) {
    if (ids_[slots_[slot]] == id) return slots_[slot];
  }
  return std::nullopt;
}

Box PartLayout::boundsOf(std::uint32_t rank) const {
  const FloatBox& box = boxes_[rank];
  const glm::dvec3 origin = origin_.value_or(glm::dvec3(0));
  return box.empty() ? Box{} : Box{origin + glm::dvec3(box.min), origin + glm::dvec3(box.max)};
}

FloatBox PartLayout::local(const Box& box) const {
  FloatBox result;
  if (box.empty() || !origin_) return result;
  for (int axis = 0; axis < 3; ++axis) {
    result.min[axis] = roundedToward(box.min[axis] - (*origin_)[axis], -HUGE_VALF);
    result.max[axis] = roundedToward(box.max[axis] - (*origin_)[axis], HUGE_VALF);
  }
  return result;
}

const BoxTree& PartLayout::tree() const {
  std::call_once(treeBuilt_, [this] { tree_ = BoxTree(boxes_); });
  return tree_;
}

std::shared_ptr<const PartLayout> PartLayouts::of(SourceId source) {
  const std::lock_guard lock(mutex_);
  if (const auto found = layouts_.find(source); found != layouts_.end()) return found->second;
  for (const SourceRecord& record : store_.manifest().sources) {
    if (sourceIdOf(record.name) != source) continue;
    auto layout = std::make_shared<PartLayout>();
    store_.forEachPart(record, [&](const Part& part) { layout->add(part.id, part.bounds); });
    layout->seal();
    return layouts_[source] = std::move(layout);
  }
  return nullptr;
}

void PartLayouts::keep(SourceId source, std::shared_ptr<const PartLayout> layout) {
  const std::lock_guard lock(mutex_);
  layouts_[source] = std::move(layout);
}

}  // namespace gangway::query
