#include "librender/methods/remote/remote_culler.h"

#include <algorithm>
#include <condition_variable>

#include "librender/gl/hzb/hzb.h"
#include "librender/methods/common/visibility_trees.h"

namespace gangway::render::inline methods::remote {
namespace {

/// How long a frame that may wait does so, for a server that still answers pings.
constexpr std::chrono::seconds kLongestWait{120};
constexpr std::uint64_t kNodeIdBytes = 4;

class RemoteCuller final : public Culler, public Servers {
 public:
  RemoteCuller(wire::Hello hello, const RemoteOptions& remote, std::size_t count, gl::PipeHost host)
      : Servers(remote, count), host_(host), sparesFaint_(hello.faintPixels > 0) {
    if (isSwitch()) hello.method = wire::Method::kSwitch;
    connect(std::move(hello));
  }

  ~RemoteCuller() override { disconnect(); }

  void submit(std::shared_ptr<const Cut> cut) override {
    auto shape = std::make_shared<const VisibilityTree>(shapeOf(*cut));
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

  [[nodiscard]] Traits traits() const override {
    return {.depth = static_cast<int>(servers_.size()) + 1, .learns = true, .approximate = sparesFaint_};
  }

  [[nodiscard]] RefineRule ruleInMotion() override {
    const std::scoped_lock lock(mutex_);
    return all(&Server::keepsUp) ? sparingFaint(newest_) : RefineRule();
  }

 private:
  struct Frame {
    std::shared_ptr<const Cut> cut;
    std::shared_ptr<const VisibilityTree> shape;
    /// The server that owes an answer, if any does.
    Server* askedOf = nullptr;
    std::uint64_t number = 0;
    bool lacksOccluders = false;
    std::shared_ptr<const VisibilityTree> answer;
    std::size_t answerBytes = 0;
    double occludersMs = 0;
    double cullMs = 0;
  };

  [[nodiscard]] bool isSwitch() const { return servers_.size() == 2; }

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
    const auto settled = [&] { return frame.askedOf == nullptr || !all(&Server::keepsUp); };
    // A request that is under way may yet be skipped for a later frame. One made here cannot be, as it is the newest.
    for (bool askedHere = false; !frame.answer && !askedHere && all(&Server::keepsUp);) {
      askedHere = frame.askedOf == nullptr;
      if (askedHere) ask(frame);
      if (changed_.wait_until(lock, deadline, settled)) continue;
      frame.askedOf->lagging = true;
      noteChange();
    }
  }

  VisibleSet cullHere(std::shared_ptr<const Cut> cut) {
    if (!local_) local_ = gl::createHzbCuller(host_, {});
    local_->submit(std::move(cut));
    VisibleSet set = local_->take(Patience::kWait);
    set.fallback = true;
    return set;
  }

  /// The frame that the server no longer owes, unless it has been taken or discarded.
  Frame* settle(const Server& server, std::uint64_t number) {
    const auto frame = std::ranges::find_if(
        frames_, [&](const Frame& each) { return each.askedOf == &server && each.number == number; });
    if (frame == frames_.end()) return nullptr;
    frame->askedOf = nullptr;
    return &*frame;
  }

  void hear(Server& server, const wire::Message& message, std::size_t sizeBytes) override {
    if (const auto* skipped = std::get_if<wire::Skipped>(&message)) {
      server.conversation->hear(*skipped);
      settle(server, skipped->frame);
      return;
    }
    const auto* visible = std::get_if<wire::Visible>(&message);
    require(visible != nullptr, "a message came out of turn");
    const Conversation::Answer answer = server.conversation->hear(*visible);
    newest_ = answer.visibility;
    if (answer.delay <= options_.wait) server.lagging = false;
    if (Frame* frame = settle(server, visible->frame)) {
      frame->answer = answer.visibility;
      frame->answerBytes = sizeBytes;
      frame->occludersMs = visible->occludersMs;
      frame->cullMs = visible->cullMs;
    }
  }

  void lose(Server& server) override {
    for (Frame& frame : frames_) {
      if (frame.askedOf == &server) frame.askedOf = nullptr;
    }
  }

  void carryOn() override { giveOccluders(); }

  gl::PipeHost host_;
  bool sparesFaint_;
  std::unique_ptr<Culler> local_;
  // The mutex guards these too.
  std::deque<Frame> frames_;
  std::uint64_t asked_ = 0;
  std::shared_ptr<const VisibilityTree> newest_ = std::make_shared<const VisibilityTree>();
};

}  // namespace

Served<Culler> createRemoteCuller(wire::Hello hello, const RemoteOptions& remote, std::size_t count,
                                  gl::PipeHost host) {
  auto culler = std::make_unique<RemoteCuller>(std::move(hello), remote, count, host);
  Servers* servers = culler.get();
  return {std::move(culler), servers};
}

}  // namespace gangway::render::inline methods::remote
