#include "libpack/import/text/file_search.h"

#include <sys/stat.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <numeric>

#include "libbase/bytes.h"
#include "libpack/import/text/utf8.h"
#include "libpack/import/text/words.h"

namespace gangway::packing {
namespace {

namespace fs = std::filesystem;

std::atomic<SearchLog*> liveLog = nullptr;

/// Stands for an ordinary file's identity, size and times. 0 for anything else.
std::uint64_t stateOf(const fs::path& file) {
  struct stat status {};
  if (::stat(file.c_str(), &status) != 0 || !S_ISREG(status.st_mode)) return 0;
  const std::array numbers{status.st_size, status.st_mtim.tv_sec, status.st_mtim.tv_nsec, status.st_ctim.tv_sec,
                           status.st_ctim.tv_nsec};
  return hashOf(std::as_bytes(std::span(numbers)), status.st_ino);
}

fs::path entryOf(const fs::path& folder, const std::string& name) {
  std::error_code ignored;
  if (fs::exists(folder / name, ignored)) return folder / name;
  const std::string wanted = lowerCase(toUtf8(name));
  fs::path found;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder.empty() ? "." : folder, ignored)) {
    const fs::path candidate = entry.path().filename();
    // The least, so that the choice does not depend on the order of the listing.
    if (lowerCase(toUtf8(candidate.native())) == wanted && (found.empty() || candidate < found)) found = candidate;
  }
  return found.empty() ? found : folder / found;
}

}  // namespace

bool liesIn(const fs::path& path, const fs::path& folder) {
  return (path / "").native().starts_with((folder / "").native());
}

bool leavesArchive(const fs::path& folder, const fs::path& relative) {
  // The outermost, since a member may have a folder of any name. An archive's links are never unpacked.
  const auto unpacked = std::find_if(folder.begin(), folder.end(),
                                     [](const fs::path& step) { return step.extension() == kUnpackedExtension; });
  if (unpacked == folder.end()) return false;
  const fs::path top = std::accumulate(folder.begin(), std::next(unpacked), fs::path(), std::divides());
  return !liesIn((folder / relative).lexically_normal(), top.lexically_normal());
}

fs::path findInAnyCase(const fs::path& folder, const std::string& name) {
  if (leavesArchive(folder, name)) return {};
  if (SearchLog* log = liveLog) log->add({folder, name});
  fs::path found = entryOf(folder, name);
  SearchLog::watch(found);
  return found;
}

SearchLog::SearchLog() { liveLog = this; }

SearchLog::~SearchLog() { liveLog = nullptr; }

void SearchLog::add(Search search) {
  const std::scoped_lock lock(mutex_);
  searches_.insert(std::move(search));
}

std::set<SearchLog::Search> SearchLog::searches() const {
  const std::scoped_lock lock(mutex_);
  return searches_;
}

void SearchLog::watch(const fs::path& file) {
  SearchLog* log = liveLog;
  const std::uint64_t state = log != nullptr ? stateOf(file) : 0;
  if (state == 0) return;
  const std::scoped_lock lock(log->mutex_);
  log->states_.emplace(file, state);
}

std::vector<fs::path> SearchLog::changedFiles() const {
  const std::scoped_lock lock(mutex_);
  std::vector<fs::path> changed;
  for (const auto& [file, state] : states_) {
    if (stateOf(file) != state) changed.push_back(file);
  }
  return changed;
}

}  // namespace gangway::packing
