#include "librender/methods/remote/conversation.h"

#include <utility>

#include "libquery/looks/review.h"

namespace gangway::render::inline methods::remote {

namespace {

wire::Frame frameOf(std::uint64_t number, const View& view, Bytes cutChanges) {
  wire::Frame frame{number, view.camera,           view.sizePixels,       view.shiftPixels,
                    {},     std::move(cutChanges), view.eyeDistanceMetres};
  if (view.review) frame.sections.assign(view.review->sections().begin(), view.review->sections().end());
  return frame;
}

}  // namespace

std::size_t Conversation::sendLooks(const View& view) {
  const std::uint64_t looksId = view.review ? view.review->looksId() : 0;
  if (std::exchange(looksId_, looksId) == looksId) return 0;
  wire::Looks looks{view.review ? view.review->state() : ReviewState{}};
  looks.state.sections.clear();
  return channel_.send(std::move(looks));
}

std::size_t Conversation::ask(std::uint64_t frame, const View& view, std::shared_ptr<const VisibilityTree> cut) {
  const std::size_t sentBytes = sendLooks(view);
  ByteWriter changes;
  writeCutChanges(*cut_, *cut, changes);
  cut_ = std::move(cut);
  open_[frame] = {cut_, nullptr, Channel::Clock::now()};
  return sentBytes + channel_.send(frameOf(frame, view, changes.bytes()));
}

std::size_t Conversation::ask(std::uint64_t frame, const View& view, ReferenceKind kind) {
  const std::size_t sentBytes = sendLooks(view);
  open_[frame] = {.picturePixels = kind == ReferenceKind::kPicture
                                       ? static_cast<std::size_t>(view.sizePixels.x) * view.sizePixels.y
                                       : 0};
  return sentBytes + channel_.send(wire::ReferenceRequest{kind, view.errorPixels, frameOf(frame, view, {})});
}

std::size_t Conversation::giveOccluders(std::uint64_t frame, std::shared_ptr<const VisibilityTree> occluders) {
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
  VisibilityTree held = carry(question.occluders ? *question.occluders : *visible_, *question.cut);
  visible_ = std::make_shared<const VisibilityTree>(readVisibilityChanges(std::move(held), in));
  require(in.atEnd(), "a visible set is longer than its contents");
  return {visible_, Channel::Clock::now() - question.sent};
}

ReferenceResult Conversation::hear(const wire::ReferenceReply& reply) {
  ByteReader in(reply.result);
  ReferenceResult result = readReferenceResult(*visible_, close(reply.frame).picturePixels, in);
  require(in.atEnd(), "a reference result is longer than its contents");
  visible_ = std::make_shared<const VisibilityTree>(result.visibility);
  return result;
}

void Conversation::hear(const wire::Skipped& skipped) { close(skipped.frame); }

}  // namespace gangway::render::inline methods::remote
