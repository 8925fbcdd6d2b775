#pragma once

#include "librender/methods/remote/channel.h"
#include "librender/serve/mirror.h"

namespace gangway::render::serving {

struct SessionTerms {
  /// Never kAny.
  wire::Method method = wire::Method::kHzb;
  std::uint32_t faintPixels = 0;
  /// A viewer that sends nothing for this long is dropped.
  std::chrono::duration<double> silence{10};
};

/// Culls for a viewer that has been welcomed, until `stop`, which must come with a wake of the channel. Culling runs on
/// a pipe of its own, which shares nothing with other viewers' but `context`, so the viewer's pings are always
/// answered. Throws when the connection ends, or anything fails.
void runSession(remote::Channel& channel, const Holdings& holdings, gl::GlContext& context, const SessionTerms& terms,
                const std::stop_token& stop);

}  // namespace gangway::render::serving
