#pragma once

#include <functional>
#include <map>
#include <optional>

#include "libpack/job/find/source.h"
#include "libpack/job/work/work_folder.h"

namespace gangway::packing {

/// What a reading of a source gave.
struct KeptSource {
  std::string name;
  std::uint64_t programHash = 0;
  std::uint64_t jobHash = 0;
  /// The user took it in spite of any flaws.
  bool wasAccepted = false;
  ImportResult result;
  /// As in Source.
  std::vector<std::string> includes;
};

/// Keeps sources' spools in the work folder: to save reading them again, and in case they can no longer be read.
class SourceCache {
 public:
  /// `work` must outlive it. `programHash` stands for the code that reads.
  SourceCache(WorkFolder& work, std::uint64_t programHash, const BuildOptions& options)
      : work_(work), programHash_(programHash), options_(options) {}

  /// What `job` would give, if that is kept. `onRead` is told of the bytes of the files that have to be compared.
  [[nodiscard]] std::optional<KeptSource> findUnchanged(const Source& source, const ImportJob& job,
                                                        const std::function<void(std::uint64_t)>& onRead);
  /// Moves the new `spool` into the cache.
  KeptSource add(const Source& source, const ImportJob& job, ImportResult result, const std::filesystem::path& spool);

  /// Makes `kept` what `findLastGood` gives for `source`.
  void markGood(const Source& source, const KeptSource& kept);

  /// The latest good reading of the source called `name` under `base`, whatever it was read from.
  [[nodiscard]] std::optional<KeptSource> findLastGood(const std::filesystem::path& base,
                                                       const std::string& name) const;
  /// Has the work folder go on keeping that.
  void holdLastGood(const std::filesystem::path& base, const std::string& name);
  /// The names for which there may be one.
  [[nodiscard]] const std::vector<std::string>& namesUnder(const std::filesystem::path& base);

  [[nodiscard]] std::filesystem::path spoolOf(const KeptSource& source) const;

 private:
  [[nodiscard]] std::string prefixOf(const std::filesystem::path& base) const;
  [[nodiscard]] std::string lastGoodNote(const std::filesystem::path& base, const std::string& name) const;
  [[nodiscard]] std::optional<KeptSource> readNote(const std::string& note) const;
  /// Only if its spool is there too.
  [[nodiscard]] std::optional<KeptSource> read(const std::string& note) const;
  void write(const std::string& note, const KeptSource& kept);

  WorkFolder& work_;
  std::uint64_t programHash_;
  BuildOptions options_;
  std::map<std::filesystem::path, std::vector<std::string>> names_;
};

}  // namespace gangway::packing
