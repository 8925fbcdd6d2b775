#include "libpack/job/work/work_journal.h"

#include <fmt/core.h>
#include <algorithm>
#include <chrono>
#include <fstream>
#include <set>
#include <vector>

namespace gangway::packing {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t kHashDigits = 16;
constexpr const char* kFinished = ".finished";
constexpr std::chrono::days kLongestKept{14};

}  // namespace

std::string journalName(std::uint64_t outputHash, std::uint64_t inputHash, const std::string& run) {
  return fmt::format("{:016x}{:016x}-{}", outputHash, inputHash, run);
}

void markFinished(const fs::path& journal) {
  std::error_code ignored;
  fs::last_write_time(journal, fs::file_time_type::clock::now(), ignored);
  fs::rename(journal, journal.native() + kFinished, ignored);
}

void removeUnlisted(const fs::path& journals, const fs::path& kept) {
  std::vector<std::pair<fs::file_time_type, fs::path>> newestFirst;
  std::error_code error;
  std::error_code ignored;
  for (fs::directory_iterator entry(journals, error), end; entry != end; entry.increment(error)) {
    newestFirst.emplace_back(entry->last_write_time(ignored), entry->path());
  }
  if (error) return;
  std::ranges::sort(newestFirst, std::greater());

  std::set<std::string> outputs;
  std::set<std::string> inputs;
  std::set<std::string> listed;
  for (const auto& [time, journal] : newestFirst) {
    const std::string name = journal.filename();
    const std::string output = name.substr(0, kHashDigits);
    const std::string input = name.substr(output.size(), kHashDigits);
    const bool replaced = outputs.contains(output) || inputs.contains(input);
    if (name.ends_with(kFinished)) {
      outputs.insert(output);
      inputs.insert(input);
    }
    if (replaced || time < fs::file_time_type::clock::now() - kLongestKept) {
      fs::remove(journal, ignored);
      continue;
    }
    std::ifstream lines(journal);
    if (!lines) return;
    for (std::string line; std::getline(lines, line);) listed.insert(line);
  }
  for (fs::directory_iterator entry(kept, error), end; entry != end; entry.increment(error)) {
    if (!listed.contains(entry->path().filename())) fs::remove(entry->path(), ignored);
  }
}

}  // namespace gangway::packing
