#include "libshare/gate.h"

#include <algorithm>
#include <asio/ip/address.hpp>
#include <boost/uuid/name_generator_sha1.hpp>
#include <boost/uuid/uuid_io.hpp>

#include "libbase/net/token.h"
#include "libbase/text/ascii.h"

namespace gangway::sharing {
namespace {

/// A hash that cannot be undone, and that needs no escaping in an address.
std::string keyOf(std::string_view token) {
  const std::string text = "gangway share " + std::string(token);
  std::string key = to_string(boost::uuids::name_generator_sha1(boost::uuids::ns::url())(text));
  std::erase(key, '-');
  return key;
}

/// The HOST of HOST[:PORT], in lower case and without brackets or a last dot. Any port will do, since a tunnel has its
/// own.
std::optional<std::string> hostOf(std::string_view authority) {
  const std::size_t colon = authority.find_last_not_of("0123456789");
  if (colon != std::string_view::npos && authority[colon] == ':') authority = authority.substr(0, colon);
  const bool bracketed = authority.starts_with('[') && authority.ends_with(']');
  std::string host = lowerCase(bracketed ? authority.substr(1, authority.size() - 2) : authority);
  if (host.ends_with('.')) host.pop_back();
  const char* allowed = bracketed ? "0123456789abcdef:." : "0123456789abcdefghijklmnopqrstuvwxyz.-_";
  if (host.empty() || host.find_first_not_of(allowed) != std::string::npos) return {};
  return host;
}

}  // namespace

std::optional<std::string> hostOfUrl(std::string_view url) {
  if (!url.starts_with("http://") && !url.starts_with("https://")) return {};
  if (std::ranges::any_of(url, [](unsigned char c) { return c <= ' ' || c == '?' || c == '#'; })) return {};
  url.remove_prefix(url.find("//") + 2);
  return hostOf(url.substr(0, url.find('/')));
}

Gate::Gate(std::string_view token, std::vector<std::string> names)
    : key_(token.empty() ? "" : keyOf(token)), names_(std::move(names)) {
  names_.emplace_back("localhost");
}

bool Gate::isOurs(std::string_view hostHeader) const {
  const std::optional<std::string> host = hostOf(hostHeader);
  if (!host) return false;
  std::error_code isName;
  const asio::ip::address address = asio::ip::make_address(*host, isName);
  return isName ? std::ranges::count(names_, *host) > 0 : address.is_loopback() || !key_.empty();
}

std::variant<std::string, http::Response> Gate::admit(const http::Request& request) const {
  using http::Status;
  if (!isOurs(request.host)) {
    return http::refusal(Status::kForbidden,
                         "This server does not go by that name. Use the link that `gangway share` printed, or start it "
                         "with this address as --url.");
  }
  if (!request.path.starts_with('/')) return http::refusal(Status::kBadRequest, "A path must start with a slash.");
  std::string path = request.path.substr(1);
  if (key_.empty()) return path;
  const std::size_t slash = path.find('/');
  if (!sameToken(key_, std::string_view(path).substr(0, slash))) {
    return http::refusal(Status::kForbidden,
                         "The link's key is missing or wrong. Ask for the whole link that `gangway share` printed.");
  }
  if (slash != std::string::npos) return path.substr(slash + 1);
  // The page's relative addresses need the slash. This one is relative too, so it holds behind a proxy.
  http::Response onward = http::refusal(Status::kFound, "The link ends with a slash.");
  onward.headers.emplace_back("Location", folder());
  return onward;
}

}  // namespace gangway::sharing
