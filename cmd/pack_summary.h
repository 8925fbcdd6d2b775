#pragma once

#include "libpack/job/pack.h"

namespace gangway::cmd {

/// Prints warnings, what was left out and what was skipped, on standard error.
void printPackMessages(const packing::PackReport& report);

// Each prints what each stage made, on standard output.
void printPackSummary(const packing::PackReport& report, const packing::BuildReport& build,
                      const std::filesystem::path& store);
void printMergeSummary(std::size_t stores, const packing::BuildReport& build, const std::filesystem::path& store,
                       double seconds);

}  // namespace gangway::cmd
