#include "libpack/job/work/memory_use.h"

#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <fstream>

namespace gangway::packing {
namespace {

namespace fs = std::filesystem;

std::uint64_t pageBytes() { return static_cast<std::uint64_t>(::sysconf(_SC_PAGESIZE)); }

std::uint64_t residentBytes(const fs::path& process) {
  std::uint64_t mappedPages = 0;
  std::uint64_t residentPages = 0;
  std::ifstream(process / "statm") >> mappedPages >> residentPages;
  return residentPages * pageBytes();
}

/// A group is held to the limits of those above it too. In a container, only the top one may be there to see.
std::uint64_t limitOfGroup(const fs::path& mount, fs::path group, const char* file) {
  std::uint64_t bytes = UINT64_MAX;
  for (group = group.relative_path();; group = group.parent_path()) {
    std::uint64_t limitBytes = 0;
    if (std::ifstream(mount / group / file) >> limitBytes) bytes = std::min(bytes, limitBytes);
    if (group.empty()) return bytes;
  }
}

}  // namespace

std::uint64_t controlGroupLimitBytes(const fs::path& groups, const fs::path& mount) {
  std::uint64_t bytes = UINT64_MAX;
  std::ifstream lines(groups);
  for (std::string id, controllers, group;
       std::getline(lines, id, ':') && std::getline(lines, controllers, ':') && std::getline(lines, group);) {
    if (controllers.empty()) {
      for (const char* file : {"memory.max", "memory.high"}) bytes = std::min(bytes, limitOfGroup(mount, group, file));
    } else if (controllers.find("memory") != std::string::npos) {
      bytes = std::min(bytes, limitOfGroup(mount / "memory", group, "memory.limit_in_bytes"));
    }
  }
  return bytes;
}

std::uint64_t machineMemoryBytes() {
  return std::min(static_cast<std::uint64_t>(::sysconf(_SC_PHYS_PAGES)) * pageBytes(),
                  controlGroupLimitBytes("/proc/self/cgroup", "/sys/fs/cgroup"));
}

std::uint64_t ownMemoryBytes() { return residentBytes("/proc/self"); }

std::uint64_t ownPeakMemoryBytes() {
  // getrusage would count what the process held before it became this program.
  std::ifstream status("/proc/self/status");
  std::uint64_t kibibytes = 0;
  for (std::string word; status >> word;) {
    if (word == "VmHWM:") status >> kibibytes;
  }
  return kibibytes << 10;
}

std::map<pid_t, std::uint64_t> memoryBytesOf(const std::set<pid_t>& groups) {
  std::map<pid_t, std::uint64_t> bytes;
  std::error_code error;
  for (fs::directory_iterator entry("/proc", error), end; entry != end; entry.increment(error)) {
    const auto process = static_cast<pid_t>(std::strtol(entry->path().filename().c_str(), nullptr, 10));
    const pid_t group = process > 0 ? ::getpgid(process) : -1;
    if (groups.contains(group)) bytes[group] += residentBytes(entry->path());
  }
  return bytes;
}

}  // namespace gangway::packing
