#pragma once

#include <chrono>
#include <cstdint>
#include <filesystem>
#include <mutex>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "libbase/file.h"
#include "libbase/scratch_folder.h"

namespace gangway::packing {

/// The folder that gangway makes inside the one named by `--work`.
constexpr const char* kWorkFolderName = "gangway-work";

/// Where a job keeps its temporary files, and the results that a later job can use.
///
/// Any number of jobs may share one. A kept file is named for what it was made from, and appears whole. Each job lists
/// those that it uses, and only a job that has the folder to itself removes any.
class WorkFolder {
 public:
  /// A job replaces earlier ones with the same output, or the same inputs. What only they used is then removed.
  struct Job {
    std::uint64_t outputHash = 0;
    std::uint64_t inputHash = 0;
  };

  /// Inside `named`, or else a hidden folder beside `output`. Absolute.
  [[nodiscard]] static std::filesystem::path placeFor(const std::filesystem::path& named,
                                                      const std::filesystem::path& output);

  /// Whether a job that works in `place` has anything to resume from.
  [[nodiscard]] static bool holdsWork(const std::filesystem::path& place);

  /// Throws FileError.
  WorkFolder(const std::filesystem::path& named, const std::filesystem::path& output, Job job);
  WorkFolder(const WorkFolder&) = delete;
  WorkFolder& operator=(const WorkFolder&) = delete;
  /// A folder that the user did not name is removed, unless the job is unfinished and worth resuming.
  ~WorkFolder();

  /// This job's own, and removed when it ends.
  [[nodiscard]] const std::filesystem::path& scratch() const { return scratch_->path(); }
  /// The path of a kept file, which may not exist yet.
  [[nodiscard]] std::filesystem::path kept(const std::string& name) const;
  /// The same, and it stays for as long as this job is the latest of its kind. Any thread may call this.
  std::filesystem::path keep(const std::string& name);
  [[nodiscard]] std::vector<std::string> keptNames() const;

  /// Says that the job has listed all that it needs.
  void finish();

 private:
  void enter();
  [[nodiscard]] bool lockAlone() const;
  void removeScratchFolders() const;

  bool named_;
  std::filesystem::path path_;
  int lock_ = -1;
  bool resumed_ = false;
  bool finished_ = false;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  std::optional<ScratchFolder> scratch_;
  std::mutex mutex_;
  std::optional<File> journal_;
  std::uint64_t journalBytes_ = 0;
  std::set<std::string> listed_;
};

}  // namespace gangway::packing
