#include "libpack/job/memory_use.h"

#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <fstream>

namespace gangway {
namespace {

std::uint64_t pageBytes() { return static_cast<std::uint64_t>(::sysconf(_SC_PAGESIZE)); }

}  // namespace

std::uint64_t machineMemoryBytes() {
  std::uint64_t bytes = static_cast<std::uint64_t>(::sysconf(_SC_PHYS_PAGES)) * pageBytes();
  for (const char* file : {"/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"}) {
    std::uint64_t limitBytes = 0;
    if (std::ifstream(file) >> limitBytes) bytes = std::min(bytes, limitBytes);
  }
  return bytes;
}

std::map<pid_t, std::uint64_t> memoryBytesOf(const std::set<pid_t>& groups) {
  std::map<pid_t, std::uint64_t> bytes;
  std::error_code error;
  for (std::filesystem::directory_iterator entry("/proc", error), end; entry != end; entry.increment(error)) {
    const auto process = static_cast<pid_t>(std::strtol(entry->path().filename().c_str(), nullptr, 10));
    const pid_t group = process > 0 ? ::getpgid(process) : -1;
    if (!groups.contains(group)) continue;
    std::uint64_t mappedPages = 0;
    std::uint64_t residentPages = 0;
    std::uint64_t filePages = 0;
    std::ifstream(entry->path() / "statm") >> mappedPages >> residentPages >> filePages;
    bytes[group] += (residentPages - std::min(filePages, residentPages)) * pageBytes();
  }
  return bytes;
}

}  // namespace gangway
