#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>

namespace gangway::packing {

/// Guesses at what a job will write.
struct DiskNeeds {
  std::filesystem::path workFolder;
  std::uint64_t workBytes = 0;
  /// Empty if no store is to be written.
  std::filesystem::path store;
  std::uint64_t storeBytes = 0;
};

/// Returns a warning if a disk has less room than the guess. Throws MachineError if it has under a quarter of that.
[[nodiscard]] std::optional<std::string> checkDiskSpace(const DiskNeeds& needs);

/// Throws MachineError if the folder's disk is full, so that a reader's failure is not blamed on its source.
void refuseFullDisk(const std::filesystem::path& folder);

}  // namespace gangway::packing
