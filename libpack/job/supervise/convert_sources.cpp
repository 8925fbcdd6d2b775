#include "libpack/job/supervise/convert_sources.h"

#include <fmt/core.h>

namespace gangway::packing {

namespace {

std::vector<std::filesystem::path> inputsOf(const Source& source, const ImportResult& result) {
  std::vector<std::filesystem::path> files;
  for (const InputFile& input : result.inputs) {
    if (input.sizeBytes > 0) files.push_back(source.file.parent_path() / input.folder / input.foundName);
  }
  return files;
}

}  // namespace

ConvertedSource convertedFrom(const KeptSource& kept, const SourceCache& cache) {
  ConvertedSource converted{reportOf(kept.name, kept.result), cache.spoolOf(kept), kept.result.summary.partPages, kept};
  if (kept.wasAccepted) converted.report.log.flaws.clear();
  converted.report.includes = kept.includes;
  return converted;
}

ConvertedSources convertSources(std::span<const Source> sources, const ReadSettings& settings, SourceCache& cache,
                                const std::function<void(std::span<const Source* const>)>& beforeReading,
                                const BuildProgress& progress) {
  ConvertedSources converted;
  std::vector<const Source*> changed;
  std::uint64_t comparedBytes = 0;
  const auto onRead = [&](std::uint64_t bytes) { progress("looking for changes", "bytes", comparedBytes += bytes, 0); };
  for (const Source& source : sources) {
    onRead(0);
    ConvertedSource& result = converted[source.name];
    if (source.failure) {
      result.report = {.name = source.name, .failure = source.failure};
    } else if (const std::optional<KeptSource> kept = cache.findUnchanged(source, settings.jobFor(source), onRead)) {
      result = convertedFrom(*kept, cache);
      result.report.reused = true;
      result.inputs = inputsOf(source, kept->result);
    } else {
      changed.push_back(&source);
    }
  }

  beforeReading(changed);
  std::vector<const Source*> unsteady;
  bool isLastTry = false;
  const auto onEnd = [&](ReadOutcome reading) {
    const Source& source = reading.source;
    if (const std::string& file = reading.result.changedFile; !file.empty()) {
      if (!isLastTry) return unsteady.push_back(&source);
      reading.result.log.flaws = {
          {file, fmt::format("{} changed while it was read, and again on a second reading", file)}};
    }
    std::vector<std::filesystem::path> inputs = inputsOf(source, reading.result);
    ConvertedSource& result = converted[source.name];
    if (std::optional<std::string> failure = failureOf(reading.result)) {
      result.report = {.name = source.name, .failure = std::move(failure), .log = std::move(reading.result.log)};
    } else {
      result =
          convertedFrom(cache.add(source, settings.jobFor(source), std::move(reading.result), reading.spool), cache);
    }
    result.report.seconds = reading.seconds;
    result.inputs = std::move(inputs);
  };
  readSources(changed, settings, onEnd, progress);
  isLastTry = true;
  readSources(unsteady, settings, onEnd, progress);
  for (const Source& source : sources) converted[source.name].report.includes = source.includes;
  return converted;
}

}  // namespace gangway::packing
