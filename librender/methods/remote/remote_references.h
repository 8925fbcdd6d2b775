#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>

#include "librender/methods/common/reference_pipes.h"
#include "librender/methods/remote/servers.h"

namespace gangway::render::inline methods::remote {

/// The first `count` servers, each as a reference pipe. It does not wait for them, and reconnects by itself.
[[nodiscard]] Served<ReferencePipes> createRemoteReferences(const RemoteOptions& remote, std::size_t count,
                                                            std::uint64_t geometryHash);

}  // namespace gangway::render::inline methods::remote
