#pragma once

#include <string>

#include "librender/cull_options.h"
#include "librender/frame/culler.h"

namespace gangway {

class GlContext;
class Shading;

/// GL's name for the device of the current context.
[[nodiscard]] std::string glDeviceName();

/// `mode`, or for kAuto the one that suits the device of the current context.
[[nodiscard]] CullMode resolve(CullMode mode);

/// The method that culls near geometry and ordinary frames for `cells`, never kAuto.
[[nodiscard]] CullMode nearModeOf(const CullOptions& options);

/// A method that runs in this process. The mode is not kAuto, kCells, kIds or kHistogram. `context` is current, and
/// both it and `shading` must outlive the culler.
[[nodiscard]] std::unique_ptr<Culler> createCuller(const CullOptions& options, GlContext& context,
                                                   const Shading& shading);

}  // namespace gangway
