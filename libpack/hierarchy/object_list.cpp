#include "libpack/hierarchy/object_list.h"

#include <utility>

namespace gangway::packing {

std::uint64_t ObjectBlocks::put(std::span<const SpooledObject, kObjects> objects) {
  std::unique_lock lock(mutex_);
  if (free_.empty()) free_.push_back(blocks_++);
  const std::uint64_t block = free_.back();
  free_.pop_back();
  lock.unlock();
  file_.write(block * objects.size_bytes(), std::as_bytes(objects));
  return block;
}

void ObjectBlocks::take(std::uint64_t block, std::span<SpooledObject, kObjects> objects) {
  file_.read(block * objects.size_bytes(), std::as_writable_bytes(objects));
  const std::scoped_lock lock(mutex_);
  free_.push_back(block);
}

void ObjectList::add(const SpooledObject& object) {
  triangles_ += object.triangles;
  centres_.add(object.bounds.centre());
  longestSide_ = std::max(longestSide_, object.bounds.longestSide());
  last_.push_back(object);
  if (last_.size() < ObjectBlocks::kObjects) return;
  blocks_.push_back(spill_->put(std::span(last_).first<ObjectBlocks::kObjects>()));
  last_.clear();
}

void ObjectList::drain(const std::function<void(const SpooledObject&)>& visit) {
  const ObjectList all = std::exchange(*this, ObjectList(*spill_));
  std::vector<SpooledObject> objects(all.blocks_.empty() ? 0 : ObjectBlocks::kObjects);
  for (const std::uint64_t block : all.blocks_) {
    spill_->take(block, std::span(objects).first<ObjectBlocks::kObjects>());
    for (const SpooledObject& object : objects) visit(object);
  }
  for (const SpooledObject& object : all.last_) visit(object);
}

std::pair<ObjectList, ObjectList> ObjectList::split(const std::function<bool(const SpooledObject&)>& wanted) {
  std::pair sides{ObjectList(*spill_), ObjectList(*spill_)};
  drain([&](const SpooledObject& object) { (wanted(object) ? sides.first : sides.second).add(object); });
  return sides;
}

}  // namespace gangway::packing
