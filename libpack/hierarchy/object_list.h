#pragma once

#include <functional>
#include <mutex>

#include "libpack/partition/spool.h"

namespace gangway::packing {

/// The file that ObjectLists spill to, in blocks that are used again. Any thread may call any method.
class ObjectBlocks {
 public:
  static constexpr std::size_t kObjects = 512;

  explicit ObjectBlocks(const std::filesystem::path& path) : file_(File::createUnnamed(path)) {}

  /// Returns the number of the block.
  std::uint64_t put(std::span<const SpooledObject, kObjects> objects);
  /// Reads a block, and frees it.
  void take(std::uint64_t block, std::span<SpooledObject, kObjects> objects);

 private:
  File file_;
  std::mutex mutex_;
  std::uint64_t blocks_ = 0;
  std::vector<std::uint64_t> free_;
};

/// Any number of objects, in order, in bounded memory.
class ObjectList {
 public:
  /// `blocks` must outlive it.
  explicit ObjectList(ObjectBlocks& blocks) : spill_(&blocks) {}

  void add(const SpooledObject& object);
  /// Visits the objects once, and leaves the list empty.
  void drain(const std::function<void(const SpooledObject&)>& visit);
  /// Those that `wanted` picks, and the rest. It leaves the list empty.
  [[nodiscard]] std::pair<ObjectList, ObjectList> split(const std::function<bool(const SpooledObject&)>& wanted);

  [[nodiscard]] std::uint64_t size() const { return blocks_.size() * ObjectBlocks::kObjects + last_.size(); }
  [[nodiscard]] std::uint64_t triangles() const { return triangles_; }
  /// Holds the centre of each object's box.
  [[nodiscard]] const GridBox& centres() const { return centres_; }
  [[nodiscard]] std::int64_t longestSide() const { return longestSide_; }

 private:
  ObjectBlocks* spill_;
  std::vector<std::uint64_t> blocks_;
  std::vector<SpooledObject> last_;
  std::uint64_t triangles_ = 0;
  GridBox centres_;
  std::int64_t longestSide_ = 0;
};

}  // namespace gangway::packing
