#pragma once

#include <functional>
#include <span>
#include <unordered_map>

#include "formats/store/store.h"
#include "libpack/build_options.h"

namespace gangway::packing {

class SpoolWriter;

struct RespoolRequest {
  const Store& store;
  /// With the store's tolerance.
  BuildOptions options;
  /// One of the store's sources, or null for all.
  const SourceRecord* only = nullptr;
  /// What it will be built with. The store itself may be among them.
  std::span<const Store* const> neighbours;
};

/// Turns a store back into a spool, in bounded memory, and returns the spool's hash. Placements of shared shapes stay
/// as they are. So do subtrees that no neighbour reaches into, unless it is for one source. The leaves of the rest
/// become objects again. `onRead` is told of each chunk's bytes, and may throw. Throws FileError for a damaged store.
std::uint64_t respool(const RespoolRequest& request, const std::filesystem::path& spool,
                      const std::function<void(std::uint64_t)>& onRead);

/// Some of a store's parts, each with a box that holds its triangles.
struct ChosenParts {
  std::unordered_map<PartId, GridBox> parts;
  /// Those of each source together.
  std::unordered_map<SourceId, GridBox> sources;
};

/// Adds their triangles to `spool`, and nothing that is made from any other part's. Placements of shared shapes stay as
/// they are. `onRead` is told of each chunk's bytes, and of about how many stand for those parts, and may throw.
void respoolChosen(const Store& store, const ChosenParts& chosen, const BuildOptions& options, SpoolWriter& spool,
                   const std::function<void(std::uint64_t readBytes, std::uint64_t keptBytes)>& onRead);

}  // namespace gangway::packing
