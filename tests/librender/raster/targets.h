#pragma once

#include "librender/raster/targets.h"
// Highway needs this order.
#include <hwy/targets.h>

#include <catch2/catch.hpp>
#include <functional>

namespace gangway::render {

/// Runs `check` once for each instruction set that this processor has.
inline void onEveryTarget(const std::function<void()>& check) {
  for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
    CAPTURE(hwy::TargetName(target));
    hwy::SetSupportedTargetsForTest(target);
    check();
  }
  hwy::SetSupportedTargetsForTest(0);
}

}  // namespace gangway::render
