#pragma once

#include <string>

#include "libpack/job/pack.h"

namespace gangway {

/// What `--report` writes. docs/packing.md lists the keys.
[[nodiscard]] std::string reportJson(const PackReport& report);

}  // namespace gangway
