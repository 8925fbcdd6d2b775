#pragma once

#include <condition_variable>
#include <deque>
#include <mutex>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include <memory>
#include "librender/methods/remote/conversation.h"
#include "librender/methods/remote/link.h"

namespace gangway::render::inline methods::remote {

/// A viewer's connections to its servers, and what it tells the user of them. What is asked of them is up to a
/// subclass.
class Servers {
 public:
  /// Gives the servers a moment to answer. Throws std::runtime_error if one has refused for good, as for another store.
  void meet();
  /// What they run.
  [[nodiscard]] wire::Method method() const;
  [[nodiscard]] RemoteStatus status() const;
  [[nodiscard]] NetworkUse networkUse() const;

 protected:
  struct Server {
    std::string name;
    /// Empty while there is no connection, for this cause.
    std::optional<Conversation> conversation;
    std::string cause = "it has not answered yet";
    bool refusedForGood = false;
    /// The first attempt to connect has ended.
    bool tried = false;
    /// It is still sent frames, but they do not wait for it.
    bool lagging = false;

    [[nodiscard]] bool connected() const { return conversation.has_value(); }
    [[nodiscard]] bool keepsUp() const { return connected() && !lagging; }
  };

  /// It uses the first `count` of the options' servers.
  Servers(RemoteOptions options, std::size_t count);
  ~Servers() = default;

  // A subclass's constructor ends with the one, and its destructor starts with the other.
  void connect(wire::Hello hello);
  void disconnect();

  // These are called with the mutex held, on a link's thread.
  /// May throw MalformedData.
  virtual void hear(Server& server, const wire::Message& message, std::size_t sizeBytes) = 0;
  virtual void lose(Server& server) = 0;
  /// After either of those, or a welcome.
  virtual void carryOn() {}

  // These need the mutex.
  template <class Test>
  [[nodiscard]] bool all(Test test) const {
    return std::ranges::all_of(servers_, test);
  }
  void noteChange();

  const RemoteOptions options_;
  /// Guards all but the options and the links.
  mutable std::mutex mutex_;
  std::condition_variable changed_;
  std::vector<Server> servers_;
  NetworkUse use_;

 private:
  [[nodiscard]] RemoteStatus currentStatus() const;
  void tellStatus();
  Link::Events eventsOf(Server& server);

  wire::Method method_ = wire::Method::kHzb;
  std::string told_;
  bool quiet_ = false;
  std::deque<Link> links_;
};

/// Something that works by way of servers, which are a part of it.
template <class User>
struct Served {
  std::unique_ptr<User> user;
  Servers* servers = nullptr;
};

}  // namespace gangway::render::inline methods::remote
