#include "librender/serve/server.h"

#include <fmt/core.h>

#include <algorithm>
#include <atomic>
#include <list>
#include <semaphore>
#include <thread>

#include "formats/store/store.h"
#include "libbase/net/token.h"
#include "libquery/looks/part_layout.h"
#include "librender/gl/context.h"
#include "librender/methods/remote/served_modes.h"
#include "librender/serve/session.h"

namespace gangway::render::serving {
namespace {

/// When more peers than this have yet to be welcomed, the oldest is dropped, so silent ones cannot keep a viewer out.
constexpr std::ptrdiff_t kMostStrangers = 32;
constexpr std::chrono::milliseconds kTidyEvery{250};
static_assert(kLongestTokenBytes <= wire::kMaxTokenBytes);

struct Refusal : std::runtime_error {
  Refusal(const std::string& reason, bool isLasting) : std::runtime_error(reason), lasting(isLasting) {}
  bool lasting;
};

class Server {
 public:
  Server(const Store& store, const ServerOptions& options)
      : options_(options),
        listener_(remote::Listener::open(options.listen, !options.token.empty())),
        geometryHash_(store.geometryHash()),
        shading_(store.manifest()),
        layouts_(store),
        holdings_{{store, shading_, threadExecutor()}, layouts_, options.memoryBytes, options.tell} {}

  ~Server() {
    for (Peer& peer : peers_) peer.thread.request_stop();
  }

  void run() {
    options_.listening(listener_->endpoint());
    while (!listener_->interrupted()) {
      peers_.remove_if([](const Peer& peer) { return peer.gone.load(); });
      try {
        if (std::unique_ptr<remote::Channel> channel = listener_->accept(kTidyEvery)) admit(std::move(channel));
      } catch (const std::runtime_error& error) {
        options_.tell(fmt::format("cannot take a connection: {}", error.what()));
        std::this_thread::sleep_for(kTidyEvery);
      }
    }
  }

 private:
  struct Peer {
    std::unique_ptr<remote::Channel> channel;
    std::atomic<bool> welcomed = false;
    std::atomic<bool> gone = false;
    std::jthread thread;
  };

  void admit(std::unique_ptr<remote::Channel> channel) {
    const auto isStranger = [](const Peer& peer) { return !peer.welcomed && !peer.gone; };
    if (std::ranges::count_if(peers_, isStranger) >= kMostStrangers) {
      if (const auto oldest = std::ranges::find_if(peers_, isStranger); oldest != peers_.end()) peers_.erase(oldest);
    }
    std::list<Peer> added(1);
    Peer& peer = added.front();
    peer.channel = std::move(channel);
    peer.thread = std::jthread([this, &peer](const std::stop_token& stop) {
      attend(peer, stop);
      peer.gone = true;
    });
    peers_.splice(peers_.end(), added);
  }

  /// The token comes first, so that a stranger learns nothing of the store.
  [[nodiscard]] SessionTerms greet(remote::Channel& channel, const std::stop_token& stop) const {
    const auto limit = std::chrono::duration_cast<remote::Channel::Clock::duration>(options_.silence);
    const std::optional<wire::Message> message = channel.receive(remote::Channel::Clock::now() + limit);
    if (stop.stop_requested()) throw Refusal("it had not greeted when the server had to let it go", false);
    if (!message) throw Refusal(fmt::format("it did not greet within {} s", options_.silence.count()), false);
    const auto* hello = std::get_if<wire::Hello>(&*message);
    require(hello != nullptr, "its first message is not a greeting");
    if (hello->version != wire::kVersion) {
      throw Refusal(
          fmt::format(
              "the viewer speaks version {} of the protocol and the server {}; run one release of gangway on both",
              hello->version, wire::kVersion),
          true);
    }
    if (!options_.token.empty() && !sameToken(options_.token, hello->token)) {
      throw Refusal(fmt::format("the token is {}; give the server's with --token-file or {}",
                                hello->token.empty() ? "missing" : "wrong", kTokenVariable),
                    true);
    }
    if (hello->geometryHash != geometryHash_)
      throw Refusal("the server holds another store; copy the same one to both", true);
    return {hello->method == wire::Method::kAny ? ownMethod_ : hello->method, hello->faintPixels, options_.silence};
  }

  void attend(Peer& peer, const std::stop_token& stop) {
    remote::Channel& channel = *peer.channel;
    const std::stop_callback wake(stop, [&channel] { channel.wake(); });
    const std::string name = channel.peer().text();
    wire::Farewell farewell{false, "the server has been stopped"};
    try {
      const SessionTerms terms = greet(channel, stop);
      if (!seats_.try_acquire())
        throw Refusal(fmt::format("the server has all its {} viewers; raise its --viewers", options_.mostViewers),
                      false);
      peer.welcomed = true;
      channel.send(wire::Welcome{geometryHash_, terms.method});
      options_.tell(
          fmt::format("{} joined, for {}", name,
                      terms.method == wire::Method::kReference ? "references" : remote::modeOf(terms.method)));
      runSession(channel, holdings_, *context_, terms, stop);
    } catch (const Refusal& refusal) {
      farewell = {refusal.lasting, refusal.what()};
    } catch (const MalformedData& error) {
      farewell.reason = fmt::format("malformed data: {}", error.what());
    } catch (const std::exception& error) {
      farewell.reason = error.what();
    }
    if (peer.welcomed) seats_.release();
    options_.tell(fmt::format("{} {}: {}", name, peer.welcomed ? "left" : "was refused", farewell.reason));
    channel.send(farewell);
    // Whoever asked it to stop is waiting for it.
    channel.close(stop.stop_requested() ? std::chrono::milliseconds(0) : std::chrono::milliseconds(500));
  }

  const ServerOptions& options_;
  std::unique_ptr<remote::Listener> listener_;
  std::unique_ptr<gl::GlContext> context_ = gl::createHeadlessContext();
  wire::Method ownMethod_ = gl::isSoftwareDevice() ? wire::Method::kCpu : wire::Method::kHzb;
  std::uint64_t geometryHash_;
  Shading shading_;
  query::PartLayouts layouts_;
  Holdings holdings_;
  std::counting_semaphore<> seats_{options_.mostViewers};
  std::list<Peer> peers_;
};

}  // namespace

void serve(const Store& store, const ServerOptions& options) { Server(store, options).run(); }

}  // namespace gangway::render::serving
