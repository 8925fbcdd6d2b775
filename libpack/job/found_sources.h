#pragma once

#include <optional>

#include "libpack/job/find/gather_sources.h"
#include "libpack/job/pack.h"

namespace gangway::inline formats {
class Store;
}

namespace gangway::packing {

/// The sources of a request. A shard finds the rest of them only when it has to.
class FoundSources {
 public:
  /// `request` and `progress` must outlive it. Archives are unpacked under `scratch`.
  FoundSources(const PackRequest& request, std::filesystem::path scratch, const BuildProgress& progress);

  /// As `gatherSources` gives them for the request's `only`.
  [[nodiscard]] GatheredSources& gathered() { return gathered_; }
  /// Each as it would be without `only`.
  [[nodiscard]] std::vector<Source>& all();

  /// The request's, with the folders that the user named among those that may give raw bytes.
  [[nodiscard]] ReadSettings settings(const Limits& limits) const;

  /// What the request's IFC sources line up with. `earlier` may be null. `maps` are those of all the sources.
  [[nodiscard]] std::optional<MapAnchor> anchor(const StatedMaps& maps, const Store* earlier);
  /// Lines up `taken` with that, if any of them has a map conversion.
  std::optional<MapAnchor> lineUp(std::span<Source> taken, const ReadSettings& settings, const Store* earlier);

  [[nodiscard]] bool linesUp() const { return request_.lineUp && !request_.read.georeference; }

 private:
  const PackRequest& request_;
  std::filesystem::path scratch_;
  const BuildProgress& progress_;
  GatheredSources gathered_;
  std::optional<GatheredSources> whole_;
};

}  // namespace gangway::packing
