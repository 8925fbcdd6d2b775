#pragma once

#include <array>
#include <mutex>
#include <optional>

#include "librender/frame/selector.h"

namespace gangway::render::inline frame {

/// What has been seen of an OpenCut. Each node is in the findings of whoever saw it first.
struct Findings {
  /// The nodes whose children are drawn in their place, and those that are fine enough, but only just.
  std::vector<paging::Wish> refined;
  std::vector<paging::Wish> nearlyCoarse;
  /// Of those that are fine enough and own a pixel: how many there are, and their largest error.
  std::uint32_t objects = 0;
  float errorPixels = 0;
};

/// A cut whose levels are chosen only where something is seen, so that what is hidden costs nothing. It chooses as
/// Selector does, and holds for one view while pages come and go. Any number of threads may use it while the pager
/// rests. It ends when its selector next selects.
class OpenCut {
 public:
  /// `selector` must outlive it.
  OpenCut(Selector& selector, const View& view);

  [[nodiscard]] const View& view() const { return view_; }
  [[nodiscard]] const Lens& lens() const { return lens_; }

  /// The entry of a node whose box may be visible. It has no boxes, and does not own its look. Empty if the node is
  /// gone.
  [[nodiscard]] std::optional<CutEntry> see(paging::PagedNode& node);
  /// Says that a node which is fine enough owns a pixel.
  void noteShown(paging::PagedNode& node, Findings& findings) const;
  /// Says that the children of a refined node are needed, and so those of all above it. It may be null.
  static void keepBelow(paging::PagedNode* node, Findings& findings);
  [[nodiscard]] static bool isKept(const paging::PagedNode& node);
  /// Adds the entries at or below `page` that hold the outlines of a section's caps, visible or not. Call it on one
  /// thread.
  void addCrossing(paging::Page& page, const glm::dvec4& plane, std::vector<CutEntry>& entries);

 private:
  struct alignas(64) Lock {
    std::mutex mutex;
  };

  std::mutex& lockOf(const paging::PagedNode& node);
  void seeFirst(paging::PagedNode& node, std::uint64_t seenAs);
  OpenNotes& chosen(paging::PagedNode& node, const Box& bounds);

  Selector& selector_;
  View view_;
  Lens lens_;
  std::uint64_t number_ = 0;
  /// Each guards the notes of many nodes.
  std::array<Lock, 251> locks_;
};

}  // namespace gangway::render::inline frame
