#pragma once

#include "librender/frame/culler.h"

namespace gangway {

class GlContext;

/// The occlusion switch of Govindaraju, Sud, Yoon and Manocha, "Interactive Visibility Culling in Complex Environments
/// using Occlusion-Switches", 2003. Two pipes swap between drawing occluders and testing, and the caller draws: three
/// frames at once. `display` is the caller's context, and must outlive the culler. See CullOptions for `faintPixels`.
[[nodiscard]] std::unique_ptr<Culler> createSwitchCuller(GlContext& display, std::uint32_t faintPixels);

}  // namespace gangway
