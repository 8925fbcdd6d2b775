#pragma once

#include <memory>

#include "librender/frame/back_end.h"

namespace gangway::render::gl {

class Screen;

/// Chooses levels, culls and draws on the device, from tables that stay there. It is conservative and adds no frame of
/// latency. A moving frame waits for nothing, so what it reports and tells the pager is of a frame or two before.
/// `screen` must outlive it. Throws ShaderRefused.
[[nodiscard]] std::unique_ptr<BackEnd> createGpuBackEnd(const Grid& grid, Screen& screen);

}  // namespace gangway::render::gl
