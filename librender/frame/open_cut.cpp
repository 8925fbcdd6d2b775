#include "librender/frame/open_cut.h"

#include <atomic>

namespace gangway::render::inline frame {
namespace {

/// A node that is seen with more than this share of the error is likely to be refined within a few steps.
constexpr float kNearlyCoarse = 0.85F;

/// True for the first thread that asks.
bool claim(bool& flag) {
  const std::atomic_ref shared(flag);
  return !shared.load(std::memory_order_relaxed) && !shared.exchange(true, std::memory_order_relaxed);
}

}  // namespace

OpenCut::OpenCut(Selector& selector, const View& view) : selector_(selector), view_(view), lens_(view, selector.grid_) {
  selector.useReview(view);
  ++selector.culledFrames_;
  number_ = ++selector.selections_;
}

std::mutex& OpenCut::lockOf(const paging::PagedNode& node) {
  return locks_[reinterpret_cast<std::uintptr_t>(&node) % locks_.size()].mutex;
}

OpenNotes& OpenCut::chosen(paging::PagedNode& node, const Box& bounds) {
  NodeNotes& notes = notesOf(node);
  if (notes.open.cut == number_) return notes.open;
  const FloatBox box = lens_.fromAnchor(bounds);
  const CutEntry entry{.node = &node, .box = box, .screen = lens_.project(box)};
  notes.open.cut = number_;
  notes.open.level = selector_.levelOf(entry, bounds, lens_, view_.errorPixels);
  notes.open.kept = notes.open.counted = false;
  if (notes.open.level.coarse) notes.refinedIn = selector_.selections_;
  return notes.open;
}

void OpenCut::seeFirst(paging::PagedNode& node, std::uint64_t seenAs) {
  const std::scoped_lock lock(lockOf(node));
  NodeNotes& notes = notesOf(node);
  const std::atomic_ref published(notes.open.seenAs);
  if (published.load(std::memory_order_relaxed) == seenAs) return;
  const Box bounds = selector_.grid_.metresOf(node.bounds);
  const Level& level = chosen(node, bounds).level;
  notes.seenIn = selector_.culledFrames_;
  if (!level.gone && !(level.coarse && node.below)) {
    selector_.keepLook(node, bounds);
    notes.open.backFacesHidden = selector_.hidesBackFaces(node, lens_);
  }
  published.store(seenAs, std::memory_order_release);
}

std::optional<CutEntry> OpenCut::see(paging::PagedNode& node) {
  NodeNotes& notes = notesOf(node);
  const std::uint64_t seenAs = 2 * number_ + (node.below ? 1 : 0);
  if (std::atomic_ref(notes.open.seenAs).load(std::memory_order_acquire) != seenAs) seeFirst(node, seenAs);
  const Level& level = notes.open.level;
  if (level.gone) return std::nullopt;
  if (level.coarse && node.below) return CutEntry{.node = &node, .errorPixels = level.errorPixels, .coarse = true};
  return CutEntry{.node = &node,
                  .errorPixels = level.errorPixels,
                  .coarse = level.coarse,
                  .drawn = true,
                  .backFacesHidden = notes.open.backFacesHidden,
                  .sectioned = level.sectioned,
                  .pose = poseOf(node, lens_),
                  .look = {std::shared_ptr<void>(), notes.look.get()}};
}

bool OpenCut::isKept(const paging::PagedNode& node) {
  return std::atomic_ref(notesOf(node).open.kept).load(std::memory_order_relaxed);
}

void OpenCut::keepBelow(paging::PagedNode* node, Findings& findings) {
  for (; node != nullptr && claim(notesOf(*node).open.kept); node = node->page->parent)
    findings.refined.push_back({node, notesOf(*node).open.level.errorPixels});
}

void OpenCut::noteShown(paging::PagedNode& node, Findings& findings) const {
  OpenNotes& notes = notesOf(node).open;
  if (!claim(notes.counted)) return;
  keepBelow(node.page->parent, findings);
  ++findings.objects;
  findings.errorPixels = std::max(findings.errorPixels, notes.level.errorPixels);
  if (node.children && notes.level.errorPixels > kNearlyCoarse * view_.errorPixels)
    findings.nearlyCoarse.push_back({&node, notes.level.errorPixels});
}

void OpenCut::addCrossing(paging::Page& page, const glm::dvec4& plane, std::vector<CutEntry>& entries) {
  const Grid& grid = selector_.grid_;
  for (paging::PagedNode& node : page.nodes) {
    const Box bounds = grid.metresOf(node.bounds);
    if (!crosses(bounds.grown(grid.stepMetres()), plane)) continue;
    const Level& level = chosen(node, bounds).level;
    if (level.coarse && node.below) {
      addCrossing(*node.below, plane, entries);
    } else if (!level.gone || selector_.isCapRim(node, bounds, lens_)) {
      selector_.dress(entries.emplace_back(CutEntry{.node = &node}), bounds, lens_);
    }
  }
}

}  // namespace gangway::render::inline frame
