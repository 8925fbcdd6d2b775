#pragma once

#include "librender/cull_options.h"
#include "librender/frame/culler.h"

namespace gangway {

class GlContext;

/// Hierarchical occlusion maps, as in Aliaga et al., "A Framework for the Real-Time Walkthrough of Massive Models",
/// 1998. A second pipe draws a budget of occluders and culls the next frame, while the caller draws this one.
/// `display` is the caller's context, and must outlive the culler.
[[nodiscard]] std::unique_ptr<Culler> createHomCuller(GlContext& display, const HomOptions& options);

}  // namespace gangway
