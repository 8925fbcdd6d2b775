#include "librender/serve/session.h"

#include <fmt/core.h>

#include "librender/gl/pipe.h"
#include "librender/methods/reference/reference_renderer.h"
#include "librender/methods/switch/switch.h"
#include "librender/serve/steady.h"

namespace gangway::render::serving {
namespace {

static_assert(wire::kMaxSidePixels == kMaxSidePixels);

/// A reference pipe for one viewer.
struct ReferencePipe {
  explicit ReferencePipe(const Holdings& holdings)
      : tree(holdings.model, reference::Labelling::kAuto, holdings.memoryBytes),
        renderer(&tree, switching::createHalfSwitch),
        views(holdings.layouts) {}

  reference::ReferenceTree tree;
  reference::ReferenceRenderer renderer;
  RequestViews views;
};

/// Holds one of the two, which is made with the first frame.
struct Worker {
  std::optional<Mirror> mirror;
  std::optional<ReferencePipe> reference;
};

class Session {
 public:
  Session(remote::Channel& channel, const Holdings& holdings, gl::GlContext& context, const SessionTerms& terms)
      : channel_(channel),
        holdings_(holdings),
        context_(context),
        terms_(terms),
        pipe_({context, holdings.model.executor}) {}

  void run(const std::stop_token& stop) {
    const auto silence = std::chrono::duration_cast<remote::Channel::Clock::duration>(terms_.silence);
    while (!stop.stop_requested()) {
      if (std::optional<wire::Message> message = channel_.receive(channel_.lastHeard() + silence)) {
        std::visit([this](auto& typed) { hear(std::move(typed)); }, *message);
      } else if (remote::Channel::Clock::now() >= channel_.lastHeard() + silence) {
        throw remote::ChannelError(fmt::format("it sent nothing for {} s", terms_.silence.count()));
      }
      advance();
    }
  }

 private:
  struct Job {
    std::uint64_t number = 0;
    Request request;
    /// Null while a switch waits for them.
    std::shared_ptr<const VisibilityTree> occluders;
    /// Of a reference request.
    std::optional<ReferenceKind> kind;
  };

  [[nodiscard]] bool isSwitch() const { return terms_.method == wire::Method::kSwitch; }

  void hear(wire::Ping /*ping*/) { channel_.send(wire::Pong{}); }

  void hear(wire::Looks looks) {
    looks_ = looks.state.sources.empty() ? nullptr : std::make_shared<const ReviewState>(std::move(looks.state));
  }

  /// Only the newest is kept.
  Job& enqueue(wire::Frame frame) {
    if (waiting_) channel_.send(wire::Skipped{waiting_->number});
    const View view{.camera = frame.camera,
                    .sizePixels = frame.sizePixels,
                    .shiftPixels = frame.shiftPixels,
                    .eyeDistanceMetres = frame.eyeDistanceMetres};
    return waiting_.emplace(Job{frame.number, {view, looks_, std::move(frame.sections), cut_}});
  }

  void hear(wire::Frame frame) {
    require(terms_.method != wire::Method::kReference, "a frame came for a reference pipe");
    ByteReader in(frame.cutChanges);
    cut_ = std::make_shared<const VisibilityTree>(readCutChanges(*cut_, in));
    require(in.atEnd(), "a frame is longer than its contents");
    enqueue(std::move(frame)).occluders = isSwitch() ? nullptr : occluders_;
  }

  void hear(wire::ReferenceRequest request) {
    require(terms_.method == wire::Method::kReference, "a reference request came for a method that takes none");
    Job& job = enqueue(std::move(request.frame));
    job.request.view.errorPixels = request.errorPixels;
    job.kind = request.kind;
  }

  void hear(const wire::Occluders& occluders) {
    require(isSwitch(), "occluders came for a method that takes none");
    ByteReader in(occluders.changes);
    VisibilityTree predicted = carry(*occluders_, readCutChanges(*occluders_, in));
    occluders_ = std::make_shared<const VisibilityTree>(readVisibilityChanges(std::move(predicted), in));
    require(in.atEnd(), "a set of occluders is longer than its contents");
    for (std::optional<Job>* job : {&current_, &waiting_}) {
      if (*job && (*job)->number == occluders.frame && !(*job)->occluders) (*job)->occluders = occluders_;
    }
  }

