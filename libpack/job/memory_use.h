#pragma once

#include <sys/types.h>

#include <cstdint>
#include <map>
#include <set>

namespace gangway {

/// The machine's memory, or the container's limit if that is less.
[[nodiscard]] std::uint64_t machineMemoryBytes();

/// The resident memory of each process group. Mapped files do not count, since the kernel can drop them.
[[nodiscard]] std::map<pid_t, std::uint64_t> memoryBytesOf(const std::set<pid_t>& groups);

}  // namespace gangway
