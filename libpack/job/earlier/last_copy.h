#pragma once

#include <functional>
#include <optional>

#include "formats/store/part_table.h"
#include "libbase/file_error.h"
#include "libpack/job/supervise/convert_sources.h"

namespace gangway::inline formats {
class Store;
}

namespace gangway::packing {

/// Whether an error in reading a store is about its bytes, and so would come again.
[[nodiscard]] bool isDamage(const FileError& error);

using EntryVisitor = std::function<void(const TreeEntry&)>;

/// Visits the groups and parts of a source that has been read. Throws DamagedWork.
void forEachEntry(const ConvertedSource& source, const EntryVisitor& visit);

/// A source as it was the last time: in the work folder, or else in a store.
class LastCopy {
 public:
  explicit LastCopy(ConvertedSource kept);
  /// `store` must outlive it.
  LastCopy(const Store& store, SourceRecord record) : store_(&store), record_(std::move(record)) {}

  [[nodiscard]] const SourceRecord& record() const { return record_; }
  [[nodiscard]] std::vector<Omission> omissions() const;
  /// It was itself cut short or the like, and nobody accepted it.
  [[nodiscard]] bool hasFlaw() const;
  /// It passes over what damage has cost a store.
  void forEachEntry(const EntryVisitor& visit) const;

  /// Makes it ready for the builder. Absent if its store is damaged there.
  /// Throws FileError if the store has it on another grid, or cannot be read for now.
  [[nodiscard]] std::optional<ConvertedSource> restore(const ReadSettings& settings,
                                                       const BuildProgress& progress) const;

 private:
  /// One of these two.
  std::optional<ConvertedSource> kept_;
  const Store* store_ = nullptr;
  SourceRecord record_;
};

/// How a store describes the source, in a form that LastCopy can take back.
[[nodiscard]] SourceRecord recordFor(const ConvertedSource& source);

}  // namespace gangway::packing
