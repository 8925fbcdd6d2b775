#pragma once

#include <sys/types.h>

#include <cstdint>
#include <filesystem>
#include <map>
#include <set>

namespace gangway::packing {

/// The tightest limit on the control groups that the file `groups` lists, as /proc/self/cgroup does, in version 1 or 2.
/// UINT64_MAX if there is none.
[[nodiscard]] std::uint64_t controlGroupLimitBytes(const std::filesystem::path& groups,
                                                   const std::filesystem::path& mount);

/// The machine's memory, or the tightest limit of this process's control groups if that is less.
[[nodiscard]] std::uint64_t machineMemoryBytes();

/// This process's resident memory: now, and at its most.
[[nodiscard]] std::uint64_t ownMemoryBytes();
[[nodiscard]] std::uint64_t ownPeakMemoryBytes();

/// The resident memory of each process group.
[[nodiscard]] std::map<pid_t, std::uint64_t> memoryBytesOf(const std::set<pid_t>& groups);

}  // namespace gangway::packing
