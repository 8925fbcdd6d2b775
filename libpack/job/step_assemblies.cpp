#include "libpack/job/step_assemblies.h"

#include <algorithm>
#include <map>
#include <set>

#include "libpack/import/cad/step_references.h"
#include "libpack/import/process/source_format.h"

namespace gangway {
namespace {

namespace fs = std::filesystem;

/// Which files refer to which, by their real paths. Each file is read once.
class References {
 public:
  explicit References(const BuildProgress& progress) : progress_(progress) {}

  /// Every other file that reading `root` would read.
  std::set<fs::path> reachedFrom(const fs::path& root) {
    std::set<fs::path> reached;
    for (std::vector<fs::path> open{root}; !open.empty();) {
      const fs::path file = std::move(open.back());
      open.pop_back();
      for (const fs::path& next : directFrom(file)) {
        if (next != root && reached.insert(next).second) open.push_back(next);
      }
    }
    return reached;
  }

 private:
  const std::vector<fs::path>& directFrom(const fs::path& file) {
    const auto [entry, isNew] = direct_.try_emplace(file);
    if (!isNew) return entry->second;
    progress_("finding assemblies", "files", direct_.size(), 0);
    for (const fs::path& other : stepReferences(file)) entry->second.push_back(fs::weakly_canonical(other));
    return entry->second;
  }

  const BuildProgress& progress_;
  std::map<fs::path, std::vector<fs::path>> direct_;
};

}  // namespace

void foldStepAssemblies(std::vector<Source>& sources, const BuildProgress& progress) {
  struct StepSource {
    Source* source;
    fs::path file;
    std::set<fs::path> reached;
  };
  References references(progress);
  std::vector<StepSource> steps;
  for (Source& source : sources) {
    if (source.failure || formatByName(source.file) != Format::kStep) continue;
    const fs::path file = fs::canonical(source.file);
    steps.push_back({&source, file, references.reachedFrom(file)});
  }
  // An assembly reaches more than any file in it does, so it comes first. In a cycle, the first by name stands for all.
  std::ranges::stable_sort(steps, std::greater(), [](const StepSource& step) { return step.reached.size(); });
  std::map<fs::path, const Source*> byFile;
  for (const StepSource& step : steps) byFile.emplace(step.file, step.source);

  std::set<fs::path> included;
  std::set<std::string> folded;
  for (const StepSource& step : steps) {
    if (included.contains(step.file) && !step.source->listedByName) {
      folded.insert(step.source->name);
      continue;
    }
    for (const fs::path& file : step.reached) {
      included.insert(file);
      std::error_code error;
      const std::uintmax_t sizeBytes = fs::file_size(file, error);
      step.source->sizeBytes += error ? 0 : sizeBytes;
      if (byFile.contains(file)) step.source->includes.push_back(byFile[file]->name);
    }
  }
  std::erase_if(sources, [&](const Source& source) { return folded.contains(source.name); });
}

}  // namespace gangway
