#pragma once

#include <map>

#include "formats/wire/visibility_tree.h"
#include "librender/frame/view.h"
#include "librender/methods/remote/channel.h"

namespace gangway::render::inline methods::remote {

/// The viewer's side of one connection: what the server knows so far, so that only changes cross it.
class Conversation {
 public:
  struct Answer {
    std::shared_ptr<const VisibilityTree> visibility;
    /// Since the server was sent the last thing that it needed.
    Channel::Clock::duration delay{};
  };

  /// `channel` must outlive it.
  explicit Conversation(Channel& channel) : channel_(channel) {}

  // These three return the bytes sent.
  std::size_t ask(std::uint64_t frame, const View& view, std::shared_ptr<const VisibilityTree> cut);
  std::size_t ask(std::uint64_t frame, const View& view, ReferenceKind kind);
  /// For a frame that has been asked for, and not yet answered.
  std::size_t giveOccluders(std::uint64_t frame, std::shared_ptr<const VisibilityTree> occluders);

  // These three throw MalformedData.
  [[nodiscard]] Answer hear(const wire::Visible& visible);
  [[nodiscard]] ReferenceResult hear(const wire::ReferenceReply& reply);
  void hear(const wire::Skipped& skipped);

 private:
  struct Question {
    std::shared_ptr<const VisibilityTree> cut;
    std::shared_ptr<const VisibilityTree> occluders;
    Channel::Clock::time_point sent;
    /// Of the picture that a reference request asks for.
    std::size_t picturePixels = 0;
  };

  /// Sends the looks if they have changed, and returns the bytes sent.
  std::size_t sendLooks(const View& view);
  Question close(std::uint64_t frame);

  Channel& channel_;
  std::map<std::uint64_t, Question> open_;
  /// The last of each that was sent or heard.
  std::uint64_t looksId_ = 0;
  std::shared_ptr<const VisibilityTree> cut_ = std::make_shared<const VisibilityTree>();
  std::shared_ptr<const VisibilityTree> occluders_ = cut_;
  std::shared_ptr<const VisibilityTree> visible_ = cut_;
};

}  // namespace gangway::render::inline methods::remote
