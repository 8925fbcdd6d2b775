#include "librender/methods/remote/servers.h"

#include <fmt/format.h>
#include <stdexcept>
#include <utility>
#include "librender/methods/common/reference_pipes.h"

namespace gangway::render::inline methods::remote {
namespace {

constexpr std::chrono::seconds kFirstMeeting{2};

}  // namespace

Servers::Servers(RemoteOptions options, std::size_t count) : options_(std::move(options)), servers_(count) {
  for (std::size_t i = 0; i < count; ++i) servers_[i].name = options_.servers[i].text();
}

void Servers::connect(wire::Hello hello) {
  hello.token = options_.token;
  if (hello.method != wire::Method::kAny) method_ = hello.method;
  for (std::size_t i = 0; i < servers_.size(); ++i)
    links_.emplace_back(options_.servers[i], hello, eventsOf(servers_[i]));
}

void Servers::disconnect() {
  {
    const std::scoped_lock lock(mutex_);
    quiet_ = true;
  }
  links_.clear();
}

void Servers::meet() {
  std::unique_lock lock(mutex_);
  quiet_ = true;
  changed_.wait_for(lock, kFirstMeeting, [this] { return all(&Server::tried); });
  for (const Server& server : servers_) {
    if (server.refusedForGood) throw std::runtime_error(fmt::format("{}: {}", server.name, server.cause));
  }
  quiet_ = false;
  tellStatus();
}

wire::Method Servers::method() const {
  const std::scoped_lock lock(mutex_);
  return method_;
}

RemoteStatus Servers::status() const {
  const std::scoped_lock lock(mutex_);
  return currentStatus();
}

NetworkUse Servers::networkUse() const {
  const std::scoped_lock lock(mutex_);
  return use_;
}

RemoteStatus Servers::currentStatus() const {
  for (const Server& server : servers_) {
    if (!server.connected())
      return {RemoteState::kReconnecting,
              fmt::format("culling locally; reconnecting to {}: {}", server.name, server.cause)};
  }
  std::string names;
  for (const Server& server : servers_) {
    if (server.lagging) return {RemoteState::kLagging, fmt::format("culling locally; {} lags", server.name)};
    names += (names.empty() ? "" : " and ") + server.name;
  }
  return {RemoteState::kConnected, "culling on " + names};
}

/// A start that goes well is not worth a message.
void Servers::tellStatus() {
  RemoteStatus now = currentStatus();
  if (quiet_ || now.text == told_ || (told_.empty() && now.state == RemoteState::kConnected)) return;
  options_.tell(now.text);
  told_ = std::move(now.text);
}

void Servers::noteChange() {
  carryOn();
  if (all(&Server::tried)) tellStatus();
  changed_.notify_all();
}

Link::Events Servers::eventsOf(Server& server) {
  const auto locked = [this](auto handle) {
    return [this, handle](auto&&... arguments) {
      const std::scoped_lock lock(mutex_);
      handle(arguments...);
      noteChange();
    };
  };
  return {.welcomed = locked([this, &server](Channel& channel, const wire::Welcome& welcome) {
            server.conversation.emplace(channel);
            server.tried = true;
            server.refusedForGood = server.lagging = false;
            method_ = welcome.method;
          }),
          .heard = locked([this, &server](const wire::Message& message, std::size_t sizeBytes) {
            hear(server, message, sizeBytes);
          }),
          .lost = locked([this, &server](const std::string& cause, bool lasting) {
            server.conversation.reset();
            server.cause = cause;
            server.refusedForGood = lasting;
            server.tried = true;
            lose(server);
          }),
          .moved = [this](std::size_t sizeBytes) {
            const std::scoped_lock lock(mutex_);
            use_.bytes += sizeBytes;
          }};
}

}  // namespace gangway::render::inline methods::remote
