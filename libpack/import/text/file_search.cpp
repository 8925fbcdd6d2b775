#include "libpack/import/text/file_search.h"

#include <sys/stat.h>
#include <utf8.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <numeric>

#include "libbase/bytes.h"
#include "libbase/text/ascii.h"
#include "libbase/text/folding.h"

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

/// Where no encoding is given, the same bytes are read one way in a source, and another in the name of a zip's member.
std::string spelledAsInZip(std::string_view name) {
  static const auto kLetters = [] {
    std::map<std::string, std::string, std::less<>> letters;
    for (int code = 0x80; code <= 0xFF; ++code) {
      const std::string byte(1, static_cast<char>(code));
      letters.emplace(decodedAs(kDefaultEncoding, byte), decodedAs(kZipEncoding, byte));
    }
    return letters;
  }();
  std::string spelled;
  for (auto next = name.begin(); next != name.end();) {
    const auto start = next;
    utf8::unchecked::next(next);
    const auto other = kLetters.find(std::string_view(start, next));
    spelled += other != kLetters.end() ? other->second : std::string(start, next);
  }
  return spelled;
}

fs::path entryOf(const fs::path& folder, const std::string& name, const Decoder& decoder) {
  std::error_code ignored;
  if (fs::exists(folder / name, ignored)) return folder / name;
  const std::string decoded = decoder.decode(name);
  const std::set<std::string> wanted{folded(decoded), folded(decoder.isAssumed() ? spelledAsInZip(decoded) : decoded)};
  const auto isWanted = [&](const std::string& entry) {
    // A short name in the code page may pass for UTF-8.
    return wanted.contains(folded(decoder.decode(entry))) ||
           (!isAscii(entry) && wanted.contains(folded(decodedAs(decoder.encoding(), entry))));
  };
  fs::path found;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder.empty() ? "." : folder, ignored)) {
    const fs::path candidate = entry.path().filename();
    // The least, so that the choice does not depend on the order of the listing.
    if (isWanted(candidate) && (found.empty() || candidate < found)) found = candidate;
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

fs::path findInAnyCase(const fs::path& folder, const std::string& name, const Decoder& decoder) {
  if (leavesArchive(folder, name)) return {};
  if (SearchLog* log = liveLog) log->add({folder, name});
  fs::path found = entryOf(folder, name, decoder.aside());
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