  template <class Other>
  void hear(const Other& /*message*/) {
    throw MalformedData("a message came out of turn");
  }

  /// The wake is a task of its own, so that the result is ready by then.
  template <class Task>
  auto start(Task task) {
    auto result = pipe_.run(std::move(task));
    pipe_.run([this](Worker&) { channel_.wake(); });
    return result;
  }

  template <class Result>
  static bool underWay(const std::future<Result>& future) {
    return future.valid() && future.wait_for(std::chrono::seconds(0)) != std::future_status::ready;
  }

  void advance() {
    if (underWay(begun_) || underWay(finished_) || underWay(reply_)) return;
    if (reply_.valid()) channel_.send(reply_.get());
    if (begun_.valid()) begun_.get();
    if (finished_.valid()) answer(*std::exchange(current_, {}), finished_.get());
    if (current_ && current_->occluders) {
      finished_ =
          start([occluders = current_->occluders](Worker& worker) { return worker.mirror->finish(*occluders); });
    } else if (waiting_ && waiting_->kind) {
      reply_ = start([this, job = *std::exchange(waiting_, {})](Worker& worker) { return makeReference(job, worker); });
    } else if (waiting_) {
      if (current_) channel_.send(wire::Skipped{current_->number});
      current_ = std::exchange(waiting_, {});
      begun_ = start([this, request = current_->request](Worker& worker) {
        if (!worker.mirror) worker.mirror.emplace(holdings_, context_, terms_.method, terms_.faintPixels);
        worker.mirror->begin(request);
      });
    }
  }

  /// On the pipe's thread, which with reference requests is the only one to use `sent_`.
  wire::ReferenceReply makeReference(const Job& job, Worker& worker) {
    ReferencePipe& reference = worker.reference ? *worker.reference : worker.reference.emplace(holdings_);
    ReferenceResult result = reference.renderer.look(reference.views.of(job.request), *job.kind);
    Footprint footprint = reference.tree.footprint();
    if (footprint.readFailure) footprint.damage.insert(*footprint.readFailure);
    for (const std::string& message : footprint.damage) {
      if (toldOfDamage_.insert(message).second) holdings_.tell(message + " (a coarser level is seen in its place)");
    }
    ByteWriter out;
    writeReferenceResult(sent_, result, out);
    sent_ = std::move(result.visibility);
    return {job.number, out.bytes()};
  }

  void answer(const Job& job, const Mirror::Answer& found) {
    const VisibilityTree held = carry(isSwitch() ? *job.occluders : sent_, *job.request.cut);
    ByteWriter changes;
    writeVisibilityChanges(held, steadied(found.visibility, held, found.inView), changes);
    ByteReader echo(changes.bytes());
    sent_ = readVisibilityChanges(held, echo);
    channel_.send(wire::Visible{job.number, found.occludersMs, found.cullMs, changes.bytes()});
  }

  remote::Channel& channel_;
  const Holdings& holdings_;
  gl::GlContext& context_;
  SessionTerms terms_;

  /// What the viewer's messages have built up, and the last set as the viewer has it.
  std::shared_ptr<const ReviewState> looks_;
  std::shared_ptr<const VisibilityTree> cut_ = std::make_shared<const VisibilityTree>();
  std::shared_ptr<const VisibilityTree> occluders_ = cut_;
  VisibilityTree sent_;
  std::set<std::string> toldOfDamage_;

  /// The frame that the pipe has, and the newest of those that came since.
  std::optional<Job> current_;
  std::optional<Job> waiting_;
  std::future<void> begun_;
  std::future<Mirror::Answer> finished_;
  std::future<wire::ReferenceReply> reply_;
  gl::Pipe<Worker> pipe_;
};

}  // namespace

void runSession(remote::Channel& channel, const Holdings& holdings, gl::GlContext& context, const SessionTerms& terms,
                const std::stop_token& stop) {
  Session(channel, holdings, context, terms).run(stop);
}

}  // namespace gangway::render::serving
