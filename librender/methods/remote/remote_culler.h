#pragma once

#include <cstddef>

#include "librender/frame/culler.h"
#include "librender/gl/context.h"
#include "librender/methods/remote/servers.h"

namespace gangway::render::inline methods::remote {

/// Takes visible sets from the first `count` of `gangway serve`'s servers: two make a switch, and one runs what `hello`
/// asks. While a server is gone or late it culls with `hzb` here, and it reconnects by itself. It does not wait for
/// them.
[[nodiscard]] Served<Culler> createRemoteCuller(wire::Hello hello, const RemoteOptions& remote, std::size_t count,
                                                gl::PipeHost host);

}  // namespace gangway::render::inline methods::remote
