#include "libpack/job/work/job_resources.h"

#include "libpack/job/work/disk_space.h"
#include "libpack/job/work/program.h"

namespace gangway::packing {

JobResources::JobResources(const std::filesystem::path& work, std::filesystem::path output, WorkFolder::Job job,
                           const Limits& limits, Warn warn)
    : output_(std::move(output)),
      work_(work, output_, job),
      limits_(withDefaults(limits)),
      programHash_(hashOfProgram()),
      warn_(std::move(warn)) {}

void JobResources::checkDisks(std::uint64_t workBytes, std::uint64_t storeBytes) const {
  warn(checkDiskSpace({work_.scratch().parent_path(), workBytes, output_, storeBytes}));
}

void JobResources::warn(const std::optional<std::string>& warning) const {
  if (warning && warn_) warn_(*warning);
}

}  // namespace gangway::packing
