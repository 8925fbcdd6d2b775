#include "libpack/job/convert_sources.h"

namespace gangway {

ConvertedSource convertedFrom(const KeptSource& kept, const SourceCache& cache) {
  ConvertedSource converted{{.name = kept.name, .includes = kept.includes},
                            cache.spoolOf(kept),
                            kept.result.summary.partPages,
                            kept.earlierParts};
  describeResult(kept.result, converted.report);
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
    result.report.name = source.name;
    describeResult(reading.result, result.report);
    if (!result.report.failure) {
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
