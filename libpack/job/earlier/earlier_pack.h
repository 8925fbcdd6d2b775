#pragma once

#include <map>
#include <memory>
#include <span>

#include "formats/store/stale_dates.h"
#include "formats/store/store.h"
#include "libpack/job/earlier/keep_last_good.h"
#include "libpack/job/earlier/predecessors.h"

namespace gangway::packing {

/// Null if `path` is no store, or is too damaged to open. Throws FileError if it cannot be read for now.
[[nodiscard]] std::unique_ptr<Store> openEarlierStore(const std::filesystem::path& path);

/// What a job knows of the last time: the store that it is to replace, and the work folder.
class EarlierPack {
 public:
  /// `store` is the one to be replaced, and `published` the one that it was merged into. Either may be null. `found` is
  /// all the sources that there are now, whether or not the job takes them. All but that must outlive this.
  EarlierPack(const Store* store, const Store* published, std::span<const Source> found, const ReadSettings& settings,
              SourceCache& cache, KeepLastGood keeping);

  /// Looks at what the sources with new names hold, for those that they replace.
  void recognise(std::span<const Source> sources, const ConvertedSources& converted);

  /// Of the source that is called `now` under `base`, or of the revision that it follows.
  [[nodiscard]] std::optional<LastCopy> lastCopyOf(const std::filesystem::path& base, const std::string& now) const;

  /// Whether an archive or folder that failed used to hold sources that are no longer found.
  [[nodiscard]] bool heldSources(const Source& failed);

  /// Has the work folder keep each sound reading as the last good one, and go on keeping that of each source which has
  /// a failure, a flaw or a decline, and of all that was inside an archive or folder that failed. If any are kept,
  /// those take their place, marked stale. Throws FileError if a store has one that it cannot give.
  void keepLastGood(std::span<const Source> sources, ConvertedSources& converted, const BuildProgress& progress);

  /// The names in the store that are now neither found, nor kept, nor a part of another source.
  [[nodiscard]] std::vector<std::string> goneSources(std::span<const Source> found,
                                                     const ConvertedSources& converted) const;

 private:
  [[nodiscard]] bool isNew(const std::string& name) const;
  /// Those of the stores that are not found, and that nothing is known to replace.
  [[nodiscard]] std::vector<LastCopy> unclaimedSources() const;
  [[nodiscard]] const std::string& earlierNameOf(const std::string& name) const;
  /// The names of itself and of the sources that went with it, each with its base.
  [[nodiscard]] std::map<std::string, std::filesystem::path> lostWith(const Source& failed);
  /// Why the last copy is to be preferred, if it is.
  [[nodiscard]] std::optional<std::string> objectionTo(const Source& source, const SourceReport& read) const;

  const Store* store_;
  const Store* published_;
  const ReadSettings& settings_;
  SourceCache& cache_;
  KeepLastGood keeping_;
  StaleDates staleDates_;
  /// Every name that a source which is found may have had, and whose it is.
  std::map<std::string, std::string> foundNames_;
  Predecessors predecessors_;
};

}  // namespace gangway::packing
