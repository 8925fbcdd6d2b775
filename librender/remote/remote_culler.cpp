#include "librender/remote/remote_culler.h"

#include <fmt/core.h>

#include <algorithm>
#include <condition_variable>

#include "librender/cull/fronts.h"
#include "librender/cull/hzb/hzb.h"
#include "librender/remote/conversation.h"
#include "librender/remote/link.h"
#include "librender/remote/methods.h"

namespace gangway {
namespace {

constexpr std::chrono::seconds kFirstMeeting{2};
/// How long a frame that may wait does so, for a server that still answers pings.
constexpr std::chrono::seconds kLongestWait{120};
constexpr std::uint64_t kNodeIdBytes = 4;

class ServerCuller : public RemoteCuller {
 public:
  ServerCuller(const CullOptions& cull, const RemoteOptions& remote, std::uint64_t geometryHash, GlContext& context)
      : options_(remote), context_(context), servers_(serversFor(cull.mode, remote.servers.size())) {
    const wire::Hello hello{.token = remote.token,
                            .geometryHash = geometryHash,
                            .method = isSwitch() ? wire::Method::kSwitch : methodOf(cull.mode),
                            .faintPixels = cull.faintPixels};
    if (hello.method != wire::Method::kAny) mode_ = modeOf(hello.method);
    for (std::size_t i = 0; i < servers_.size(); ++i) servers_[i].name = remote.servers[i].text();
    for (std::size_t i = 0; i < servers_.size(); ++i)
      links_.emplace_back(remote.servers[i], hello, eventsOf(servers_[i]));
  }

  ~ServerCuller() override {
    const std::scoped_lock lock(mutex_);
    quiet_ = true;
  }

  void meetServers() override {
    std::unique_lock lock(mutex_);
    quiet_ = true;
    changed_.wait_for(lock, kFirstMeeting, [this] { return all(&Server::tried); });
    for (const Server& server : servers_) {
      if (server.refusedForGood) throw std::runtime_error(fmt::format("{}: {}", server.name, server.cause));
    }
    quiet_ = false;
    tellStatus();
  }

  void submit(std::shared_ptr<const Cut> cut) override {
    auto shape = std::make_shared<const Front>(shapeOf(*cut));
    const std::scoped_lock lock(mutex_);
    ask(frames_.emplace_back(Frame{std::move(cut), std::move(shape)}));
  }

  VisibleSet take(Patience patience) override {
    std::unique_lock lock(mutex_);
    await(frames_.front(), patience, lock);
    Frame frame = std::move(frames_.front());
    frames_.pop_front();
    giveOccluders();
    lock.unlock();
    if (!frame.answer) return cullHere(std::move(frame.cut));
    VisibleSet set = setOf(std::move(frame.cut), *frame.answer);
    set.occludersMs = frame.occludersMs;
    set.cullMs = frame.cullMs;
    lock.lock();
    use_.changeBytes += frame.answerBytes;
    use_.wholeListBytes += kNodeIdBytes * set.objects;
    return set;
  }

  void discard() override {
    const std::scoped_lock lock(mutex_);
    frames_.clear();
  }

  [[nodiscard]] int depth() const override { return static_cast<int>(servers_.size()) + 1; }

  [[nodiscard]] RefineRule ruleInMotion() const override {
    const std::scoped_lock lock(mutex_);
    return all(&Server::keepsUp) ? sparingFaint(newest_) : RefineRule();
  }

  [[nodiscard]] CullMode mode() const override {
    const std::scoped_lock lock(mutex_);
    return mode_;
  }

  [[nodiscard]] RemoteStatus status() const override {
    const std::scoped_lock lock(mutex_);
    return currentStatus();
  }

  [[nodiscard]] NetworkUse networkUse() const override {
    const std::scoped_lock lock(mutex_);
    return use_;
  }

 private:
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

  struct Frame {
    std::shared_ptr<const Cut> cut;
    std::shared_ptr<const Front> shape;
    /// The server that owes an answer, if any does.
    Server* askedOf = nullptr;
    std::uint64_t number = 0;
    bool lacksOccluders = false;
    std::shared_ptr<const Front> answer;
    std::size_t answerBytes = 0;
    double occludersMs = 0;
    double cullMs = 0;
  };

  [[nodiscard]] bool isSwitch() const { return servers_.size() == 2; }

  template <class Test>
  [[nodiscard]] bool all(Test test) const {
    return std::ranges::all_of(servers_, test);
  }

  void ask(Frame& frame) {
    if (!all(&Server::connected)) return;
    frame.number = asked_++;
    frame.askedOf = &servers_[frame.number % servers_.size()];
    frame.lacksOccluders = isSwitch();
    use_.bytes += frame.askedOf->conversation->ask(frame.number, frame.cut->view, frame.shape);
    giveOccluders();
  }

  /// A frame's occluders are the answer for the frame before, or the newest there is if that is not worth waiting for.
  void giveOccluders() {
    for (Frame& frame : frames_) {
      if (frame.askedOf == nullptr) continue;
      if (std::exchange(frame.lacksOccluders, false))
        use_.bytes += frame.askedOf->conversation->giveOccluders(frame.number, newest_);
      if (all(&Server::keepsUp)) return;
    }
  }

