#pragma once

#include <asio/io_context.hpp>
#include <asio/ip/tcp.hpp>
#include <cstdint>
#include <string>

namespace gangway::inline base {

/// HOST:PORT, with an IPv6 address in brackets.
[[nodiscard]] std::string addressText(const std::string& host, std::uint16_t port);

/// Listens where --listen says. Port 0 takes any that is free. Without a token, that must be on loopback. Throws
/// TokenNeeded or std::runtime_error.
[[nodiscard]] asio::ip::tcp::acceptor listenOn(asio::io_context& io, const std::string& host, std::uint16_t port,
                                               bool hasToken);

}  // namespace gangway::inline base
