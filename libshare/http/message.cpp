#include "libshare/http/message.h"

#include <fmt/core.h>
#include <zlib.h>

#include <algorithm>
#include <boost/beast/http/empty_body.hpp>
#include <boost/beast/http/parser.hpp>
#include <boost/beast/http/rfc7230.hpp>
#include <cassert>
#include <new>

namespace gangway::sharing::http {
namespace {

namespace beast = boost::beast::http;

constexpr std::string_view kGuards =
    "X-Content-Type-Options: nosniff\r\n"
    "Referrer-Policy: no-referrer\r\n"
    "Content-Security-Policy: frame-ancestors 'self'\r\n"
    "X-Frame-Options: SAMEORIGIN\r\n"
    "Cross-Origin-Resource-Policy: same-origin\r\n";

/// A coding with a weight may be one that is refused, and no browser gives gzip one.
bool listsGzip(boost::beast::string_view codings) {
  for (const auto& [name, parameters] : beast::ext_list(codings)) {
    if (boost::beast::iequals(name, "gzip")) return parameters.begin() == parameters.end();
  }
  return false;
}

}  // namespace

Response refusal(Status status, std::string_view sentence) {
  return {status, "text/plain; charset=utf-8", fmt::format("{}\n", sentence)};
}

std::variant<Request, Response> readRequest(std::string_view head) {
  beast::request_parser<beast::empty_body> parser;
  parser.header_limit(head.size());
  boost::beast::error_code error;
  parser.put(boost::asio::const_buffer(head.data(), head.size()), error);
  if (error && error != beast::error::body_limit) return refusal(Status::kBadRequest, "This is not an HTTP request.");
  const auto& message = parser.get();
  if (message.method() != beast::verb::get && message.method() != beast::verb::head) {
    Response response = refusal(Status::kMethodNotAllowed, "This server is read-only.");
    response.headers.emplace_back("Allow", "GET, HEAD");
    return response;
  }
  if (error || !parser.is_done() || message.count(beast::field::transfer_encoding) > 0)
    return refusal(Status::kTooLarge, "A request may have no body.");
  if (message.count(beast::field::host) != 1) return refusal(Status::kBadRequest, "A request needs one Host header.");
  const std::string target(message.target());
  return Request{.path = target.substr(0, target.find('?')),
                 .host = std::string(message[beast::field::host]),
                 .headOnly = message.method() == beast::verb::head,
                 .keepAlive = message.version() >= 11 && message.keep_alive(),
                 .acceptsGzip = listsGzip(message[beast::field::accept_encoding])};
}

std::string headOf(const Response& response, bool keepAlive) {
  const auto status = static_cast<unsigned>(response.status);
  std::string head = fmt::format("HTTP/1.1 {} {}\r\nContent-Type: {}\r\nContent-Length: {}\r\nCache-Control: {}\r\n{}",
                                 status, std::string(beast::obsolete_reason(beast::int_to_status(status))),
                                 response.mediaType, response.body.size(),
                                 response.immutable ? "private, max-age=31536000, immutable" : "no-store", kGuards);
  for (const auto& [name, value] : response.headers) head += fmt::format("{}: {}\r\n", name, value);
  return head + (keepAlive ? "\r\n" : "Connection: close\r\n\r\n");
}

void compress(Response& response) {
  // zlib takes 16 more than the window's bits to mean gzip's framing.
  constexpr int kGzipWindow = MAX_WBITS + 16;
  // The levels above this take twice as long, to save a few percent.
  constexpr int kLevel = 4;
  z_stream stream{};
  if (deflateInit2(&stream, kLevel, Z_DEFLATED, kGzipWindow, MAX_MEM_LEVEL, Z_DEFAULT_STRATEGY) != Z_OK)
    throw std::bad_alloc();
  std::string packed(deflateBound(&stream, response.body.size()), '\0');
  stream.next_in = reinterpret_cast<Bytef*>(response.body.data());
  stream.avail_in = response.body.size();
  stream.next_out = reinterpret_cast<Bytef*>(packed.data());
  stream.avail_out = packed.size();
  const int outcome = deflate(&stream, Z_FINISH);
  assert(outcome == Z_STREAM_END);
  packed.resize(stream.total_out);
  deflateEnd(&stream);
  response.body = std::move(packed);
  response.headers.emplace_back("Content-Encoding", "gzip");
  response.headers.emplace_back("Vary", "Accept-Encoding");
}

}  // namespace gangway::sharing::http
