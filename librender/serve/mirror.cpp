#include "librender/serve/mirror.h"

#include "libbase/stopwatch.h"
#include "librender/frame/meshlets.h"
#include "librender/gl/draw/pool_keeper.h"
#include "librender/gl/hzb/hzb.h"
#include "librender/methods/common/visibility_trees.h"
#include "librender/raster/cpu.h"

namespace gangway::render::serving {
namespace {

/// If the budget cannot hold the viewer's whole cut, what was hidden is worth this much of what was seen.
constexpr float kHiddenWorth = 1e-3F;

}  // namespace

Mirror::Mirror(const Holdings& holdings, gl::GlContext& context, wire::Method method, std::uint32_t faintPixels)
    : holdings_(holdings),
      tree_(gl::createTree(holdings.model, {.inGraphicsMemory = method != wire::Method::kCpu}, holdings.memoryBytes)),
      views_(holdings.layouts) {
  if (method == wire::Method::kSwitch) {
    switchPipe_ = std::make_unique<switching::SwitchPipe>(faintPixels);
  } else {
    culler_ = method == wire::Method::kCpu ? raster::createCpuMeshletCuller(holdings.model.shading)
                                           : gl::createHzbCuller({context, holdings.model.executor}, {});
  }
}

void Mirror::reportShortfalls(const paging::PlanOutcome& outcome) {
  if (outcome.starved && !std::exchange(toldOfStarving_, true))
    holdings_.tell("warning: a viewer draws more than --memory holds, so less is culled for it; raise --memory");
  for (const std::string& message : tree_->pager().damage()) {
    if (toldOfDamage_.insert(message).second) holdings_.tell(message + " (nothing in it is culled)");
  }
  if (outcome.readFailure && toldOfDamage_.insert(*outcome.readFailure).second)
    holdings_.tell(*outcome.readFailure + " (less is culled until it can be read)");
}

std::shared_ptr<const Cut> Mirror::load(const View& view) {
  tree_->pager().renew(paging::FailedReads::Renewal::kWhenRested);
  while (true) {
    std::shared_ptr<const Cut> cut = tree_->select(view, copying(request_.cut));
    std::vector<paging::Wish> needed;
    for (const CutEntry& entry : cut->entries) {
      if (entry.coarse && entry.node->children)
        needed.push_back({entry.node, entry.errorPixels * (entry.seenBefore ? 1 : kHiddenWorth)});
    }
    const paging::PlanOutcome outcome = tree_->plan(view, needed, {});
    if (!outcome.pending) {
      reportShortfalls(outcome);
      return cut;
    }
    cut.reset();
    tree_->pager().waitForNeeded();
  }
}

void Mirror::begin(const Request& request) {
  Stopwatch watch;
  switchPipe_ ? switchPipe_->abandon() : culler_->discard();
  const View view = views_.of(request);
  request_ = request;
  // A node that stands in for children that the viewer draws is not the viewer's surface, so only its box is used.
  auto cut = std::make_shared<Cut>(*load(view));
  std::erase_if(cut->drawOrder, [&](std::uint32_t index) { return cut->entries[index].coarse; });
  loadMs_ = watch.lapMs();
  switchPipe_ ? switchPipe_->drawOccluders(std::move(cut)) : culler_->submit(std::move(cut));
}

Mirror::Answer Mirror::finish(const VisibilityTree& occluders) {
  switching::SwitchPipe::Outcome outcome;
  if (switchPipe_) {
    outcome = switchPipe_->test(occluders);
  } else {
    outcome.set = culler_->take(Patience::kWait);
    outcome.visibility = visibilityOf(outcome.set);
  }
  const VisibleSet& set = outcome.set;
  static_cast<void>(tree_->selector().noteSeen(*set.cut, set.seen));
  const VisibilityTree inView = visibilityOf(cullMeshlets(set.cut, [](const ScreenBox&) { return true; }));
  return {carry(outcome.visibility, *request_.cut), carry(inView, *request_.cut), set.occludersMs,
          loadMs_ + set.cullMs};
}

}  // namespace gangway::render::serving
