#pragma once

#include "librender/cull_options.h"
#include "librender/frame/culler.h"

namespace gangway {

class GlContext;

/// The pipeline of Baxter et al., "GigaWalk", 2002, section 5. A second pipe draws occluders and reads their depth
/// back, a thread culls the hierarchy against a Z pyramid of that, and the caller draws: three frames at once.
/// `display` is the caller's context, and must outlive the culler.
[[nodiscard]] std::unique_ptr<Culler> createHzbCuller(GlContext& display, const HzbOptions& options);

}  // namespace gangway
