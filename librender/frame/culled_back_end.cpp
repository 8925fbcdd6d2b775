#include "librender/frame/culled_back_end.h"

#include <utility>

namespace gangway::render::inline frame {
namespace {

class CulledBackEnd final : public BackEnd {
 public:
  CulledBackEnd(std::unique_ptr<Culler> culler, SetPainter& painter) : culler_(std::move(culler)), painter_(painter) {}

  [[nodiscard]] Traits traits() const override { return culler_->traits(); }

  void submit(Frame& frame, const paging::MotionPredictor& /*motion*/, const SelectCut& select) override {
    culler_->submit(select(frame.inMotion ? culler_->ruleInMotion() : RefineRule()));
  }

  Seen cull(Frame& frame, Patience patience) override {
    set_ = culler_->take(patience);
    return seenOf(set_, frame);
  }

  void draw(Frame& frame) override { painter_.show(std::exchange(set_, {}), frame); }

  void discard() override {
    set_ = {};
    culler_->discard();
  }

  [[nodiscard]] const Output& output() const override { return painter_; }

 private:
  std::unique_ptr<Culler> culler_;
  SetPainter& painter_;
  VisibleSet set_;
};

}  // namespace

Seen seenOf(const VisibleSet& set, Frame& frame) {
  frame.occludersMs += set.occludersMs;
  frame.cullMs += set.cullMs;
  frame.exact = set.exact;
  frame.fallback = set.fallback;
  return {set.cut, set.seen};
}

std::unique_ptr<BackEnd> createCulledBackEnd(std::unique_ptr<Culler> culler, SetPainter& painter) {
  return std::make_unique<CulledBackEnd>(std::move(culler), painter);
}

}  // namespace gangway::render::inline frame
