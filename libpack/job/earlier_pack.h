#pragma once

#include <memory>
#include <set>

#include "formats/store.h"
#include "libpack/job/convert_sources.h"

namespace gangway {

/// What a job knows of the last time: the store that it is to replace, and the work folder.
class EarlierPack {
 public:
  /// `store` need not be one, or exist. `found` is all the sources that there are now, whether or not the job takes
  /// them. `settings` and `cache` must outlive this.
  EarlierPack(const std::filesystem::path& store, std::span<const Source> found, const ReadSettings& settings,
              SourceCache& cache);

  /// Warns of each source that has lost more than half of its parts.
  void warnOfCollapses(ConvertedSources& converted) const;

  /// Warns of each source that the store has under another name, because of a namesake in another folder.
  void warnOfNewNames(std::span<const Source> sources, ConvertedSources& converted) const;

  /// Whether an archive or folder that failed used to hold sources that are no longer found.
  [[nodiscard]] bool heldSources(const Source& failed) { return lostWith(failed).size() > 1; }

  /// Has the work folder go on keeping the last good reading of each source that failed, and of all that was inside
  /// an archive or folder that failed. With `restore`, those take their place, marked stale.
  /// Throws FileError if the store has one that it cannot give.
  void keepLastGood(std::span<const Source> sources, bool restore, ConvertedSources& converted,
                    const BuildProgress& progress);

 private:
  [[nodiscard]] const SourceRecord* recordOf(const std::string& name) const;
  /// The names of itself and of the sources that went with it, each with its base.
  [[nodiscard]] std::map<std::string, std::filesystem::path> lostWith(const Source& failed);
  [[nodiscard]] ConvertedSource takeFromStore(const SourceRecord& record, const BuildProgress& progress) const;

  const ReadSettings& settings_;
  SourceCache& cache_;
  std::unique_ptr<Store> store_;
  /// Every name that a source which is found may have had, and whose it is.
  std::map<std::string, std::string> foundNames_;
};

/// How a store describes the source, in a form that EarlierPack can take back.
[[nodiscard]] SourceRecord recordFor(const ConvertedSource& source);

}  // namespace gangway
