#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

namespace gangway::sharing::http {

/// A GET or a HEAD, with no body.
struct Request {
  /// As it was sent, without its query.
  std::string path;
  /// The Host header, of which there was exactly one.
  std::string host;
  bool headOnly = false;
  bool keepAlive = false;
  bool acceptsGzip = false;
};

enum class Status {
  kOk = 200,
  kFound = 302,
  kBadRequest = 400,
  kForbidden = 403,
  kNotFound = 404,
  kMethodNotAllowed = 405,
  kTooLarge = 413,
  kHeadTooLarge = 431,
  kFailed = 500,
};

struct Response {
  Status status = Status::kOk;
  std::string mediaType;
  std::string body;
  /// Whether its path will never lead to other bytes. If not, it is never cached.
  bool immutable = false;
  std::vector<std::pair<std::string, std::string>> headers;
};

/// One that tells a person `sentence`.
[[nodiscard]] Response refusal(Status status, std::string_view sentence);

/// `head` is all of a request up to and with its empty line. After a refusal, the connection must be closed.
[[nodiscard]] std::variant<Request, Response> readRequest(std::string_view head);

/// What is sent before the body. It bars other sites from framing or embedding the response, and from learning its
/// address.
[[nodiscard]] std::string headOf(const Response& response, bool keepAlive);

/// Replaces the body by its gzip, and says so in the headers.
void compress(Response& response);

}  // namespace gangway::sharing::http
