#pragma once

#include <functional>
#include <span>

#include "formats/store/store.h"
#include "libpack/build_options.h"

namespace gangway::packing {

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

}  // namespace gangway::packing
