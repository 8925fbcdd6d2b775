#pragma once

#include "cmd/command.h"
#include "librender/renderer.h"

namespace gangway::cmd {

/// Where the help puts the flags that few people need.
constexpr const char* kCullingGroup = "Options of particular ways to cull";

/// Declares `--cull`, the options of each mode, and those for servers.
void declareCulling(Arguments& arguments, render::RenderOptions& render);

/// Throws UsageError if an option belongs to another mode than the one chosen.
void checkCulling(const render::RenderOptions& render);

}  // namespace gangway::cmd
