#include "libpack/job/find/assemblies.h"

#include <algorithm>
#include <map>
#include <set>

#include "libpack/import/cad/step_references.h"
#include "libpack/import/process/source_format.h"
#include "libpack/job/find/vrml_references.h"

namespace gangway::packing {
namespace {

namespace fs = std::filesystem;

/// Which files refer to which, by their real paths. Each file is read once.
class References {
 public:
  explicit References(const BuildProgress& progress) : progress_(progress) {}

  /// Every other file that reading `root` would read.
  std::set<fs::path> reachedFrom(const fs::path& root, const std::string& encoding) {
    std::set<fs::path> reached;
    for (std::vector<fs::path> open{root}; !open.empty();) {
      const fs::path file = std::move(open.back());
      open.pop_back();
      for (const fs::path& next : directFrom(file, encoding)) {
        if (next != root && reached.insert(next).second) open.push_back(next);
      }
    }
    return reached;
  }

 private:
  const std::vector<fs::path>& directFrom(const fs::path& file, const std::string& encoding) {
    const auto [entry, isNew] = direct_.try_emplace(file);
    if (!isNew) return entry->second;
    progress_("finding assemblies", "files", direct_.size(), 0);
    const Decoder decoder(encoding);
    const bool isVrml = formatByName(file) == Format::kVrml;
    for (const fs::path& other : isVrml ? vrmlReferences(file, decoder) : stepReferences(file, decoder))
      entry->second.push_back(fs::weakly_canonical(other));
    return entry->second;
  }

  const BuildProgress& progress_;
  std::map<fs::path, std::vector<fs::path>> direct_;
};

}  // namespace

bool mayBeInAssembly(const fs::path& file) {
  const std::optional<Format> format = formatByName(file);
  return format == Format::kStep || format == Format::kVrml;
}

void foldAssemblies(std::vector<Source>& sources, const BuildProgress& progress) {
  struct Candidate {
    Source* source;
    fs::path file;
    std::set<fs::path> reached;
  };
  References references(progress);
  std::vector<Candidate> candidates;
  for (Source& source : sources) {
    if (source.failure || !mayBeInAssembly(source.file)) continue;
    const fs::path file = fs::canonical(source.file);
    candidates.push_back({&source, file, references.reachedFrom(file, source.encoding)});
  }
  // An assembly reaches more than any file in it does, so it comes first. In a cycle, the first by name stands for all.
  std::ranges::stable_sort(candidates, std::greater(),
                           [](const Candidate& candidate) { return candidate.reached.size(); });
  std::map<fs::path, const Source*> byFile;
  for (const Candidate& candidate : candidates) byFile.emplace(candidate.file, candidate.source);

  std::set<fs::path> included;
  std::set<std::string> folded;
  for (const Candidate& candidate : candidates) {
    if (included.contains(candidate.file) && !candidate.source->listedByName) {
      folded.insert(candidate.source->name);
      continue;
    }
    for (const fs::path& file : candidate.reached) {
      included.insert(file);
      std::error_code error;
      const std::uintmax_t sizeBytes = fs::file_size(file, error);
      candidate.source->sizeBytes += error ? 0 : sizeBytes;
      if (byFile.contains(file)) candidate.source->includes.push_back(byFile[file]->name);
    }
  }
  std::erase_if(sources, [&](const Source& source) { return folded.contains(source.name); });
}

}  // namespace gangway::packing
