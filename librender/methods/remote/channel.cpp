#include "librender/methods/remote/channel.h"

#include <array>
#include <asio/connect.hpp>
#include <asio/executor_work_guard.hpp>
#include <asio/io_context.hpp>
#include <asio/ip/tcp.hpp>
#include <asio/post.hpp>
#include <asio/signal_set.hpp>
#include <csignal>
#include <future>
#include <thread>

#include "libbase/net/listening.h"

namespace gangway::render::inline methods::remote {
namespace {

using asio::ip::tcp;
using Clock = Channel::Clock;

constexpr std::size_t kMostUnsentBytes = 4 * wire::kMaxMessageBytes;
/// How often a wait that cannot be woken looks for a request to stop.
constexpr std::chrono::milliseconds kGlance{20};

Endpoint endpointOf(const tcp::endpoint& endpoint) { return {endpoint.address().to_string(), endpoint.port()}; }

std::vector<tcp::endpoint> lookUp(const Endpoint& where) {
  asio::io_context io;
  std::error_code error;
  const auto found =
      tcp::resolver(io).resolve(where.host, std::to_string(where.port), tcp::resolver::numeric_service, error);
  if (error) throw ChannelError(error.message());
  return {found.begin(), found.end()};
}

/// The system's resolver cannot be cancelled, so it runs on a thread that nobody waits for.
std::vector<tcp::endpoint> lookUp(const Endpoint& where, Clock::time_point deadline, const std::stop_token& stop) {
  std::packaged_task task([where] { return lookUp(where); });
  auto found = task.get_future();
  std::thread(std::move(task)).detach();
  while (found.wait_for(kGlance) != std::future_status::ready) {
    if (stop.stop_requested() || Clock::now() > deadline) throw ChannelError("its name could not be looked up in time");
  }
  return found.get();
}

class TcpChannel : public Channel {
 public:
  tcp::socket& socket() { return socket_; }

  void connectTo(const Endpoint& server, Clock::time_point deadline, const std::stop_token& stop) {
    // If this throws, the handler is destroyed without being run.
    std::optional<std::error_code> outcome;
    asio::async_connect(socket_, lookUp(server, deadline, stop),
                        [&outcome](const std::error_code& error, const tcp::endpoint&) { outcome = error; });
    while (!outcome) {
      if (stop.stop_requested() || Clock::now() > deadline) throw ChannelError("it does not answer");
      io_.run_one_for(kGlance);
    }
    if (*outcome) throw ChannelError(outcome->message());
    start();
  }

  void start() {
    // A peer that has gone already is noticed by the first read.
    std::error_code ignored;
    socket_.set_option(tcp::no_delay(true), ignored);
    peer_ = endpointOf(socket_.remote_endpoint(ignored));
    lastHeard_ = Clock::now();
    queue(std::as_bytes(std::span(wire::kMagic)));
  }

  std::size_t send(const wire::Message& message) override {
    Bytes bytes = wire::encode(message);
    const std::size_t sizeBytes = bytes.size();
    asio::post(io_, [this, bytes = std::move(bytes)] { queue(bytes); });
    return sizeBytes;
  }

  void wake() override {
    asio::post(io_, [this] { woken_ = true; });
  }

  std::optional<wire::Message> receive(Clock::time_point deadline) override {
    while (true) {
      io_.poll();
      if (std::optional<wire::Message> message = reader_.next()) return message;
      if (!failure_.empty()) throw ChannelError(failure_);
      if (std::exchange(woken_, false) || Clock::now() >= deadline) return {};
      read();
      io_.run_one_until(deadline);
    }
  }

  void close(Clock::duration linger) override {
    const Clock::time_point deadline = Clock::now() + linger;
    io_.poll();
    while (!writing_.empty() && failure_.empty() && Clock::now() < deadline) io_.run_one_until(deadline);
    // Closing with bytes unread would reset the connection, and the peer could lose the last message.
    std::error_code ignored;
    socket_.shutdown(tcp::socket::shutdown_send, ignored);
    while (failure_.empty() && Clock::now() < deadline) {
      reader_ = {};
      read();
      io_.run_one_until(deadline);
    }
    socket_.close(ignored);
  }

