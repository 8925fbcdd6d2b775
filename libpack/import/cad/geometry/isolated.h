#pragma once

#include <functional>
#include <optional>

#include "libpack/import/sink.h"

namespace gangway {

/// Runs `make` in a forked copy of this process, and gives the positions and indices that it returns. Nothing if it
/// returns nothing, throws, crashes or uses more than `processorSeconds`. `make` must not start or wait for threads.
[[nodiscard]] std::optional<Mesh> meshInChildProcess(const std::function<std::optional<Mesh>()>& make,
                                                     int processorSeconds);

}  // namespace gangway
