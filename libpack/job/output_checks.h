#pragma once

#include <filesystem>
#include <span>

#include "libpack/job/find/source.h"

namespace gangway::packing {

// Each throws FileError if writing the output would cost the user a file.

/// A store replaces only a store, however damaged, or an empty file.
void checkStoreOutput(const std::filesystem::path& store);

/// A report replaces no store, no model, and nothing that one of `sources` may read even on a day when it does not.
/// `inputs` are the files that the job is known to read.
void checkReportOutput(const std::filesystem::path& report, std::span<const Source> sources,
                       std::span<const std::filesystem::path> inputs);

}  // namespace gangway::packing