  [[nodiscard]] std::size_t lastMessageBytes() const override { return reader_.lastBytes(); }
  [[nodiscard]] Clock::time_point lastHeard() const override { return lastHeard_; }
  [[nodiscard]] Endpoint peer() const override { return peer_; }

 private:
  void fail(const std::error_code& error) {
    const bool closed =
        error == asio::error::eof || error == asio::error::connection_reset || error == asio::error::broken_pipe;
    failure_ = closed ? "the connection was closed" : error.message();
  }

  /// It reads only when no whole message is left, so a peer that sends too fast is held back by TCP.
  void read() {
    if (std::exchange(reading_, true)) return;
    socket_.async_read_some(asio::buffer(incoming_), [this](const std::error_code& error, std::size_t sizeBytes) {
      reading_ = false;
      if (error) return fail(error);
      reader_.add(std::span(incoming_).first(sizeBytes));
      lastHeard_ = Clock::now();
    });
  }

  void queue(std::span<const std::byte> bytes) {
    if (unsent_.size() > kMostUnsentBytes) {
      failure_ = "it does not read what it is sent";
      return;
    }
    unsent_.insert(unsent_.end(), bytes.begin(), bytes.end());
    if (writing_.empty()) write();
  }

  void write() {
    if (written_ == writing_.size()) {
      writing_ = std::exchange(unsent_, {});
      written_ = 0;
    }
    if (writing_.empty()) return;
    socket_.async_write_some(asio::buffer(writing_) + written_,
                             [this](const std::error_code& error, std::size_t sizeBytes) {
                               // The next read fails too, once it has brought the peer's last message.
                               if (error) return;
                               written_ += sizeBytes;
                               write();
                             });
  }

  asio::io_context io_;
  asio::executor_work_guard<asio::io_context::executor_type> work_{io_.get_executor()};
  tcp::socket socket_{io_};
  Endpoint peer_;
  std::string failure_;
  bool woken_ = false;

  std::array<std::byte, std::size_t{1} << 16> incoming_{};
  bool reading_ = false;
  wire::MessageReader reader_;
  Clock::time_point lastHeard_;

  Bytes writing_;
  std::size_t written_ = 0;
  Bytes unsent_;
};

class TcpListener : public Listener {
 public:
  TcpListener(const Endpoint& where, bool hasToken) : acceptor_(listenOn(io_, where.host, where.port, hasToken)) {
    acceptor_.non_blocking(true);
    signals_.async_wait([this](const std::error_code&, int) {
      interrupted_ = true;
      // A second signal ends the process at once.
      signals_.clear();
    });
  }

  [[nodiscard]] Endpoint endpoint() const override { return endpointOf(acceptor_.local_endpoint()); }

  std::unique_ptr<Channel> accept(Clock::duration limit) override {
    if (!std::exchange(waiting_, true))
      acceptor_.async_wait(tcp::acceptor::wait_read, [this](const std::error_code&) { waiting_ = false; });
    io_.run_one_for(limit);
    if (waiting_) return nullptr;
    try {
      auto channel = std::make_unique<TcpChannel>();
      std::error_code error;
      acceptor_.accept(channel->socket(), error);
      if (error == asio::error::would_block || error == asio::error::connection_aborted) return nullptr;
      if (error) throw ChannelError(error.message());
      channel->start();
      return channel;
    } catch (const std::system_error& error) {
      throw ChannelError(error.code().message());
    }
  }

  [[nodiscard]] bool interrupted() const override { return interrupted_; }

 private:
  asio::io_context io_;
  tcp::acceptor acceptor_;
  asio::signal_set signals_{io_, SIGINT, SIGTERM};
  bool waiting_ = false;
  bool interrupted_ = false;
};

}  // namespace

std::unique_ptr<Channel> Channel::connect(const Endpoint& server, Clock::duration limit, const std::stop_token& stop) {
  auto channel = std::make_unique<TcpChannel>();
  channel->connectTo(server, Clock::now() + limit, stop);
  return channel;
}

std::unique_ptr<Listener> Listener::open(const Endpoint& where, bool hasToken) {
  return std::make_unique<TcpListener>(where, hasToken);
}

}  // namespace gangway::render::inline methods::remote
