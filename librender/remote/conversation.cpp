#include "librender/remote/conversation.h"

#include <utility>

#include "librender/select/review.h"

namespace gangway {

std::size_t Conversation::ask(std::uint64_t frame, const View& view, std::shared_ptr<const Front> cut) {
  std::size_t sentBytes = 0;
  const std::uint64_t looksId = view.review ? view.review->looksId() : 0;
  if (std::exchange(looksId_, looksId) != looksId) {
    wire::Looks looks{view.review ? view.review->state() : ReviewState{}};
    looks.state.sections.clear();
    sentBytes += channel_.send(std::move(looks));
  }
  ByteWriter changes;
  writeCutChanges(*cut_, *cut, changes);
  wire::Frame message{frame, view.camera, view.sizePixels, view.shiftPixels, {}, changes.bytes()};
  if (view.review) message.sections.assign(view.review->sections().begin(), view.review->sections().end());
  cut_ = std::move(cut);
  open_[frame] = {cut_, nullptr, Channel::Clock::now()};
  return sentBytes + channel_.send(std::move(message));
}

std::size_t Conversation::giveOccluders(std::uint64_t frame, std::shared_ptr<const Front> occluders) {
  ByteWriter changes;
  writeCutChanges(*occluders_, *occluders, changes);
  writeVisibilityChanges(carry(*occluders_, *occluders), *occluders, changes);
  Question& question = open_.at(frame);
  question.occluders = occluders_ = std::move(occluders);
  question.sent = Channel::Clock::now();
  return channel_.send(wire::Occluders{frame, changes.bytes()});
}

Conversation::Question Conversation::close(std::uint64_t frame) {
  auto question = open_.extract(frame);
  require(!question.empty(), "it answers a frame that was not asked for");
  return std::move(question.mapped());
}

Conversation::Answer Conversation::hear(const wire::Visible& visible) {
  const Question question = close(visible.frame);
  ByteReader in(visible.changes);
  Front held = carry(question.occluders ? *question.occluders : *visible_, *question.cut);
  visible_ = std::make_shared<const Front>(readVisibilityChanges(std::move(held), in));
  require(in.atEnd(), "a visible set is longer than its contents");
  return {visible_, Channel::Clock::now() - question.sent};
}

void Conversation::hear(const wire::Skipped& skipped) { close(skipped.frame); }

}  // namespace gangway
