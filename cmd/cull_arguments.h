#pragma once

#include "cmd/command.h"
#include "librender/renderer.h"

namespace gangway {

/// Declares `--cull`, the options of each mode, and those for servers.
void declareCulling(Arguments& arguments, RenderOptions& render);

/// Throws UsageError if an option belongs to another mode than the one chosen.
void checkCulling(const RenderOptions& render);

}  // namespace gangway
