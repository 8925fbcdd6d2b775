#include "libpack/job/found_sources.h"

#include <algorithm>

#include "formats/store/store.h"
#include "libpack/job/report_json.h"
#include "libpack/job/work/paths.h"

namespace gangway::packing {

FoundSources::FoundSources(const PackRequest& request, std::filesystem::path scratch, const BuildProgress& progress)
    : request_(request),
      scratch_(std::move(scratch)),
      progress_(progress),
      gathered_(gatherSources(request.sources, request.read.encoding, request.only, scratch_, progress)) {}

std::vector<Source>& FoundSources::all() {
  if (request_.only.empty()) return gathered_.sources;
  if (!whole_) whole_ = gatherSources(request_.sources, request_.read.encoding, {}, scratch_ / "whole", progress_);
  return whole_->sources;
}

ReadSettings FoundSources::settings(const Limits& limits) const {
  ReadSettings settings{scratch_, request_.read, request_.build, limits, request_.timeoutSeconds};
  std::vector<std::filesystem::path>& admitted = settings.read.rawFolders;
  std::ranges::transform(admitted, admitted.begin(), realPathOf);
  admitted.insert(admitted.end(), gathered_.namedFolders.begin(), gathered_.namedFolders.end());
  return settings;
}

std::optional<MapAnchor> FoundSources::anchor(const StatedMaps& maps, const Store* earlier) {
  return chooseAnchor(all(), maps, request_.anchor, earlier != nullptr ? &earlier->manifest() : nullptr);
}

std::optional<MapAnchor> FoundSources::lineUp(std::span<Source> taken, const ReadSettings& settings,
                                              const Store* earlier) {
  if (!linesUp()) return std::nullopt;
  const bool isGiven = !request_.anchorFrom.empty();
  std::optional<MapAnchor> chosen = isGiven ? readAnchor(request_.anchorFrom) : std::nullopt;
  if (isGiven && !chosen) return std::nullopt;
  const StatedMaps maps = readStatedMaps(taken, settings, progress_);
  if (maps.empty() && (request_.anchor.empty() || !request_.only.empty())) return std::nullopt;
  if (!isGiven) chosen = anchor(request_.only.empty() ? maps : readStatedMaps(all(), settings, progress_), earlier);
  if (chosen) packing::lineUp(taken, maps, *chosen);
  return chosen;
}

}  // namespace gangway::packing
