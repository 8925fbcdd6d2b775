#pragma once

#include "librender/frame/culler.h"
#include "librender/gl/context.h"
#include "librender/methods/hom/hom_options.h"

namespace gangway::render::inline methods::hom {

/// Hierarchical occlusion maps, as in Aliaga et al., "A Framework for the Real-Time Walkthrough of Massive Models",
/// 1998. A second pipe draws a budget of occluders and culls the next frame, while the caller draws this one.
[[nodiscard]] std::unique_ptr<Culler> createHomCuller(gl::PipeHost host, const HomOptions& options);

}  // namespace gangway::render::inline methods::hom
