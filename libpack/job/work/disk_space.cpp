#include "libpack/job/work/disk_space.h"

#include <fmt/core.h>
#include <sys/stat.h>

#include "libbase/file_error.h"

namespace gangway::packing {
namespace {

namespace fs = std::filesystem;

constexpr std::uint64_t kMebibyte = 1 << 20;

bool onOneDisk(const fs::path& a, const fs::path& b) {
  struct stat first {};
  struct stat second {};
  return ::stat(a.c_str(), &first) == 0 && ::stat(b.c_str(), &second) == 0 && first.st_dev == second.st_dev;
}

/// Some file systems do not say, or give a size of 0.
std::uint64_t freeBytes(const fs::path& folder) {
  std::error_code unknown;
  const fs::space_info space = fs::space(folder, unknown);
  return unknown || space.capacity == 0 ? UINT64_MAX : space.available;
}

std::optional<std::string> checkDisk(const fs::path& folder, std::uint64_t neededBytes, const char* remedy) {
  const std::uint64_t free = freeBytes(folder);
  if (free >= neededBytes) return std::nullopt;
  const std::string cause = fmt::format("its disk has {} MiB of free space, and the job may need {} MiB",
                                        free / kMebibyte, neededBytes / kMebibyte + 1);
  if (free < neededBytes / 4) throw MachineError(folder, cause, remedy);
  return fmt::format("{}: {}; {}", folder.string(), cause, remedy);
}

}  // namespace

std::optional<std::string> checkDiskSpace(const DiskNeeds& needs) {
  const fs::path storeFolder = needs.store.empty() ? fs::path() : fs::absolute(needs.store).parent_path();
  const bool shared = onOneDisk(needs.workFolder, storeFolder);
  const std::optional<std::string> forStore =
      shared || storeFolder.empty()
          ? std::nullopt
          : checkDisk(storeFolder, needs.storeBytes, "make room, or write the store elsewhere");
  const std::optional<std::string> forWork =
      checkDisk(needs.workFolder, needs.workBytes + (shared ? needs.storeBytes : 0),
                "make room, or name a folder on another disk with --work");
  return forWork ? forWork : forStore;
}

void refuseFullDisk(const fs::path& folder) {
  constexpr std::uint64_t kAsGoodAsFullBytes = 64 << 10;
  if (freeBytes(folder) >= kAsGoodAsFullBytes) return;
  throw MachineError(folder, "its disk is full", "make room, or name a folder on another disk with --work");
}

}  // namespace gangway::packing
