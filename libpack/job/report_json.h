#pragma once

#include <string>

#include "libpack/job/pack.h"

namespace gangway::packing {

/// What `--report` writes. docs/commands.md lists the keys.
[[nodiscard]] std::string reportJson(const PackReport& report);

/// Whether a file that begins so is one.
[[nodiscard]] bool isReport(std::string_view head);

/// The anchor that a report gives, if any. Throws FileError.
[[nodiscard]] std::optional<MapAnchor> readAnchor(const std::filesystem::path& report);

}  // namespace gangway::packing
