#pragma once

#include <filesystem>
#include <mutex>
#include <set>
#include <string>
#include <utility>

namespace gangway {

/// The entry of `folder` called `name`, or else the first that differs from it only in letter case and encoding.
/// Empty if there is none. Readers find every file but their source with this, so that a SearchLog knows them all.
[[nodiscard]] std::filesystem::path findInAnyCase(const std::filesystem::path& folder, const std::string& name);

/// While it lives, it notes what the whole process asks of `findInAnyCase`. Only one may live at a time.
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

 private:
  mutable std::mutex mutex_;
  std::set<Search> searches_;
};

}  // namespace gangway
