#pragma once

#include "libbase/scratch_folder.h"
#include "libpack/publish/publish_report.h"
#include "libpack/publish/site.h"
#include "libpack/publish/site_record.h"

namespace gangway::packing {

/// A publication that holds only some of a model's parts.
struct Scope {
  /// Hashes how they were asked for. Never 0.
  std::uint64_t hash = 1;
  std::function<bool(PartId)> holds;
};

/// The folder of a published site, which nobody else publishes to while this lives. It changes only files that it has a
/// record of writing. However it fails or is killed, the folder shows a whole publication, the old or the new.
class SiteFolder {
 public:
  /// Makes the folder if need be, and waits for its turn. Throws FileError if it has a page that gangway did not write.
  SiteFolder(std::filesystem::path folder, BuildProgress progress);

  /// A private folder within it, for work that is too large for /tmp. If the job is killed, the next one removes it.
  [[nodiscard]] ScratchFolder makeScratch() const;

  /// The files of the publication before stay, for pages that are open, unless it shows more than `scope` does.
  /// Throws FileError.
  PublishReport publish(const Site& site, const std::optional<Scope>& scope);

 private:
  class Lock {
   public:
    Lock(const std::filesystem::path& folder, const BuildProgress& progress);
    Lock(const Lock&) = delete;
    Lock& operator=(const Lock&) = delete;
    ~Lock();

    /// Waits until all that was written to its file system is on the disk.
    void flush(const std::filesystem::path& folder) const;

   private:
    int descriptor_ = -1;
  };

  [[nodiscard]] std::set<std::string> recordedFiles() const;
  [[nodiscard]] const Edition* editionOf(std::uint64_t page) const;
  void refuseOthersFiles(const Site& site, const Edition& edition) const;
  [[nodiscard]] bool liesWithin(const Edition& edition, const Scope& scope) const;
  void put(const std::string& path, const std::string& bytes, PublishReport& report) const;
  void removeAllBut(SiteRecord staying, PublishReport& report);
  void writeRecord(SiteRecord record);

  std::filesystem::path folder_;
  BuildProgress progress_;
  Lock lock_;
  SiteRecord record_;
  /// The hash of the page that is there, or 0.
  std::uint64_t livePage_ = 0;
};

}  // namespace gangway::packing
