#pragma once

#include "librender/methods/remote/remote_options.h"

namespace gangway::inline formats {
class Store;
}

namespace gangway::render::serving {

struct ServerOptions {
  remote::Endpoint listen{"127.0.0.1", 7070};
  /// If it is empty, any viewer is served, and only on loopback.
  std::string token;
  /// For each viewer's geometry, in main and graphics memory together.
  std::uint64_t memoryBytes = std::uint64_t{1} << 30;
  int mostViewers = 4;
  /// How long a peer may take to greet, and then stay silent.
  std::chrono::duration<double> silence{10};
  /// Told who comes and who goes, and why.
  remote::Teller tell = [](std::string_view) {};
  /// Called once, when viewers can connect.
  std::function<void(const remote::Endpoint&)> listening = [](const remote::Endpoint&) {};
};

/// Culls for viewers until SIGINT or SIGTERM. It needs no display. Throws TokenNeeded or std::runtime_error if it
/// cannot start; after that, a failure ends only the connection that it belongs to.
void serve(const Store& store, const ServerOptions& options);

}  // namespace gangway::render::serving
