#pragma once

#include <chrono>
#include <memory>
#include <stdexcept>
#include <stop_token>

#include "formats/wire/wire.h"
#include "librender/methods/remote/remote_options.h"

namespace gangway::render::inline methods::remote {

/// A connection cannot be made, or is of no more use. The message is the cause alone.
struct ChannelError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// A TCP connection that carries messages. Bytes move while its thread is in `receive` or `close`, and no call waits
/// without a limit. This and Listener keep Asio, which is slow to compile, in one source file.
class Channel {
 public:
  using Clock = std::chrono::steady_clock;

  /// Throws ChannelError.
  [[nodiscard]] static std::unique_ptr<Channel> connect(const Endpoint& server, Clock::duration limit,
                                                        const std::stop_token& stop);
  virtual ~Channel() = default;

  /// Any thread may call these two. `send` never waits, and returns the message's size.
  virtual std::size_t send(const wire::Message& message) = 0;
  /// Makes the current or the next `receive` return.
  virtual void wake() = 0;

  /// Nothing if it is woken, or the deadline passes. Throws ChannelError or MalformedData.
  [[nodiscard]] virtual std::optional<wire::Message> receive(Clock::time_point deadline) = 0;
  /// Gives the peer at most `linger` to take what has been sent.
  virtual void close(Clock::duration linger) = 0;

  /// The size of the last message received, and when the last byte came.
  [[nodiscard]] virtual std::size_t lastMessageBytes() const = 0;
  [[nodiscard]] virtual Clock::time_point lastHeard() const = 0;
  [[nodiscard]] virtual Endpoint peer() const = 0;
};

/// A listening socket. While it lives, it also takes SIGINT and SIGTERM.
class Listener {
 public:
  /// Port 0 takes any that is free. Throws as `listenOn` does.
  [[nodiscard]] static std::unique_ptr<Listener> open(const Endpoint& where, bool hasToken);
  virtual ~Listener() = default;

  [[nodiscard]] virtual Endpoint endpoint() const = 0;
  /// Null if nobody comes in time, or it is interrupted. Throws ChannelError, after which it may be called again.
  [[nodiscard]] virtual std::unique_ptr<Channel> accept(Channel::Clock::duration limit) = 0;
  /// One of the signals has come.
  [[nodiscard]] virtual bool interrupted() const = 0;
};

}  // namespace gangway::render::inline methods::remote
