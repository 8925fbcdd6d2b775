#include "libbase/net/listening.h"

#include <fmt/core.h>

#include "libbase/net/token.h"

namespace gangway::inline base {

std::string addressText(const std::string& host, std::uint16_t port) {
  return fmt::format("{}:{}", host.find(':') == std::string::npos ? host : "[" + host + "]", port);
}

asio::ip::tcp::acceptor listenOn(asio::io_context& io, const std::string& host, std::uint16_t port, bool hasToken) {
  using asio::ip::tcp;
  std::error_code cause;
  for (const auto& found :
       tcp::resolver(io).resolve(host, std::to_string(port), tcp::resolver::numeric_service, cause)) {
    if (!hasToken && !found.endpoint().address().is_loopback()) throw TokenNeeded(addressText(host, port));
    try {
      return {io, found.endpoint()};
    } catch (const std::system_error& error) {
      cause = error.code();
      // Another address of the same name would leave viewers to find either this server or the one that has the port.
      if (cause == asio::error::address_in_use) break;
    }
  }
  throw std::runtime_error(
      fmt::format("cannot listen on {}: {}; give another --listen", addressText(host, port), cause.message()));
}

}  // namespace gangway::inline base
