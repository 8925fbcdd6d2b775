#include "libpack/job/find/gather_sources.h"

#include <fmt/core.h>

#include <algorithm>
#include <iterator>
#include <set>

#include "libbase/text/decoding/decoder.h"
#include "libpack/import/process/source_format.h"
#include "libpack/job/find/assemblies.h"
#include "libpack/job/find/project_search.h"
#include "libpack/job/find/source_finder.h"
#include "libpack/job/work/paths.h"

namespace gangway::packing {
namespace {

namespace fs = std::filesystem;

void append(std::vector<Source> more, std::vector<Source>& sources) {
  std::ranges::move(more, std::back_inserter(sources));
}

/// A file that is reached twice is packed once: under its shortest name, or as the last entry of a project to match
/// it says. Entries that list it by name overrule those that do not, and each of them places it.
void dropRepeats(std::vector<Source>& sources) {
  std::map<fs::path, std::vector<Source>> byFile;
  for (Source& source : sources) byFile[realPathOf(source.file)].push_back(std::move(source));
  sources.clear();
  for (auto& [file, repeats] : byFile) {
    if (std::ranges::any_of(repeats, &Source::listedByName)) {
      std::erase_if(repeats, [](const Source& source) { return !source.listedByName; });
      append(std::move(repeats), sources);
      continue;
    }
    const auto rank = [&real = file](const Source& source) {
      return std::tuple(source.file != real, source.name.size(), source.name);
    };
    sources.push_back(*std::ranges::min_element(repeats.rbegin(), repeats.rend(), {}, rank));
  }
}

/// Puts the names of the folders above in front of namesakes until they differ, and numbers those that never do.
void makeNamesDiffer(std::vector<Source>& sources) {
  for (bool changed = true; changed;) {
    std::map<std::string, std::set<fs::path>> basesByName;
    for (const Source& source : sources) basesByName[source.name].insert(source.base);
    changed = false;
    for (Source& source : sources) {
      if (basesByName[source.name].size() == 1 || !source.base.has_filename()) continue;
      source.name = Decoder(source.encoding).decode(source.base.filename().native()) + "/" + source.name;
      source.base = source.base.parent_path();
      changed = true;
    }
  }
  // Where an archive is unpacked differs from job to job, and must not decide the numbers.
  std::ranges::stable_sort(sources, {}, &Source::archive);
  std::set<std::string> taken;
  for (Source& source : sources) {
    const std::string name = source.name;
    for (int number = 2; !taken.insert(source.name).second; ++number)
      source.name = fmt::format("{} ({})", name, number);
  }
}

GatheredSources gather(std::span<const fs::path> paths, const std::string& encoding, const std::set<std::string>& only,
                       const fs::path& archives, const BuildProgress& progress) {
  GatheredSources gathered;
  SourceFinder finder(archives, only, progress);
  for (const fs::path& path : paths) {
    const std::size_t first = gathered.sources.size();
    std::error_code error;
    if (fs::is_directory(path, error)) {
      append(finder.find(realPathOf(path), realPathOf(path), encoding), gathered.sources);
    } else if (extensionOf(path) == ".toml") {
      gathered.namedFolders.insert(fullPathOf(path).parent_path());
      append(findInProject(path, encoding, finder, gathered.warnings), gathered.sources);
    } else {
      append(finder.find(fullPathOf(path), fullPathOf(path).parent_path(), encoding), gathered.sources);
    }
    if (gathered.sources.size() > first) {
      Source& source = gathered.sources[first];
      source.isLostArgument =
          source.failure && realPathOf(source.file) == realPathOf(path) && !fs::is_regular_file(path, error);
    } else if (paths.size() > 1) {
      gathered.warnings.push_back(fmt::format("{} holds no sources", Decoder(encoding).decode(path.native())));
      Source& empty = gathered.emptyFolders.emplace_back();
      empty.file = realPathOf(path);
      empty.name = Decoder(encoding).decode(empty.file.filename().native());
      empty.encoding = encoding;
      empty.base = empty.file.parent_path();
      empty.isLostArgument = true;
      empty.failure = "it holds no sources; mount it if it is a share, or stop naming it";
    }
  }
  dropRepeats(gathered.sources);
  makeNamesDiffer(gathered.sources);
  std::ranges::sort(gathered.sources, {}, &Source::name);
  const auto needsFolding = [&](const Source& source) {
    return (only.empty() || only.contains(source.name)) && mayBeInAssembly(source.file);
  };
  if (std::ranges::any_of(gathered.sources, needsFolding)) foldAssemblies(gathered.sources, progress);
  gathered.otherFiles = finder.otherFiles();
  gathered.warnings.insert(gathered.warnings.end(), finder.warnings().begin(), finder.warnings().end());
  gathered.namedFolders.insert(finder.namedFolders().begin(), finder.namedFolders().end());
  return gathered;
}

}  // namespace

GatheredSources gatherSources(std::span<const fs::path> paths, const std::string& encoding,
                              const std::set<std::string>& only, const fs::path& workFolder,
                              const BuildProgress& progress) {
  const fs::path archives = workFolder / "archives";
  GatheredSources gathered = gather(paths, encoding, only, archives, progress);
  const auto isSound = [&](const Source& source) { return only.contains(source.name) && !source.failure; };
  if (std::ranges::count_if(gathered.sources, isSound) == std::ssize(only)) return gathered;
  // What has been lost along with a source can only be told from all that is still there.
  fs::remove_all(archives);
  return gather(paths, encoding, {}, archives, progress);
}

}  // namespace gangway::packing
