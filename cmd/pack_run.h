#pragma once

#include "cmd/command.h"
#include "libpack/job/pack.h"

namespace gangway::cmd {

/// Packs, with progress and messages on standard error and a summary on standard output.
/// On an interrupt it cleans up, and then the program ends by that signal.
ExitStatus packWithProgress(packing::PackRequest request);

}  // namespace gangway::cmd
