#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>

#include "librender/frame/culler.h"
#include "librender/methods/remote/remote_options.h"

namespace gangway {

class GlContext;

/// How many servers the method uses, of `given`. 0 if it is to run here.
[[nodiscard]] std::size_t serversFor(const CullOptions& cull, std::size_t given);

/// Takes visible sets from `gangway serve`. While a server is gone or late it culls with `hzb` here, and it reconnects
/// by itself. Geometry must be in graphics memory, whatever method the server runs. It does not wait for the servers.
/// `context` is the caller's, and must outlive the culler.
[[nodiscard]] std::unique_ptr<Culler> createRemoteCuller(const CullOptions& cull, const RemoteOptions& remote,
                                                         std::uint64_t geometryHash, GlContext& context);

}  // namespace gangway
