#include "librender/gl/gpu/gpu.h"

#include <algorithm>
#include <cassert>
#include <cmath>

#include "libbase/stopwatch.h"
#include "librender/frame/selector.h"
#include "librender/gl/gpu/passes.h"

namespace gangway::render::gl {
namespace {

/// Prefetching wishes for nothing below this share of the error, or of a pixel if that is more. It reaches two or
/// three levels into what is hidden near the eye, which is what comes round a corner.
constexpr float kLeastPriorityShare = 0.02F;

std::unique_ptr<MemoryKeeper> createMirror(const ModelAccess& model, std::uint64_t budgetBytes) {
  return std::make_unique<Mirror>(model, budgetBytes);
}

class GpuBackEnd final : public BackEnd {
 public:
  GpuBackEnd(const Grid& grid, Screen& screen)
      : screen_(screen), passes_(grid, screen, screen.findsExact() ? &audit_ : nullptr) {}

  [[nodiscard]] Traits traits() const override { return {.keeping = {.makeKeeper = createMirror}, .learns = true}; }
  void attach(PagedTree& tree) override { tree_ = &tree; }
  void submit(Frame& /*frame*/, const paging::MotionPredictor& motion, const SelectCut& /*select*/) override {
    predicted_ = motion.predict(kPredictedFrames);
  }
  void discard() override {}
  [[nodiscard]] const Output& output() const override { return screen_; }

  Seen cull(Frame& frame, Patience patience) override {
    Stopwatch watch;
    tree_->collect();
    const bool waits = patience == Patience::kWait || !frame.inMotion || !answers_.back().finished;
    const Answer* answer = nullptr;
    bool lackedCaps = false;
    do {
      const Answer& own = send(frame);
      if (waits) own.finished->wait();
      answer = &newestAnswer();
      lackedCaps = passes_.reserveCaps(answer->tallies.as<Tallies>()[0].slicedTriangles);
    } while (lackedCaps && waits);
    frame.late = lackedCaps || answer != &answers_.back();
    Seen seen = read(*answer, frame);
    frame.cullMs += watch.lapMs();
    return seen;
  }

  void draw(Frame& frame) override {
    Stopwatch watch;
    screen_.finish(frame);
    frame.drawMs += watch.lapMs();
    if (screen_.findsExact()) screen_.measure(audit_.setOf(*tree_, frame.drawn), frame);
  }

 private:
  /// What the device says of one frame.
  struct Answer {
    Mailbox tallies;
    Mailbox wishes;
    std::optional<Fence> finished;
    std::uint64_t sending = 0;
  };

  [[nodiscard]] Mirror& mirror() const { return static_cast<Mirror&>(tree_->keeper()); }

  const Answer& send(const Frame& frame) {
    std::rotate(answers_.begin(), answers_.begin() + 1, answers_.end());
    Answer& answer = answers_.back();
    screen_.begin();
    answer.sending = mirror().send(frame.drawn);
    leastPriority_ = std::max(leastPriority_, kLeastPriorityShare * std::max(frame.drawn.errorPixels, 1.0F));
    const paging::Pager& pager = tree_->pager();
    const bool crowded = pager.evictedBytes() > 0 || pager.chargedBytes() > pager.budgetBytes() / 4 * 3;
    const PassOptions options{frame.still, frame.still ? std::nullopt : std::optional(predicted_), leastPriority_,
                              crowded};
    passes_.run(mirror(), frame.drawn, options, answer.tallies, answer.wishes);
    answer.finished.emplace();
    return answer;
  }

  /// The first frame waits for its own, and the screen lets no frame fall two behind, so there is one.
  const Answer& newestAnswer() const {
    const auto isIn = [](const Answer& answer) { return answer.finished && answer.finished->passed(); };
    const auto found = std::find_if(answers_.rbegin(), answers_.rend(), isIn);
    assert(found != answers_.rend());
    return *found;
  }

  Seen read(const Answer& answer, Frame& frame) {
    const Tallies& tallies = answer.tallies.as<Tallies>()[0];
    frame.triangles = tallies.triangles;
    frame.objects = tallies.objects;
    frame.errorPixels = tallies.errorPixels;

    Seen seen{.foreseen = true};
    const std::span<const WishRecord> wishes = answer.wishes.as<WishRecord>();
    seen.needed.reserve(tallies.needed);
    for (const WishRecord& wish : wishes.subspan(WishRecord::kMostExpected, tallies.needed)) {
      paging::PagedNode* node = mirror().nodeAt(wish.node & ~WishRecord::kStoodIn, answer.sending);
      if (node == nullptr) continue;
      seen.needed.push_back({node, wish.priority});
      if ((wish.node & WishRecord::kStoodIn) != 0 && node->below) frame.loading = true;
    }
    for (const WishRecord& wish : wishes.first(std::min(tallies.expected, WishRecord::kMostExpected))) {
      if (paging::PagedNode* node = mirror().nodeAt(wish.node, answer.sending))
        seen.expected.push_back({node, wish.priority});
    }
    // The device keeps whichever come first, so they must be about as many as it has room for.
    const float fill = static_cast<float>(tallies.expected) / WishRecord::kMostExpected;
    leastPriority_ *= fill > 1 ? std::min(std::sqrt(fill), 1.5F) : fill < 0.7F ? 0.9F : 1;
    return seen;
  }

  Screen& screen_;
  Audit audit_;
  Passes passes_;
  PagedTree* tree_ = nullptr;
  Camera predicted_;
  /// The oldest first.
  std::array<Answer, 3> answers_;
  float leastPriority_ = 0;
};

}  // namespace

std::unique_ptr<BackEnd> createGpuBackEnd(const Grid& grid, Screen& screen) {
  return std::make_unique<GpuBackEnd>(grid, screen);
}

}  // namespace gangway::render::gl
