#include "librender/methods/switch/switch.h"

#include <array>
#include <atomic>

#include "librender/gl/pipe.h"
#include "librender/methods/common/visibility_trees.h"
#include "librender/methods/switch/switch_pipe.h"

namespace gangway::render::inline methods::switching {
namespace {

using SharedVisibility = std::shared_ptr<const VisibilityTree>;

class SwitchCuller : public Culler {
 public:
  SwitchCuller(gl::PipeHost host, std::uint32_t faintPixels)
      : sparesFaint_(faintPixels > 0),
        pipes_{gl::Pipe<SwitchPipe>(host, faintPixels), gl::Pipe<SwitchPipe>(host, faintPixels)} {}
  ~SwitchCuller() override { SwitchCuller::discard(); }

  void submit(std::shared_ptr<const Cut> cut) override {
    const std::shared_future<SharedVisibility> before =
        frames_.empty() ? std::shared_future<SharedVisibility>() : frames_.back().visibility;
    std::promise<SharedVisibility> found;
    Turn& frame = frames_.emplace_back(Turn{found.get_future()});
    frame.set = pipes_[turn_++ % pipes_.size()].run(
        [this, cut = std::move(cut), before, taken = taken_, found = std::move(found)](SwitchPipe& pipe) mutable {
          if (!discarding_) pipe.drawOccluders(std::move(cut));
          SharedVisibility visibility = before.valid() ? before.get() : taken;
          VisibleSet set;
          if (discarding_) {
            pipe.abandon();
          } else {
            SwitchPipe::Outcome outcome = pipe.test(*visibility);
            set = std::move(outcome.set);
            visibility = std::make_shared<const VisibilityTree>(std::move(outcome.visibility));
          }
          found.set_value(visibility);
          return set;
        });
  }

  VisibleSet take(Patience /*patience*/) override {
    Turn frame = std::move(frames_.front());
    frames_.pop_front();
    VisibleSet set = frame.set.get();
    taken_ = frame.visibility.get();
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

  [[nodiscard]] Traits traits() const override {
    return {.depth = static_cast<int>(pipes_.size()) + 1, .learns = true, .approximate = sparesFaint_};
  }
  [[nodiscard]] RefineRule ruleInMotion() override { return sparingFaint(taken_); }

 private:
  struct Turn {
    /// It is all that passes from one pipe to the other.
    std::shared_future<SharedVisibility> visibility;
    std::future<VisibleSet> set;
  };

  bool sparesFaint_;
  std::deque<Turn> frames_;
  SharedVisibility taken_ = std::make_shared<const VisibilityTree>();
  std::size_t turn_ = 0;
  std::atomic<bool> discarding_ = false;
  std::array<gl::Pipe<SwitchPipe>, 2> pipes_;
};

class HalfSwitch : public ImmediateCuller {
  VisibleSet cull(std::shared_ptr<const Cut> cut) override {
    pipe_.drawOccluders(std::move(cut));
    SwitchPipe::Outcome outcome = pipe_.test(last_);
    last_ = std::move(outcome.visibility);
    return std::move(outcome.set);
  }

  SwitchPipe pipe_{0};
  VisibilityTree last_;
};

}  // namespace

std::unique_ptr<Culler> createHalfSwitch() { return std::make_unique<HalfSwitch>(); }

std::unique_ptr<Culler> createSwitchCuller(gl::PipeHost host, std::uint32_t faintPixels) {
  return std::make_unique<SwitchCuller>(host, faintPixels);
}

}  // namespace gangway::render::inline methods::switching
