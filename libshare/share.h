#pragma once

#include <chrono>
#include <cstdint>

#include "libshare/live_site.h"

namespace gangway::sharing {

struct ShareOptions {
  std::string host = "127.0.0.1";
  std::uint16_t port = 7080;
  /// If it is empty, anyone is served, and only on loopback.
  std::string token;
  /// Other addresses at which visitors reach the server, such as a proxy's. `hostOfUrl` must take each. The link is
  /// made from the first.
  std::vector<std::string> urls;
  /// How long a client may take to send a request, or stay without taking any of a response.
  std::chrono::milliseconds patience = std::chrono::seconds(30);
  /// Called once with the link, when that works.
  std::function<void(const std::string&)> listening;
};

/// Serves `site` over HTTP until SIGINT or SIGTERM. Throws TokenNeeded or std::runtime_error if it cannot start; after
/// that, a failure ends only the request that it belongs to.
void share(LiveSite& site, const ShareOptions& options);

}  // namespace gangway::sharing