  void await(Frame& frame, Patience patience, std::unique_lock<std::mutex>& lock) {
    const bool patient = patience == Patience::kWait;
    const auto deadline = Channel::Clock::now() + (patient ? kLongestWait : options_.wait);
    if (patient) changed_.wait_until(lock, deadline, [this] { return all(&Server::tried); });
    // It was skipped, or submitted before the connection was made.
    if (!frame.answer && frame.askedOf == nullptr && all(&Server::keepsUp)) ask(frame);
    const auto settled = [&] { return frame.askedOf == nullptr || !all(&Server::keepsUp); };
    if (changed_.wait_until(lock, deadline, settled)) return;
    frame.askedOf->lagging = true;
    noteChange();
  }

  VisibleSet cullHere(std::shared_ptr<const Cut> cut) {
    if (!local_) local_ = createHzbCuller(context_, {});
    local_->submit(std::move(cut));
    VisibleSet set = local_->take(Patience::kWait);
    set.fallback = true;
    return set;
  }

  [[nodiscard]] RemoteStatus currentStatus() const {
    for (const Server& server : servers_) {
      if (!server.connected())
        return {RemoteState::kReconnecting,
                fmt::format("culling locally; reconnecting to {}: {}", server.name, server.cause)};
    }
    for (const Server& server : servers_) {
      if (server.lagging) return {RemoteState::kLagging, fmt::format("culling locally; {} lags", server.name)};
    }
    return {RemoteState::kConnected, "culling on " + servers_[0].name + (isSwitch() ? " and " + servers_[1].name : "")};
  }

  /// A start that goes well is not worth a message.
  void tellStatus() {
    RemoteStatus now = currentStatus();
    if (quiet_ || now.text == told_ || (told_.empty() && now.state == RemoteState::kConnected)) return;
    options_.tell(now.text);
    told_ = std::move(now.text);
  }

  void noteChange() {
    giveOccluders();
    if (all(&Server::tried)) tellStatus();
    changed_.notify_all();
  }

  /// The frame that the server no longer owes, unless it has been taken or discarded.
  Frame* settle(const Server& server, std::uint64_t number) {
    const auto frame = std::ranges::find_if(
        frames_, [&](const Frame& each) { return each.askedOf == &server && each.number == number; });
    if (frame == frames_.end()) return nullptr;
    frame->askedOf = nullptr;
    return &*frame;
  }

  void hear(Server& server, const wire::Message& message, std::size_t sizeBytes) {
    if (const auto* skipped = std::get_if<wire::Skipped>(&message)) {
      server.conversation->hear(*skipped);
      settle(server, skipped->frame);
      return;
    }
    const auto* visible = std::get_if<wire::Visible>(&message);
    require(visible != nullptr, "a message came out of turn");
    const Conversation::Answer answer = server.conversation->hear(*visible);
    newest_ = answer.front;
    if (answer.delay <= options_.wait) server.lagging = false;
    if (Frame* frame = settle(server, visible->frame)) {
      frame->answer = answer.front;
      frame->answerBytes = sizeBytes;
      frame->occludersMs = visible->occludersMs;
      frame->cullMs = visible->cullMs;
    }
  }

  Link::Events eventsOf(Server& server) {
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
              mode_ = modeOf(welcome.method);
            }),
            .heard = locked([this, &server](const wire::Message& message, std::size_t sizeBytes) {
              hear(server, message, sizeBytes);
            }),
            .lost = locked([this, &server](const std::string& cause, bool lasting) {
              server.conversation.reset();
              server.cause = cause;
              server.refusedForGood = lasting;
              server.tried = true;
              for (Frame& frame : frames_) {
                if (frame.askedOf == &server) frame.askedOf = nullptr;
              }
            }),
            .moved = [this](std::size_t sizeBytes) {
              const std::scoped_lock lock(mutex_);
              use_.bytes += sizeBytes;
            }};
  }

  RemoteOptions options_;
  GlContext& context_;
  std::unique_ptr<Culler> local_;

  /// Guards all below but the links.
  mutable std::mutex mutex_;
  std::condition_variable changed_;
  std::vector<Server> servers_;
  CullMode mode_ = CullMode::kHzb;
  std::deque<Frame> frames_;
  std::uint64_t asked_ = 0;
  std::shared_ptr<const Front> newest_ = std::make_shared<const Front>();
  NetworkUse use_;
  std::string told_;
  bool quiet_ = false;
  std::deque<Link> links_;
};

}  // namespace

std::size_t RemoteCuller::serversFor(CullMode mode, std::size_t given) {
  if (mode == CullMode::kAuto) return std::min<std::size_t>(given, 2);
  const std::size_t needed = mode == CullMode::kSwitch ? 2 : methodOf(mode) == wire::Method::kAny ? 0 : 1;
  return given >= needed ? needed : 0;
}

std::unique_ptr<RemoteCuller> RemoteCuller::create(const CullOptions& cull, const RemoteOptions& remote,
                                                   std::uint64_t geometryHash, GlContext& context) {
  return std::make_unique<ServerCuller>(cull, remote, geometryHash, context);
}

}  // namespace gangway
