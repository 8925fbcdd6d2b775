#include "librender/methods/remote/remote_references.h"

#include <map>
#include <utility>

#include "librender/methods/remote/servers.h"

namespace gangway {
namespace {

class RemoteReferences final : public ReferencePipes, private Servers {
 public:
  RemoteReferences(const RemoteOptions& remote, std::size_t count, std::uint64_t geometryHash)
      : Servers(remote, count) {
    connect({.geometryHash = geometryHash, .method = wire::Method::kReference});
  }

  ~RemoteReferences() override { disconnect(); }

  [[nodiscard]] std::size_t count() const override { return servers_.size(); }

  Answer ask(std::size_t pipe, const View& view, Quarry quarry) override {
    const std::scoped_lock lock(mutex_);
    Errand errand{&servers_[pipe], Channel::Clock::now()};
    Answer answer = errand.sighting.get_future();
    if (!errand.server->conversation) {
      errand.sighting.set_value({});
      return answer;
    }
    use_.bytes += errand.server->conversation->ask(asked_, view, quarry);
    errands_.emplace(asked_++, std::move(errand));
    return answer;
  }

  bool keepingUp() override {
    const std::scoped_lock lock(mutex_);
    for (const auto& [number, errand] : errands_) {
      if (late(errand)) errand.server->lagging = true;
    }
    noteChange();
    return all(&Server::keepsUp);
  }

  Servers* servers() override { return this; }

 private:
  struct Errand {
    Server* server;
    Channel::Clock::time_point asked;
    std::promise<std::optional<Sighting>> sighting;
  };

  [[nodiscard]] bool late(const Errand& errand) const { return Channel::Clock::now() - errand.asked > options_.wait; }

  void hear(Server& server, const wire::Message& message, std::size_t /*sizeBytes*/) override {
    const auto* skipped = std::get_if<wire::Skipped>(&message);
    const auto* sighted = std::get_if<wire::Sighted>(&message);
    require(skipped != nullptr || sighted != nullptr, "a message came out of turn");
    std::optional<Sighting> sighting;
    if (skipped != nullptr) {
      server.conversation->hear(*skipped);
    } else {
      sighting = server.conversation->hear(*sighted);
    }
    auto errand = errands_.extract(skipped != nullptr ? skipped->frame : sighted->frame);
    if (!late(errand.mapped())) server.lagging = false;
    errand.mapped().sighting.set_value(std::move(sighting));
  }

  void lose(Server& server) override {
    for (auto& [number, errand] : errands_) {
      if (errand.server == &server) errand.sighting.set_value({});
    }
    std::erase_if(errands_, [&](const auto& numbered) { return numbered.second.server == &server; });
  }

  // The mutex guards these too.
  std::map<std::uint64_t, Errand> errands_;
  std::uint64_t asked_ = 0;
};

}  // namespace

std::unique_ptr<ReferencePipes> createRemoteReferences(const RemoteOptions& remote, std::size_t count,
                                                       std::uint64_t geometryHash) {
  return std::make_unique<RemoteReferences>(remote, count, geometryHash);
}

}  // namespace gangway
