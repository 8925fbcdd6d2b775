#include "librender/methods/hom/hom.h"

#include <optional>
#include <utility>

#include "libbase/stopwatch.h"
#include "librender/frame/eyes.h"
#include "librender/frame/meshlets.h"
#include "librender/frame/occluders.h"
#include "librender/frame/pending_sets.h"
#include "librender/gl/pipe.h"
#include "librender/methods/hom/map_painter.h"

namespace gangway::render::inline methods::hom {
namespace {

VisibleSet cullEye(MapPainter& painter, const std::shared_ptr<const Cut>& cut, const HomOptions& options) {
  Stopwatch watch;
  // Where a cell leaves little to draw, the map would cost more than it saves.
  std::optional<OcclusionMap> map;
  if (!cut->bestOccluders || trianglesInView(*cut) > options.aboveTriangles)
    map = painter.paint(*cut, occludersOf(*cut, options.occluderTriangles), options.opacity);
  const double occludersMs = map ? watch.lapMs() : 0;
  VisibleSet set = cullMeshlets(cut, [&](const ScreenBox& box) { return !map || map->mayShow(box); });
  set.occludersMs = occludersMs;
  set.cullMs = watch.lapMs();
  return set;
}

class HomCuller : public Culler {
 public:
  HomCuller(gl::PipeHost host, const HomOptions& options) : options_(options), pipe_(host) {}
  ~HomCuller() override { HomCuller::discard(); }

  void submit(std::shared_ptr<const Cut> cut) override {
    HomOptions options = options_;
    if (std::exchange(lastView_, cut->view) == cut->view) options.opacity = 1;
    sets_.push(pipe_.run([cut = std::move(cut), options](MapPainter& painter) {
      std::vector<VisibleSet> eyes;
      for (const std::shared_ptr<const Cut>& eye : eyesOf(cut)) eyes.push_back(cullEye(painter, eye, options));
      VisibleSet set = united(cut, std::move(eyes));
      set.exact = options.opacity == 1;
      return set;
    }));
  }

  VisibleSet take(Patience /*patience*/) override { return sets_.takeOldest(); }
  void discard() override { sets_.discard(); }
  [[nodiscard]] Traits traits() const override {
    return {.depth = 2, .learns = true, .approximate = options_.opacity < 1};
  }

 private:
  HomOptions options_;
  std::optional<View> lastView_;
  PendingSets sets_;
  gl::Pipe<MapPainter> pipe_;
};

}  // namespace

std::unique_ptr<Culler> createHomCuller(gl::PipeHost host, const HomOptions& options) {
  return std::make_unique<HomCuller>(host, options);
}

}  // namespace gangway::render::inline methods::hom
