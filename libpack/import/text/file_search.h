#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <mutex>
#include <set>
#include <string>
#include <vector>

#include "libbase/text/decoding/decoder.h"

namespace gangway::packing {

/// Ends the name of a folder that an archive is unpacked into. No search leads out of such a folder.
constexpr const char* kUnpackedExtension = ".gangway-unpacked";

/// Whether `relative` leads from `folder` out of the unpacked archive that `folder` is in, if it is in one.
[[nodiscard]] bool leavesArchive(const std::filesystem::path& folder, const std::filesystem::path& relative);

/// The entry of `folder` called `name`, or else the first that differs from it only in letter case and encoding.
/// Empty if there is none. Readers find every file but their source with this, so that a SearchLog knows them all.
[[nodiscard]] std::filesystem::path findInAnyCase(const std::filesystem::path& folder, const std::string& name,
                                                  const Decoder& decoder = Decoder());

/// Whether `path` is `folder` or lies below it, going by their names alone.
[[nodiscard]] bool liesIn(const std::filesystem::path& path, const std::filesystem::path& folder);

/// While it lives, it notes what the whole process asks of `findInAnyCase`, and watches the files that are found.
/// Only one may live at a time.
class SearchLog {
 public:
  /// A folder and a name.
  using Search = std::pair<std::filesystem::path, std::string>;

  SearchLog();
  SearchLog(const SearchLog&) = delete;
  SearchLog& operator=(const SearchLog&) = delete;
  ~SearchLog();

  void add(Search search);
  [[nodiscard]] std::set<Search> searches() const;

  /// Has the log that lives, if any, note the state of a file that is about to be read.
  static void watch(const std::filesystem::path& file);
  /// The watched files that are no longer as they were. It goes by no clock, since a file server has its own.
  [[nodiscard]] std::vector<std::filesystem::path> changedFiles() const;

 private:
  mutable std::mutex mutex_;
  std::set<Search> searches_;
  std::map<std::filesystem::path, std::uint64_t> states_;
};

}  // namespace gangway::packing
