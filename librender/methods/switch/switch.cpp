#include "librender/methods/switch/switch.h"

#include <array>
#include <atomic>

#include "librender/gl/pipe.h"
#include "librender/methods/common/fronts.h"
#include "librender/methods/switch/switch_pipe.h"

namespace gangway {
namespace {

using SharedFront = std::shared_ptr<const Front>;

class SwitchCuller : public Culler {
 public:
  SwitchCuller(GlContext& display, std::uint32_t faintPixels)
      : pipes_{Pipe<SwitchPipe>(display, faintPixels), Pipe<SwitchPipe>(display, faintPixels)} {}
  ~SwitchCuller() override { SwitchCuller::discard(); }

  void submit(std::shared_ptr<const Cut> cut) override {
    const std::shared_future<SharedFront> before =
        frames_.empty() ? std::shared_future<SharedFront>() : frames_.back().front;
    std::promise<SharedFront> found;
    Frame& frame = frames_.emplace_back(Frame{found.get_future()});
    frame.set = pipes_[turn_++ % pipes_.size()].run(
        [this, cut = std::move(cut), before, taken = taken_, found = std::move(found)](SwitchPipe& pipe) mutable {
          if (!discarding_) pipe.drawOccluders(std::move(cut));
          SharedFront front = before.valid() ? before.get() : taken;
          VisibleSet set;
          if (discarding_) {
            pipe.abandon();
          } else {
            SwitchPipe::Outcome outcome = pipe.test(*front);
            set = std::move(outcome.set);
            front = std::make_shared<const Front>(std::move(outcome.front));
          }
          found.set_value(front);
          return set;
        });
  }

  VisibleSet take(Patience /*patience*/) override {
    Frame frame = std::move(frames_.front());
    frames_.pop_front();
    VisibleSet set = frame.set.get();
    taken_ = frame.front.get();
    return set;
  }

  void discard() override {
    discarding_ = true;
    for (; !frames_.empty(); frames_.pop_front()) {
      try {
        frames_.front().set.get();
      } catch (const std::exception&) {
        // A failure that matters comes again with the next cut.
      }
    }
    discarding_ = false;
  }

  [[nodiscard]] int depth() const override { return static_cast<int>(pipes_.size()) + 1; }
  [[nodiscard]] RefineRule followMotion(const View& /*view*/, const MotionPredictor& /*motion*/) override {
    return sparingFaint(taken_);
  }

 private:
  struct Frame {
    /// It is all that passes from one pipe to the other.
    std::shared_future<SharedFront> front;
    std::future<VisibleSet> set;
  };

  std::deque<Frame> frames_;
  SharedFront taken_ = std::make_shared<const Front>();
  std::size_t turn_ = 0;
  std::atomic<bool> discarding_ = false;
  std::array<Pipe<SwitchPipe>, 2> pipes_;
};

}  // namespace

std::unique_ptr<Culler> createSwitchCuller(GlContext& display, std::uint32_t faintPixels) {
  return std::make_unique<SwitchCuller>(display, faintPixels);
}

}  // namespace gangway
