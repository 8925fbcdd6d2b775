#include "libpack/import/text/file_search.h"

#include <atomic>

#include "libpack/import/text/utf8.h"
#include "libpack/import/text/words.h"

namespace gangway {
namespace {

namespace fs = std::filesystem;

std::atomic<SearchLog*> liveLog = nullptr;

}  // namespace

fs::path findInAnyCase(const fs::path& folder, const std::string& name) {
  if (SearchLog* log = liveLog) log->add({folder, name});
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

}  // namespace gangway
