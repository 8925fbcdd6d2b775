#include "libshare/this_machine.h"

#include <arpa/inet.h>
#include <ifaddrs.h>
#include <net/if.h>
#include <netdb.h>
#include <resolv.h>
#include <unistd.h>

#include <array>
#include <climits>
#include <memory>
#include <optional>

#include "libbase/text/ascii.h"

namespace gangway::sharing {
namespace {

/// Nothing unless it is an IPv4 address off loopback.
std::optional<std::string> outwardText(const sockaddr* address) {
  if (address == nullptr || address->sa_family != AF_INET) return {};
  std::array<char, INET_ADDRSTRLEN> text{};
  ::inet_ntop(AF_INET, &reinterpret_cast<const sockaddr_in*>(address)->sin_addr, text.data(), text.size());
  if (std::string_view(text.data()).starts_with("127.")) return {};
  return text.data();
}

std::optional<std::string> firstOutwardAddress() {
  ifaddrs* first = nullptr;
  if (::getifaddrs(&first) != 0) return {};
  const std::unique_ptr<ifaddrs, void (*)(ifaddrs*)> owner(first, ::freeifaddrs);
  for (const ifaddrs* each = first; each != nullptr; each = each->ifa_next) {
    if ((each->ifa_flags & IFF_RUNNING) == 0) continue;
    if (std::optional<std::string> text = outwardText(each->ifa_addr)) return text;
  }
  return {};
}

std::vector<std::string> searchedDomains() {
  struct __res_state resolver {};
  if (::res_ninit(&resolver) != 0) return {};
  std::vector<std::string> domains;
  for (char** domain = resolver.dnsrch; *domain != nullptr; ++domain) domains.push_back(lowerCase(*domain));
  ::res_nclose(&resolver);
  return domains;
}

}  // namespace

ThisMachine findThisMachine() {
  std::array<char, HOST_NAME_MAX + 1> given{};
  ::gethostname(given.data(), HOST_NAME_MAX);
  const std::string name = lowerCase(given.data());
  const std::string alone = name.substr(0, name.find('.'));
  ThisMachine machine{{name, alone, alone + ".local"}, firstOutwardAddress().value_or("localhost")};
  for (const std::string& domain : searchedDomains()) machine.names.push_back((alone + ".").append(domain));

  const addrinfo hints{.ai_flags = AI_CANONNAME, .ai_family = AF_INET};
  addrinfo* found = nullptr;
  if (::getaddrinfo(name.c_str(), nullptr, &hints, &found) != 0) return machine;
  const std::unique_ptr<addrinfo, void (*)(addrinfo*)> owner(found, ::freeaddrinfo);
  const std::string& full = machine.names.emplace_back(lowerCase(found->ai_canonname));
  if (full.find('.') != std::string::npos && outwardText(found->ai_addr)) machine.likeliest = full;
  return machine;
}

}  // namespace gangway::sharing
