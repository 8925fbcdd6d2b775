#pragma once

#include <chrono>
#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace gangway::render::inline methods::remote {

struct Endpoint {
  /// A name, or an address without brackets.
  std::string host;
  std::uint16_t port = 0;

  /// As HOST:PORT.
  [[nodiscard]] std::string text() const {
    return (host.find(':') == std::string::npos ? host : "[" + host + "]") + ":" + std::to_string(port);
  }
};

/// Takes a line for the user. It may be called on any thread, and the line may hold a peer's text.
using Teller = std::function<void(std::string_view)>;

struct RemoteOptions {
  /// `hzb` and `cpu` use the first, and `switch` two. Without them, culling is local.
  std::vector<Endpoint> servers;
  std::string token;
  /// How long a frame in motion waits for its visible set, before it is culled locally.
  std::chrono::milliseconds wait{500};
  /// Told of each change of the status.
  Teller tell = [](std::string_view) {};
};

enum class RemoteState { kUnused, kConnected, kLagging, kReconnecting };

struct RemoteStatus {
  RemoteState state = RemoteState::kUnused;
  /// One line that says so, with the cause. Empty if kUnused.
  std::string text;
};

/// Bytes of messages, without the headers of TCP and IP.
struct NetworkUse {
  /// In both directions.
  std::uint64_t bytes = 0;
  /// The messages that brought visible sets.
  std::uint64_t changeBytes = 0;
  /// What those sets would have taken as whole lists of four-byte node ids.
  std::uint64_t wholeListBytes = 0;
};

}  // namespace gangway::render::inline methods::remote
