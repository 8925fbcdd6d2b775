#include "libshare/http/server.h"

#include <algorithm>
#include <array>
#include <asio/post.hpp>
#include <asio/read_until.hpp>
#include <asio/signal_set.hpp>
#include <asio/steady_timer.hpp>
#include <csignal>
#include <map>

#include "libbase/executor.h"
#include "libbase/net/listening.h"

namespace gangway::sharing::http {
namespace {

using asio::ip::tcp;
using Clock = std::chrono::steady_clock;

/// They mostly wait for the disk, which may be another machine's.
constexpr unsigned kWorkers = 8;
/// The pause after a connection could not be taken, as when there are no descriptors left.
constexpr std::chrono::milliseconds kAcceptPause{50};

/// What all connections use.
struct Service {
  asio::io_context& io;
  TaskQueue& workers;
  const Server::Handler& handler;
  std::chrono::milliseconds patience;
};

/// One client's requests, answered one at a time. Only the thread of the io_context touches it.
class Connection : public std::enable_shared_from_this<Connection> {
 public:
  Connection(tcp::socket socket, const Service& service)
      : service_(service), socket_(std::move(socket)), timer_(service.io) {
    // A client that has gone already is noticed by the first read.
    std::error_code ignored;
    socket_.set_option(tcp::no_delay(true), ignored);
    peer_ = socket_.remote_endpoint(ignored).address();
  }

  [[nodiscard]] bool closed() const { return !socket_.is_open(); }
  [[nodiscard]] const asio::ip::address& peer() const { return peer_; }
  [[nodiscard]] Clock::time_point stillSince() const { return stillSince_; }

  void close() {
    std::error_code ignored;
    socket_.close(ignored);
    timer_.cancel();
    dropResponse();
  }

  /// Beast's own limit lets a head pass that comes a line at a time, so it is given only whole ones.
  void awaitRequest() {
    startWait();
    asio::async_read_until(socket_, asio::dynamic_buffer(received_, Server::kMostHeadBytes), "\r\n\r\n",
                           [self = shared_from_this()](const std::error_code& error, std::size_t headBytes) {
                             if (!error) return self->answer(headBytes);
                             if (error != asio::error::not_found) return self->close();
                             self->send(refusal(Status::kHeadTooLarge, "The request's headers are too long."), {});
                           });
  }

 private:
  /// An assignment would keep the body's memory.
  void dropResponse() { std::exchange(response_, {}); }

  void startWait() {
    stillSince_ = Clock::now();
    timer_.expires_after(service_.patience);
    timer_.async_wait([weak = weak_from_this()](const std::error_code& error) {
      // It may have fired just as it was set again.
      const std::shared_ptr<Connection> self = weak.lock();
      if (!error && self && self->timer_.expiry() <= Clock::now()) self->close();
    });
  }

  void answer(std::size_t headBytes) {
    std::variant<Request, Response> read = readRequest(std::string_view(received_).substr(0, headBytes));
    received_.erase(0, headBytes);
    if (auto* refused = std::get_if<Response>(&read)) return send(std::move(*refused), {});
    // The wait is now the server's.
    stillSince_ = Clock::now();
    timer_.expires_at(Clock::time_point::max());
    service_.workers.run([&service = service_, weak = weak_from_this(), request = std::get<Request>(std::move(read))] {
      if (weak.expired()) return;
      asio::post(service.io, [weak, request, response = service.handler(request)]() mutable {
        if (const std::shared_ptr<Connection> self = weak.lock()) self->send(std::move(response), request);
      });
    });
  }

  void send(Response response, const Request& request) {
    keepAlive_ = request.keepAlive;
    head_ = headOf(response, keepAlive_);
    response_ = request.headOnly ? Response{} : std::move(response);
    sendFrom(0);
  }

  void sendFrom(std::size_t sentBytes) {
    if (closed()) return;
    if (sentBytes == head_.size() + response_.body.size()) {
      dropResponse();
      return keepAlive_ ? awaitRequest() : finish();
    }
    startWait();
    const std::size_t ofHead = std::min(sentBytes, head_.size());
    const std::array<asio::const_buffer, 2> rest{asio::buffer(head_) + ofHead,
                                                 asio::buffer(response_.body) + (sentBytes - ofHead)};
    socket_.async_write_some(rest,
                             [self = shared_from_this(), sentBytes](const std::error_code& error, std::size_t bytes) {
                               error ? self->close() : self->sendFrom(sentBytes + bytes);
                             });
  }

  /// Closing with bytes unread would reset the connection, and the client could lose the response.
  void finish() {
    std::error_code ignored;
    socket_.shutdown(tcp::socket::shutdown_send, ignored);
    startWait();
    received_.resize(Server::kMostHeadBytes);
    drain();
  }

  void drain() {
    socket_.async_read_some(asio::buffer(received_),
                            [self = shared_from_this()](const std::error_code& error, std::size_t /*bytes*/) {
                              error ? self->close() : self->drain();
                            });
  }

  const Service& service_;
  tcp::socket socket_;
  asio::steady_timer timer_;
  asio::ip::address peer_;
  Clock::time_point stillSince_;
  std::string received_;
  std::string head_;
  Response response_;
  bool keepAlive_ = false;
};

class TcpServer : public Server {
 public:
  TcpServer(const std::string& host, std::uint16_t port, bool hasToken)
      : acceptor_(listenOn(io_, host, port, hasToken)) {}

  [[nodiscard]] bool isOnEveryAddress() const override { return acceptor_.local_endpoint().address().is_unspecified(); }
  [[nodiscard]] std::uint16_t port() const override { return acceptor_.local_endpoint().port(); }

  void run(const Handler& handler, std::chrono::milliseconds patience) override {
    std::unique_ptr<TaskQueue> workers = threadExecutor().makeQueue(kWorkers, Pace::kPrompt);
    const Service service{io_, *workers, handler, patience};
    signals_.async_wait([this](const std::error_code&, int) {
      // A second signal ends the process at once.
      signals_.clear();
      io_.stop();
    });
    accept(service);
    io_.run();
    // Those at work still use `service`.
    workers.reset();
  }

 private:
  void accept(const Service& service) {
    acceptor_.async_accept([this, &service](const std::error_code& error, tcp::socket socket) {
      std::erase_if(connections_, [](const auto& connection) { return connection->closed(); });
      if (error == asio::error::no_descriptors || connections_.size() >= kMostConnections) makeRoom();
      if (error) {
        pause_.expires_after(kAcceptPause);
        return pause_.async_wait([this, &service](const std::error_code&) { accept(service); });
      }
      connections_.push_back(std::make_shared<Connection>(std::move(socket), service));
      connections_.back()->awaitRequest();
      accept(service);
    });
  }

  void makeRoom() {
    std::map<asio::ip::address, int> held;
    for (const auto& connection : connections_) ++held[connection->peer()];
    const auto first = std::ranges::min_element(connections_, {}, [&](const auto& connection) {
      return std::pair(-held[connection->peer()], connection->stillSince());
    });
    if (first != connections_.end()) (*first)->close();
  }

  asio::io_context io_;
  tcp::acceptor acceptor_;
  asio::signal_set signals_{io_, SIGINT, SIGTERM};
  asio::steady_timer pause_{io_};
  std::vector<std::shared_ptr<Connection>> connections_;
};

}  // namespace

std::unique_ptr<Server> Server::open(const std::string& host, std::uint16_t port, bool hasToken) {
  return std::make_unique<TcpServer>(host, port, hasToken);
}

}  // namespace gangway::sharing::http
