#pragma once

#include "formats/wire/wire.h"
#include "librender/cull_options.h"

namespace gangway {

/// kAny for a mode that no server runs.
[[nodiscard]] constexpr wire::Method methodOf(CullMode mode) {
  using wire::Method;
  return mode == CullMode::kHzb      ? Method::kHzb
         : mode == CullMode::kCpu    ? Method::kCpu
         : mode == CullMode::kSwitch ? Method::kSwitch
                                     : Method::kAny;
}

[[nodiscard]] constexpr CullMode modeOf(wire::Method method) {
  for (const auto& [name, mode] : kCullModeNames) {
    if (methodOf(mode) == method) return mode;
  }
  return CullMode::kAuto;
}

}  // namespace gangway
