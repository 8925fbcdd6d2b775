#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>

#include "libpack/import/process/import_job.h"

namespace gangway::packing {

/// Reads the job's source into the spool of `folder`. Every failure that can be caught is in the result.
/// `onTriangles` is told the running count of triangles.
[[nodiscard]] ImportResult importSource(const ImportJob& job, const std::filesystem::path& folder,
                                        const std::function<void(std::uint64_t)>& onTriangles);

}  // namespace gangway::packing
