#include "libpack/job/find/project_search.h"

#include <fmt/core.h>
#include <algorithm>
#include <iterator>
#include <set>

#include "libbase/text/decoding/decoder.h"
#include "libpack/import/process/source_format.h"
#include "libpack/job/find/path_glob.h"
#include "libpack/job/find/project_file.h"
#include "libpack/job/work/paths.h"

namespace gangway::packing {
namespace {

namespace fs = std::filesystem;

/// The part of a glob before its first wildcard.
fs::path fixedFolderOf(const fs::path& glob) {
  fs::path folder;
  for (auto step = glob.begin(); step != glob.end() && !hasWildcards(*step); ++step) folder /= *step;
  return folder;
}

/// Whether the entry's name stands for what its glob matches, as for HA-TELE*.RVM, and not for a folder of all that.
bool namesOneMatch(const ProjectEntry& entry) {
  if (entry.name.empty()) return false;
  const std::string stem = withoutGz(fs::path(entry.path).filename()).stem();
  return formatByName(entry.name) || stem.find_first_not_of("*.") != std::string::npos;
}

/// The file, archive or folder that `glob` matched, of those that lead to `name`.
std::string matchOf(const std::string& glob, const std::string& name) {
  for (std::size_t slash = name.find('/'); slash != std::string::npos; slash = name.find('/', slash + 1)) {
    if (matchesPath(glob, name.substr(0, slash))) return name.substr(0, slash);
  }
  return name;
}

class ProjectSearch {
 public:
  ProjectSearch(const fs::path& file, SourceFinder& finder)
      : file_(file), folder_(fullPathOf(file).parent_path()), finder_(finder) {}

  std::vector<Source> run(const std::string& encoding, std::vector<std::string>& warnings) {
    std::vector<Source> sources;
    std::set<std::string> exclusions;
    for (const ProjectEntry& entry : readProject(file_, encoding, warnings)) {
      std::ranges::move(sourcesOf(entry), std::back_inserter(sources));
      exclusions.insert(entry.exclude.begin(), entry.exclude.end());
    }
    for (const std::string& glob : exclusions) {
      if (!usedExclusions_.contains(glob)) {
        warnings.push_back(fmt::format("{}: the exclusion '{}' matches nothing", toUtf8(file_.native()), glob));
      }
    }
    return sources;
  }

 private:
  std::vector<Source> sourcesOf(const ProjectEntry& entry) {
    std::error_code error;
    const fs::path written = fs::path(entry.path).lexically_normal();
    const bool isGlob = hasWildcards(entry.path) && !fs::exists(folder_ / written, error);
    const fs::path start = (folder_ / (isGlob ? fixedFolderOf(written) : written)).lexically_normal();
    // A store holds no absolute paths, so what the project names by one is named from the folder above it.
    const fs::path base = written.is_absolute() ? fullPathOf(start).parent_path() : folder_;
    const fs::path from = written.is_absolute() ? fullPathOf(start) : start;
    const std::string glob = ((folder_ / written).lexically_normal().lexically_relative(start));
    const std::string prefix = from.lexically_relative(base) / "";
    const std::size_t prefixBytes = prefix == "./" ? 0 : prefix.size();

    bool matched = !isGlob;
    const auto skip = [&](const std::string& name, bool isFolder) {
      if (isFolder) return isExcluded(entry, name);
      if (isGlob && !matchesPath(glob, name.substr(std::min(prefixBytes, name.size())))) return true;
      matched = true;
      return isExcluded(entry, name);
    };
    std::vector<Source> sources = finder_.find(from, base, entry.encoding, skip, entry.name);
    const bool hasLastingName = isGlob && namesOneMatch(entry);
    const auto failed = [&](std::string cause) {
      Source missing;
      missing.file = folder_ / written;
      missing.name = written.is_absolute() ? written.filename() : written;
      if (!entry.name.empty()) missing.name = hasLastingName ? entry.name : entry.name + "/" + glob;
      missing.base = base;
      missing.encoding = entry.encoding;
      missing.failure = std::move(cause);
      return std::vector{missing};
    };
    if (!matched) return failed("no file matches it; correct the project file");
    std::erase_if(sources, [&](const Source& source) { return isExcluded(entry, source.name); });

    const auto ownName = [&](const Source& source) {
      return source.name.substr(std::min(prefixBytes, source.name.size()));
    };
    std::set<std::string> matches;
    for (const Source& source : sources) {
      if (hasLastingName) matches.insert(matchOf(glob, ownName(source)));
    }
    if (matches.size() > 1 && formatByName(entry.name)) {
      return failed(fmt::format("its glob matches both {} and {}; remove or exclude the one that is superseded",
                                *matches.begin(), *matches.rbegin()));
    }
    for (Source& source : sources) {
      source.adjustment = entry.adjustment;
      source.listedByName = !isGlob && !fs::is_directory(from, error);
      if (entry.name.empty()) continue;
      const std::string own = ownName(source);
      source.name = entry.name + (matches.size() == 1 ? own.substr(matches.begin()->size())
                                  : own.empty()       ? ""
                                                      : "/" + own);
    }
    return sources;
  }

  bool isExcluded(const ProjectEntry& entry, const std::string& name) {
    bool excluded = false;
    for (const std::string& glob : entry.exclude) {
      if (!matchesPathOrName(glob, name)) continue;
      usedExclusions_.insert(glob);
      excluded = true;
    }
    return excluded;
  }

  fs::path file_;
  fs::path folder_;
  SourceFinder& finder_;
  std::set<std::string> usedExclusions_;
};

}  // namespace

std::vector<Source> findInProject(const fs::path& file, const std::string& encoding, SourceFinder& finder,
                                  std::vector<std::string>& warnings) {
  return ProjectSearch(file, finder).run(encoding, warnings);
}

}  // namespace gangway::packing
