#pragma once

#include "libpack/job/pack.h"

namespace gangway {

/// Prints warnings, what was left out and what was skipped, on standard error.
void printPackMessages(const PackReport& report);

// Each prints what each stage made, on standard output.
void printPackSummary(const PackReport& report, const BuildReport& build, const std::filesystem::path& store);
void printMergeSummary(std::size_t stores, const BuildReport& build, const std::filesystem::path& store,
                       double seconds);

}  // namespace gangway
