#include "libshare/share.h"

#include <fmt/core.h>

#include "libbase/net/listening.h"
#include "libbase/net/token.h"
#include "libbase/text/ascii.h"
#include "libshare/gate.h"
#include "libshare/http/server.h"
#include "libshare/this_machine.h"

namespace gangway::sharing {
namespace {

using packing::Site;

http::Response fileAt(const std::string& path, const http::Request& request, LiveSite& site) {
  const bool isPage = path.empty() || path == Site::kPage;
  std::optional<std::string> bytes = isPage ? site.page() : site.read(path);
  if (!bytes) return http::refusal(http::Status::kNotFound, "The model has no such file. Load the page again.");
  http::Response response{.mediaType = std::string(Site::mediaTypeOf(isPage ? Site::kPage : path)),
                          .body = std::move(*bytes),
                          .immutable = !isPage};
  // The chunks and the program are compressed already.
  if (request.acceptsGzip && !path.ends_with(".bin")) http::compress(response);
  return response;
}

http::Response respond(const http::Request& request, const Gate& gate, LiveSite& site) {
  try {
    std::variant<std::string, http::Response> admitted = gate.admit(request);
    if (const auto* path = std::get_if<std::string>(&admitted)) return fileAt(*path, request, site);
    return std::get<http::Response>(std::move(admitted));
  } catch (const std::exception&) {
    // The cause names the server's own files.
    return http::refusal(http::Status::kFailed,
                         "This part of the model cannot be read. The server's messages say why.");
  }
}

}  // namespace

void share(LiveSite& site, const ShareOptions& options) {
  const bool hasToken = !options.token.empty();
  if (!hasToken && !options.urls.empty()) throw TokenNeeded(options.urls.front());
  const std::unique_ptr<http::Server> server = http::Server::open(options.host, options.port, hasToken);

  // Without a token only the name keeps other sites out, and anyone on the network can claim this machine's.
  const ThisMachine machine = hasToken ? findThisMachine() : ThisMachine();
  std::vector<std::string> names = machine.names;
  names.push_back(lowerCase(options.host));
  for (const std::string& url : options.urls) names.push_back(hostOfUrl(url).value());
  const Gate gate(options.token, std::move(names));

  const std::string& host = server->isOnEveryAddress() ? machine.likeliest : options.host;
  const std::string root = options.urls.empty() ? "http://" + addressText(host, server->port()) : options.urls.front();
  options.listening(fmt::format("{}{}{}", root, root.ends_with('/') ? "" : "/", gate.folder()));
  server->run([&](const http::Request& request) { return respond(request, gate, site); }, options.patience);
}

}  // namespace gangway::sharing
