#pragma once

#include <cstddef>
#include <string_view>
#include <vector>

#include "librender/render_options.h"

namespace gangway::render {

/// The names that `--cull` takes, "auto" first.
[[nodiscard]] std::vector<std::string_view> cullModeNames();

/// How many servers the mode uses, of `given`. 0 if it is to run here.
[[nodiscard]] std::size_t serversFor(const CullOptions& cull, std::size_t given);

}  // namespace gangway::render
