#include "libpack/job/convert_sources.h"

namespace gangway {

ConvertedSource convertedFrom(const KeptSource& kept, const SourceCache& cache) {
  ConvertedSource converted{reportOf(kept.name, kept.result), cache.spoolOf(kept), kept.result.summary.partPages,
                            kept.earlierParts};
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
    } else {
      changed.push_back(&source);
    }
  }

  beforeReading(changed);
  const auto onEnd = [&](Reading reading) {
    const Source& source = reading.source;
    ConvertedSource& result = converted[source.name];
    if (std::optional<std::string> failure = failureOf(reading.result)) {
      result.report = {.name = source.name, .failure = std::move(failure), .log = std::move(reading.result.log)};
    } else {
      result =
          convertedFrom(cache.add(source, settings.jobFor(source), std::move(reading.result), reading.spool), cache);
    }
    result.report.seconds = reading.seconds;
  };
  readSources(changed, settings, onEnd, progress);
  for (const Source& source : sources) converted[source.name].report.includes = source.includes;
  return converted;
}

}  // namespace gangway
