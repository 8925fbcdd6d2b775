#include "librender/methods/reference/reference_renderer.h"

#include <algorithm>
#include <utility>

#include "formats/store/store.h"
#include "libbase/stopwatch.h"
#include "librender/methods/common/fronts.h"
#include "librender/methods/reference/labeller.h"
#include "librender/modes.h"
#include "librender/raster/cpu.h"

namespace gangway {
namespace {

/// Each pass goes one level deeper. Pipes that compete for a small budget might otherwise never finish.
constexpr int kMostPasses = 40;

Labelling resolve(Labelling labelling) {
  if (labelling != Labelling::kAuto) return labelling;
  return gangway::resolve(CullMode::kAuto) == CullMode::kCpu ? Labelling::kCpu : Labelling::kCompute;
}

void listLabels(const VisibleSet& set, Sighting& sighting) {
  sighting.front = frontOf(set);
  const std::vector<std::uint32_t> places = placesOf(*set.cut, sighting.front);
  std::vector<Label> labels = set.labels;
  std::ranges::sort(labels, {},
                    [&](const Label& label) { return std::pair(places[label.ref.entry], label.ref.meshlet); });
  for (const Label& label : labels) {
    std::vector<bool>& mask = sighting.front.nodes[places[label.ref.entry]].meshlets;
    if (label.ref.meshlet >= mask.size()) continue;
    if (!mask[label.ref.meshlet]) sighting.pixels.push_back(0);
    mask[label.ref.meshlet] = true;
    sighting.pixels.back() += label.pixels;
  }
}

}  // namespace

ReferenceTree::ReferenceTree(const Store& store, const Shading& shading, Labelling labelling, std::uint64_t budgetBytes)
    : grid_(store.grid()),
      shading_(shading),
      labelling_(resolve(labelling)),
      tree_(store, shading, PagedTree::keepingFor(labelling_ == Labelling::kCpu ? CullMode::kCpu : CullMode::kSwitch),
            budgetBytes) {
  // The root was uploaded through this context, and will be drawn through others.
  glFinish();
}

VisibleSet ReferenceTree::settle(const View& view, Culler& culler, bool& starved) {
  std::unique_lock lock(treeMutex_);
  tree_.pager().renew(FailedReads::Renewal::kWhenRested);
  for (int pass = 1;; ++pass) {
    culler.submit(tree_.select(view, {}));
    lock.unlock();
    VisibleSet set = culler.take(Patience::kWait);
    lock.lock();

    Pager& pager = tree_.pager();
    const std::vector<Wish> needed = tree_.selector().noteSeen(*set.cut, set.seen);
    const bool outdated = std::ranges::any_of(set.cut->drawOrder, [&](std::uint32_t i) {
      return set.seen[i] != 0 && set.cut->entries[i].coarse && set.cut->entries[i].node->below;
    });
    const PlanOutcome outcome = tree_.plan(view, needed, tree_.selector().expect(pager.root(), view, view.camera));
    starved = outcome.starved;
    {
      const std::scoped_lock footprintLock(footprintMutex_);
      footprint_ = {pager.chargedBytes(), pager.peakBytes(), pager.damage(),
                    outcome.pending ? std::nullopt : outcome.readFailure};
    }
    if (!(outcome.pending || outdated) || pass == kMostPasses || abandoned_) return set;
    set = {};
    pager.waitForNeeded();
  }
}

Footprint ReferenceTree::footprint() const {
  const std::scoped_lock lock(footprintMutex_);
  return footprint_;
}

Sighting ReferenceRenderer::look(const View& view, Quarry quarry) {
  Stopwatch watch;
  const bool software = tree_.labelling() == Labelling::kCpu;
  Sighting sighting;
  if (quarry == Quarry::kLabels) {
    if (!labeller_) labeller_ = software ? createCpuLabeller(tree_.shading()) : createGlLabeller(tree_.labelling());
    listLabels(tree_.settle(view, *labeller_, sighting.starved), sighting);
  } else {
    if (!culler_) culler_ = software ? createCpuCuller(tree_.shading()) : createQueryCuller();
    if (!display_) display_.emplace(tree_.grid(), tree_.shading());
    display_->draw(tree_.settle(view, *culler_, sighting.starved), view);
    sighting.colours = display_->canvas().readColour().pixels;
    sighting.depths = display_->canvas().readDepth({{0, 0}, view.sizePixels - 1}).pixels;
  }
  sighting.ms = watch.lapMs();
  return sighting;
}

}  // namespace gangway
