#pragma once

#include <filesystem>
#include <functional>

#include "cmd/command.h"
#include "libpack/assemble/build_store.h"
#include "libpack/job/work/limits.h"

namespace gangway::cmd {

/// Declares `--memory` and `--threads`.
void declareLimits(Arguments& arguments, packing::Limits& limits);
/// Those and `--work`.
void declareJobLimits(Arguments& arguments, packing::Limits& limits, std::filesystem::path& work);

/// Runs `job` with its progress on standard error. If it is interrupted or fails, this says how to resume from
/// `workFolder`. After an interrupt the job cleans up, and then the program ends by that signal.
/// Returns whether the job ran to its end.
[[nodiscard]] bool runLongJob(const std::filesystem::path& workFolder,
                              const std::function<void(const packing::BuildProgress&)>& job,
                              std::string_view ifInterrupted = "no store was written");

void printWarning(const std::string& warning);

}  // namespace gangway::cmd
