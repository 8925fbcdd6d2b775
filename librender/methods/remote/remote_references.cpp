#include "librender/methods/remote/remote_references.h"

#include <map>
#include <utility>

namespace gangway::render::inline methods::remote {
namespace {

class RemoteReferences final : public ReferencePipes, public Servers {
 public:
  RemoteReferences(const RemoteOptions& remote, std::size_t count, std::uint64_t geometryHash)
      : Servers(remote, count) {
    connect({.geometryHash = geometryHash, .method = wire::Method::kReference});
  }

  ~RemoteReferences() override { disconnect(); }

  [[nodiscard]] std::size_t count() const override { return servers_.size(); }

  Answer ask(std::size_t pipe, const View& view, ReferenceKind kind) override {
    const std::scoped_lock lock(mutex_);
    ReferenceRequest request{&servers_[pipe], Channel::Clock::now()};
    Answer answer = request.result.get_future();
    if (!request.server->conversation) {
      request.result.set_value({});
      return answer;
    }
    use_.bytes += request.server->conversation->ask(asked_, view, kind);
    requests_.emplace(asked_++, std::move(request));
    return answer;
  }

  bool keepingUp() override {
    const std::scoped_lock lock(mutex_);
    for (const auto& [number, request] : requests_) {
      if (late(request)) request.server->lagging = true;
    }
    noteChange();
    return all(&Server::keepsUp);
  }

 private:
  struct ReferenceRequest {
    Server* server;
    Channel::Clock::time_point asked;
    std::promise<std::optional<ReferenceResult>> result;
  };

  [[nodiscard]] bool late(const ReferenceRequest& request) const {
    return Channel::Clock::now() - request.asked > options_.wait;
  }

  void hear(Server& server, const wire::Message& message, std::size_t /*sizeBytes*/) override {
    const auto* skipped = std::get_if<wire::Skipped>(&message);
    const auto* reply = std::get_if<wire::ReferenceReply>(&message);
    require(skipped != nullptr || reply != nullptr, "a message came out of turn");
    std::optional<ReferenceResult> result;
    if (skipped != nullptr) {
      server.conversation->hear(*skipped);
    } else {
      result = server.conversation->hear(*reply);
    }
    auto request = requests_.extract(skipped != nullptr ? skipped->frame : reply->frame);
    if (!late(request.mapped())) server.lagging = false;
    request.mapped().result.set_value(std::move(result));
  }

  void lose(Server& server) override {
    for (auto& [number, request] : requests_) {
      if (request.server == &server) request.result.set_value({});
    }
    std::erase_if(requests_, [&](const auto& numbered) { return numbered.second.server == &server; });
  }

  // The mutex guards these too.
  std::map<std::uint64_t, ReferenceRequest> requests_;
  std::uint64_t asked_ = 0;
};

}  // namespace

Served<ReferencePipes> createRemoteReferences(const RemoteOptions& remote, std::size_t count,
                                              std::uint64_t geometryHash) {
  auto pipes = std::make_unique<RemoteReferences>(remote, count, geometryHash);
  Servers* servers = pipes.get();
  return {std::move(pipes), servers};
}

}  // namespace gangway::render::inline methods::remote
