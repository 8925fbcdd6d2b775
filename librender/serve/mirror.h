#pragma once

#include "formats/wire/visibility_tree.h"
#include "formats/wire/wire.h"
#include "librender/frame/culler.h"
#include "librender/frame/paged_tree.h"
#include "librender/gl/context.h"
#include "librender/methods/switch/switch_pipe.h"
#include "librender/serve/request.h"

namespace gangway::render::serving {

/// A server's copy of one viewer's frame. It holds the very nodes that the viewer will draw, so nothing is culled by
/// detail that the viewer lacks. Use it on one thread, on which `context` is current.
class Mirror {
 public:
  struct Answer {
    /// With the viewer's cut: what may be visible, and all that is in view.
    VisibilityTree visibility;
    VisibilityTree inView;
    double occludersMs = 0;
    double cullMs = 0;
  };

  /// `method` is kHzb, kCpu or kSwitch. `holdings` and `context` must outlive it.
  Mirror(const Holdings& holdings, gl::GlContext& context, wire::Method method, std::uint32_t faintPixels);

  /// Loads the viewer's cut, and with kSwitch draws its first occluders. It drops a frame that was not finished.
  /// Throws MalformedData if the looks are not of this store.
  void begin(const Request& request);
  /// `occluders` is for kSwitch alone. Where the server could not load what the viewer draws, nothing occludes, and all
  /// is visible within a box that is.
  [[nodiscard]] Answer finish(const VisibilityTree& occluders);

 private:
  std::shared_ptr<const Cut> load(const View& view);
  void reportShortfalls(const paging::PlanOutcome& outcome);

  const Holdings& holdings_;
  std::unique_ptr<PagedTree> tree_;
  /// One of the two.
  std::unique_ptr<Culler> culler_;
  std::unique_ptr<switching::SwitchPipe> switchPipe_;
  Request request_;
  RequestViews views_;
  double loadMs_ = 0;
  bool toldOfStarving_ = false;
  std::set<std::string> toldOfDamage_;
};

}  // namespace gangway::render::serving
