#pragma once

#include <functional>
#include <memory>

#include "formats/store/store.h"
#include "libpack/assemble/build_store.h"
#include "libpack/job/work/job_resources.h"

namespace gangway::packing {

/// The store that a job writes, from regions that the work folder keeps where it can.
class StoreOutput {
 public:
  /// Throws FileError at once if the path cannot be written, so that this is not found after hours of work.
  explicit StoreOutput(const std::filesystem::path& path) : path_(path), draft_(std::make_unique<AtomicFile>(path)) {}

  /// Fills in where `input` works. If the file at the path is whole and is what this would build, nothing is built.
  /// Its cells are kept if the geometry is the same. Throws DamagedWork, after which it may be called again.
  BuildReport build(BuildInput input, const BuildOptions& options, JobResources& resources,
                    const BuildProgress& progress);
  /// What `build` made.
  [[nodiscard]] Store built() const { return draft_ ? Store(draft_->file()) : Store(path_); }

  /// Replaces whatever is at the path with what was built. Warns if cells are lost by that.
  void publish(const JobResources& resources);

 private:
  std::filesystem::path path_;
  /// Null if there is nothing to replace.
  std::unique_ptr<AtomicFile> draft_;
};

/// Runs `attempt` until it finds no work file damaged, removing each one that is. A second fault in one file is thrown.
void repeatWhileDamaged(const std::function<void()>& attempt);

}  // namespace gangway::packing
