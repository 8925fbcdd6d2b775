#include "librender/frame/either_back_end.h"

#include <utility>

namespace gangway::render::inline frame {
namespace {

class EitherBackEnd final : public BackEnd {
 public:
  EitherBackEnd(std::unique_ptr<BackEnd> usual, std::function<bool(const View&)> special,
                std::function<std::unique_ptr<BackEnd>()> makeOther)
      : usual_(std::move(usual)), special_(std::move(special)), makeOther_(std::move(makeOther)) {}

  [[nodiscard]] Traits traits() const override { return usual_->traits(); }

  void attach(PagedTree& tree) override {
    tree_ = &tree;
    usual_->attach(tree);
  }

  void submit(Frame& frame, const paging::MotionPredictor& motion, const SelectCut& select) override {
    of(frame).submit(frame, motion, select);
  }

  Seen cull(Frame& frame, Patience patience) override { return of(frame).cull(frame, patience); }

  void draw(Frame& frame) override {
    last_ = &of(frame);
    last_->draw(frame);
  }

  void discard() override {
    usual_->discard();
    if (other_) other_->discard();
  }

  [[nodiscard]] const Output& output() const override { return last_->output(); }

 private:
  BackEnd& of(const Frame& frame) {
    if (!special_(frame.view)) return *usual_;
    if (!other_) {
      other_ = makeOther_();
      other_->attach(*tree_);
    }
    return *other_;
  }

  std::unique_ptr<BackEnd> usual_;
  std::function<bool(const View&)> special_;
  std::function<std::unique_ptr<BackEnd>()> makeOther_;
  std::unique_ptr<BackEnd> other_;
  PagedTree* tree_ = nullptr;
  BackEnd* last_ = usual_.get();
};

}  // namespace

std::unique_ptr<BackEnd> createEitherBackEnd(std::unique_ptr<BackEnd> usual, std::function<bool(const View&)> special,
                                             std::function<std::unique_ptr<BackEnd>()> makeOther) {
  return std::make_unique<EitherBackEnd>(std::move(usual), std::move(special), std::move(makeOther));
}

}  // namespace gangway::render::inline frame
