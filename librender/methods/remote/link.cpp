#include "librender/methods/remote/link.h"

#include <fmt/core.h>

#include <condition_variable>
#include <utility>

namespace gangway::render::inline methods::remote {
namespace {

using Clock = Channel::Clock;

constexpr std::chrono::milliseconds kPingEvery{500};
constexpr std::chrono::milliseconds kFirstPause{100};
constexpr std::chrono::milliseconds kLongestPause{2000};

struct LastingRefusal : std::runtime_error {
  using std::runtime_error::runtime_error;
};

void sleepFor(Clock::duration pause, const std::stop_token& stop) {
  std::mutex mutex;
  std::unique_lock lock(mutex);
  std::condition_variable_any().wait_for(lock, stop, pause, [] { return false; });
}

}  // namespace

Link::Link(Endpoint server, wire::Hello hello, Events events)
    : server_(std::move(server)),
      hello_(std::move(hello)),
      events_(std::move(events)),
      thread_([this](const std::stop_token& stop) { run(stop); }) {}

void Link::run(const std::stop_token& stop) {
  for (auto pause = kFirstPause; !stop.stop_requested(); pause = std::min(2 * pause, kLongestPause)) {
    const Clock::time_point start = Clock::now();
    std::unique_ptr<Channel> channel;
    std::string cause;
    bool lasting = false;
    try {
      channel = Channel::connect(server_, kSilence, stop);
      converse(*channel, stop);
    } catch (const LastingRefusal& refusal) {
      cause = refusal.what();
      lasting = true;
    } catch (const MalformedData& error) {
      cause = fmt::format("malformed data: {}", error.what());
    } catch (const std::exception& error) {
      cause = error.what();
    }
    events_.lost(cause, lasting);
    channel.reset();
    if (Clock::now() - start > kLongestPause) pause = kFirstPause;
    sleepFor(pause, stop);
  }
}

void Link::welcome(Channel& channel, const wire::Message& message) const {
  const auto* welcome = std::get_if<wire::Welcome>(&message);
  require(welcome != nullptr, "its first message is not a welcome");
  require(
      hello_.method == wire::Method::kAny ? welcome->method <= wire::Method::kCpu : welcome->method == hello_.method,
      "it offers another method");
  if (welcome->geometryHash != hello_.geometryHash)
    throw LastingRefusal("the server holds another store; copy the same one to both");
  events_.welcomed(channel, *welcome);
}

void Link::converse(Channel& channel, const std::stop_token& stop) {
  const std::stop_callback wake(stop, [&channel] { channel.wake(); });
  events_.moved(2 * wire::kMagic.size() + channel.send(hello_));
  bool welcomed = false;
  Clock::time_point lastMessage = Clock::now();
  Clock::time_point nextPing = lastMessage + kPingEvery;
  while (!stop.stop_requested()) {
    const std::optional<wire::Message> message = channel.receive(nextPing);
    if (Clock::now() >= nextPing) {
      if (welcomed) events_.moved(channel.send(wire::Ping{}));
      nextPing = Clock::now() + kPingEvery;
    }
    if (!message) {
      if (Clock::now() - lastMessage < kSilence) continue;
      throw ChannelError(fmt::format("it did not answer for {} s", kSilence.count()));
    }
    lastMessage = Clock::now();
    events_.moved(channel.lastMessageBytes());
    if (const auto* farewell = std::get_if<wire::Farewell>(&*message)) {
      if (farewell->lasting) throw LastingRefusal(farewell->reason);
      throw ChannelError(farewell->reason);
    }
    if (!std::exchange(welcomed, true)) {
      welcome(channel, *message);
    } else if (!std::holds_alternative<wire::Pong>(*message)) {
      events_.heard(*message, channel.lastMessageBytes());
    }
  }
}

}  // namespace gangway::render::inline methods::remote
