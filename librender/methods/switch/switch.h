#pragma once

#include "librender/frame/culler.h"
#include "librender/gl/context.h"

namespace gangway::render::inline methods::switching {

/// The occlusion switch of Govindaraju, Sud, Yoon and Manocha, "Interactive Visibility Culling in Complex Environments
/// using Occlusion-Switches", 2003. Two pipes swap between drawing occluders and testing, and the caller draws: three
/// frames at once. In motion, a node whose box shows at fewer than `faintPixels` is not refined.
[[nodiscard]] std::unique_ptr<Culler> createSwitchCuller(gl::PipeHost host, std::uint32_t faintPixels);

/// One half of a switch, on the caller's thread and context alone. It takes its occluders from its own last frame.
[[nodiscard]] std::unique_ptr<Culler> createHalfSwitch();

}  // namespace gangway::render::inline methods::switching
