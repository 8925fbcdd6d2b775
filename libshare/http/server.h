#pragma once

#include <chrono>
#include <cstdint>
#include <functional>
#include <memory>
#include <string>

#include "libshare/http/message.h"

namespace gangway::sharing::http {

/// Carries requests and responses over TCP, within fixed limits. No client has a thread to itself, so a slow one holds
/// up no other. While it lives, it takes SIGINT and SIGTERM.
class Server {
 public:
  /// It is called on several threads at once, and may wait for the disk. It must not throw.
  using Handler = std::function<Response(const Request&)>;

  /// Beyond this, the address that has the most connections loses the one that has been still for longest.
  static constexpr std::size_t kMostConnections = 256;
  /// Browsers in a company send long cookies to every host of its domain.
  static constexpr std::size_t kMostHeadBytes = std::size_t{32} << 10;

  /// Throws as `listenOn` does.
  [[nodiscard]] static std::unique_ptr<Server> open(const std::string& host, std::uint16_t port, bool hasToken);
  virtual ~Server() = default;

  [[nodiscard]] virtual bool isOnEveryAddress() const = 0;
  [[nodiscard]] virtual std::uint16_t port() const = 0;

  /// Returns at one of the signals. A client has `patience` to send each whole request, and to take each piece of a
  /// response.
  virtual void run(const Handler& handler, std::chrono::milliseconds patience) = 0;
};

}  // namespace gangway::sharing::http
