#pragma once

#include <memory>
#include <mutex>
#include <optional>
#include <unordered_map>
#include <vector>

#include "formats/store/part.h"
#include "libbase/geometry/box_tree.h"

namespace gangway::inline formats {
class Store;
}

namespace gangway::query {

/// Which parts one source has and where they lie, in about 50 bytes each. A part's rank is its place among them, in
/// the order of the part table. Once it is sealed, any thread may read it.
class PartLayout {
 public:
  PartLayout() = default;
  PartLayout(const PartLayout&) = delete;
  PartLayout& operator=(const PartLayout&) = delete;

  void add(PartId id, const Box& bounds);
  void seal();

  [[nodiscard]] std::size_t size() const { return ids_.size(); }
  [[nodiscard]] PartId idOf(std::uint32_t rank) const { return ids_[rank]; }
  /// Rounded outward, to single precision within the source.
  [[nodiscard]] Box boundsOf(std::uint32_t rank) const;
  [[nodiscard]] std::optional<std::uint32_t> rankOf(PartId id) const;
  [[nodiscard]] std::uint64_t idsHash() const { return idsHash_; }

  /// Over the parts' boxes, by rank, in the frame of `local`. The first call builds it.
  [[nodiscard]] const BoxTree& tree() const;
  [[nodiscard]] FloatBox local(const Box& box) const;

 private:
  std::optional<glm::dvec3> origin_;
  std::vector<PartId> ids_;
  std::vector<FloatBox> boxes_;
  /// Ranks by id, with open addressing: a node-based map would be five times the size.
  std::vector<std::uint32_t> slots_;
  std::uint64_t idsHash_ = 0;
  mutable std::once_flag treeBuilt_;
  mutable BoxTree tree_;
};

/// The layouts of a store's sources, each read when it is first needed. Any thread may call any method.
class PartLayouts {
 public:
  /// `store` must outlive it.
  explicit PartLayouts(const Store& store) : store_(store) {}

  [[nodiscard]] const Store& store() const { return store_; }
  /// Null if the store has no such source. Throws FileError.
  [[nodiscard]] std::shared_ptr<const PartLayout> of(SourceId source);
  /// Saves reading one that the caller has already.
  void keep(SourceId source, std::shared_ptr<const PartLayout> layout);

 private:
  const Store& store_;
  std::mutex mutex_;
  std::unordered_map<SourceId, std::shared_ptr<const PartLayout>> layouts_;
};

}  // namespace gangway::query
