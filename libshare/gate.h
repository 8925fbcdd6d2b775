#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "libshare/http/message.h"

namespace gangway::sharing {

/// The host of `http://HOST[:PORT][/PATH]` or the same with https, in lower case. Nothing if it is neither.
[[nodiscard]] std::optional<std::string> hostOfUrl(std::string_view url);

/// Decides who is let in.
///
/// With a token, the site lies in a folder whose name is a key made from it. Every relative address of the page and its
/// workers then carries the key, and a copy of the address bar is a link that works. A cookie would also be sent to the
/// machine's other ports. The token itself, which may be `serve`'s too, is never sent or printed.
class Gate {
 public:
  /// `names` are the hosts, in lower case, that a request may name besides `localhost`. It may also name an address,
  /// since no other site can be rebound to be one; but without a token, only one on loopback.
  Gate(std::string_view token, std::vector<std::string> names);

  /// What follows the server's own address in the link: nothing, or the key and a slash.
  [[nodiscard]] std::string folder() const { return key_.empty() ? "" : key_ + "/"; }

  /// The path within the site that is asked for, or the response that is all this request gets.
  [[nodiscard]] std::variant<std::string, http::Response> admit(const http::Request& request) const;

 private:
  [[nodiscard]] bool isOurs(std::string_view hostHeader) const;

  std::string key_;
  std::vector<std::string> names_;
};

}  // namespace gangway::sharing
