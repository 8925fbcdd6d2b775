#include "viewer/web/webgl/walk.h"

#include <algorithm>
#include <queue>

#include "librender/frame/meshlets.h"

namespace gangway::viewer::web::webgl {
namespace {

/// Half a megabyte, for each time that depths are read.
constexpr int kMostTexels = 1 << 17;
/// Depths are read again after this many more triangles, or as many as there were before. That takes about as long as
/// the wait for them.
constexpr std::uint64_t kLeastTrianglesBetweenReads = 100000;
constexpr std::uint64_t kAllMeshlets = ~std::uint64_t{0};

std::uint64_t bitOf(std::uint32_t meshlet, std::uint32_t count) {
  return std::uint64_t{1} << (count <= 64 ? meshlet : meshlet * 64 / count);
}

std::uint32_t meshletsOf(const render::CutEntry& entry) {
  return static_cast<std::uint32_t>(entry.node->geometry.meshlets.size());
}

}  // namespace

void Walk::readDepths() {
  painter_.finish();
  int sidePixels = 1;
  while (lens_.sizePixels.x * lens_.sizePixels.y > kMostTexels * sidePixels * sidePixels) ++sidePixels;
  pyramid_.emplace(canvas_.readFarthest({{0, 0}, lens_.sizePixels - 1}, sidePixels), sidePixels, 1);
  readAfterTriangles_ = triangles;
}

void Walk::drawOccluders(paging::Page& page, const Sightings* before) {
  for (paging::PagedNode& node : page.nodes) {
    Sighting last{false, kAllMeshlets};
    if (before != nullptr) {
      const auto found = before->find(&node);
      if (found == before->end()) continue;
      last = found->second;
    }
    const std::optional<render::CutEntry> entry = cut_.see(node);
    if (!entry) continue;
    if (!entry->drawn) {
      // Farther down, more would be hidden than not.
      if (before != nullptr) drawOccluders(*node.below, last.refined ? before : nullptr);
      continue;
    }
    const std::uint64_t chosen = occluders_[&node] = last.refined ? kAllMeshlets : last.meshlets;
    for (std::uint32_t i = 0, count = meshletsOf(*entry); i < count; ++i) {
      if ((chosen & bitOf(i, count)) != 0 && render::mayBeDrawn(*entry, i, lens_)) triangles += painter_.add(*entry, i);
    }
  }
}

void Walk::drawVisible(const render::CutEntry& entry) {
  const auto occluder = occluders_.find(entry.node);
  const std::uint64_t drawn = occluder == occluders_.end() ? 0 : occluder->second;
  std::uint64_t seen = 0;
  for (std::uint32_t i = 0, count = meshletsOf(entry); i < count; ++i) {
    if (!pyramid_->mayShow(render::projectMeshlet(entry, i, lens_))) continue;
    seen |= bitOf(i, count);
    if ((drawn & bitOf(i, count)) == 0) triangles += painter_.add(entry, i);
    if (!entry.blendedTriangles(i).any()) continue;
    if (blendedEntries_.empty() || blendedEntries_.back().node != entry.node) blendedEntries_.push_back(entry);
    blended_.push_back(
        {render::blendingDistance(entry, i, lens_), {static_cast<std::uint32_t>(blendedEntries_.size() - 1), i}});
  }
  if (seen == 0) return;
  sightings[entry.node] = {false, seen};
  if (!entry.coarse) cut_.noteShown(*entry.node, findings);
}

void Walk::drawRest(paging::Page& root) {
  std::priority_queue<Met> nearest;
  const auto offer = [&](paging::Page& page) {
    for (paging::PagedNode& node : page.nodes) {
      const render::ScreenBox box = lens_.project(lens_.fromAnchor(grid_.metresOf(node.bounds)));
      if (pyramid_->mayShow(box)) nearest.push({&node, box});
    }
  };
  readDepths();
  const std::uint64_t firstReadAfterTriangles = triangles;
  offer(root);
  while (!nearest.empty()) {
    Met met = nearest.top();
    nearest.pop();
    if (triangles - readAfterTriangles_ > std::max(kLeastTrianglesBetweenReads, readAfterTriangles_)) readDepths();
    if (readAfterTriangles_ != firstReadAfterTriangles && !pyramid_->mayShow(met.box)) continue;
    const std::optional<render::CutEntry> entry = cut_.see(*met.node);
    if (!entry) continue;
    met.errorPixels = entry->errorPixels;
    if (entry->coarse) coarse_.push_back(met);
    if (entry->drawn) {
      drawVisible(*entry);
    } else {
      sightings[met.node].refined = true;
      offer(*met.node->below);
    }
  }
  painter_.finish();
}

void Walk::findNeeds() {
  // After a jump or a quick turn, much that was met has been hidden since, and must not be downloaded.
  const bool lacking = std::ranges::any_of(coarse_, [](const Met& met) { return !met.node->below; });
  if (lacking && triangles - readAfterTriangles_ > readAfterTriangles_ / 4) readDepths();
  for (const Met& met : coarse_) {
    if (!pyramid_->mayShow(met.box)) continue;
    if (!met.node->below) standIns.push_back({met.node, met.errorPixels});
    render::OpenCut::keepBelow(met.node->below ? met.node : met.node->page->parent, findings);
  }
}

void Walk::drawBlended() {
  if (blended_.empty()) return;
  const bool veiled = cut_.view().review && cut_.view().review->hasGhosts();
  canvas_.beginBlended(veiled);
  painter_.begin(lens_, veiled ? MeshletPainter::Layer::kVeil : MeshletPainter::Layer::kGlass);
  std::ranges::stable_sort(blended_, std::greater{}, &std::pair<float, render::MeshletRef>::first);
  for (const auto& [distance, ref] : blended_) triangles += painter_.add(blendedEntries_[ref.entry], ref.meshlet);
  painter_.finish();
}

void Walk::draw(paging::Page& root, const Sightings& before) {
  painter_.begin(lens_, MeshletPainter::Layer::kOpaque);
  sightings.reserve(before.size());
  occluders_.reserve(before.size());
  drawOccluders(root, &before);
  drawRest(root);
  findNeeds();
  drawBlended();
}

}  // namespace gangway::viewer::web::webgl
