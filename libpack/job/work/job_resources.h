#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>

#include "libpack/job/work/limits.h"
#include "libpack/job/work/work_folder.h"

namespace gangway::packing {

/// What `pack` and `merge` have of the machine while they run.
class JobResources {
 public:
  using Warn = std::function<void(const std::string&)>;

  /// `warn` may be empty. The rest are as WorkFolder takes them.
  JobResources(const std::filesystem::path& work, std::filesystem::path output, WorkFolder::Job job,
               const Limits& limits, Warn warn);

  [[nodiscard]] WorkFolder& work() { return work_; }
  /// With no 0 left.
  [[nodiscard]] const Limits& limits() const { return limits_; }
  /// As `hashOfProgram` gave it when the job began.
  [[nodiscard]] std::uint64_t programHash() const { return programHash_; }

  /// Takes guesses at what the job will write. Warns or throws as `checkDiskSpace` does.
  void checkDisks(std::uint64_t workBytes, std::uint64_t storeBytes) const;
  void warn(const std::optional<std::string>& warning) const;

 private:
  std::filesystem::path output_;
  WorkFolder work_;
  Limits limits_;
  std::uint64_t programHash_;
  Warn warn_;
};

}  // namespace gangway::packing
