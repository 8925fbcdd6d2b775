#pragma once

#include <cstdint>
#include <filesystem>
#include <string>

namespace gangway::packing {

// A journal lists the kept files that one run of a job uses, a name on each line. None of these throws for a file.

/// `run` tells two runs of one job apart.
[[nodiscard]] std::string journalName(std::uint64_t outputHash, std::uint64_t inputHash, const std::string& run);

void markFinished(const std::filesystem::path& journal);

/// Removes the journals that a later finished one replaces or that are two weeks old, and then the files of `kept`
/// that none of the rest lists. No job may be running.
void removeUnlisted(const std::filesystem::path& journals, const std::filesystem::path& kept);

}  // namespace gangway::packing
