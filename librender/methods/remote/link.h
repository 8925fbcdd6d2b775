#pragma once

#include <thread>

#include "librender/methods/remote/channel.h"

namespace gangway::render::inline methods::remote {

/// Keeps a viewer connected to one server, on a thread of its own: it connects, greets, pings, and starts again after
/// any failure.
class Link {
 public:
  /// Called on the link's thread.
  struct Events {
    /// The channel may be sent to until the next `lost`.
    std::function<void(Channel&, const wire::Welcome&)> welcomed;
    /// A message that is not the link's own business, and its size. It may throw MalformedData.
    std::function<void(const wire::Message&, std::size_t sizeBytes)> heard;
    /// A connection has ended, or could not be made. `lasting` is as in wire::Farewell.
    std::function<void(const std::string& cause, bool lasting)> lost;
    /// For each message that the link sends, and each that comes.
    std::function<void(std::size_t sizeBytes)> moved;
  };

  /// How long a server may take to accept, to answer the greeting, and then stay silent.
  static constexpr std::chrono::seconds kSilence{5};

  Link(Endpoint server, wire::Hello hello, Events events);

 private:
  void run(const std::stop_token& stop);
  void converse(Channel& channel, const std::stop_token& stop);
  void welcome(Channel& channel, const wire::Message& message) const;

  Endpoint server_;
  wire::Hello hello_;
  Events events_;
  std::jthread thread_;
};

}  // namespace gangway::render::inline methods::remote
