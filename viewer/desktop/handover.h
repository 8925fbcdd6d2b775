#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "viewer/session/session.h"

namespace gangway::viewer::desktop {

/// Takes a review from the session of one store to that of its successor, as a saved view would. That reads the old
/// store, which on a share may be gone. It then goes by what is in memory, and marks only the parts that have kept both
/// their id and their place. Neither session is kept.
class Handover {
 public:
  /// Begins to gather it.
  Handover(ReviewSession& from, const Camera& camera);

  /// Call it after each poll of that session, until it is true. The session is then no longer needed.
  [[nodiscard]] bool gathered(ReviewSession& from);
  /// The hashes are the two stores' Store::geometryHash.
  void give(ReviewSession& to, std::uint64_t fromHash, std::uint64_t toHash);
  /// Call it after each poll of that session, until it is true. If the session fails, it may be given to another.
  [[nodiscard]] bool delivered(ReviewSession& to);
  /// How many marked parts could not be found by id and place.
  [[nodiscard]] std::size_t dropped() const { return dropped_; }

 private:
  struct Known {
    PartId id = 0;
    Box bounds;
  };
  using Parts = std::vector<Known>;
  struct Remembered {
    /// All but the references.
    SavedView view;
    /// With `isolating`, these are the parts that are not hidden.
    Parts hidden;
    bool isolating = false;
    Parts ghosted;
    Parts selected;
    std::vector<std::pair<Colour, Parts>> colours;
  };
  /// The sessions' answers, which may come when this is gone.
  struct Answers {
    std::optional<SavedView> captured;
    bool applied = false;
  };

  [[nodiscard]] static Remembered remember(ReviewSession& from);
  [[nodiscard]] query::PartSet find(const query::PartIndex& index, const Parts& parts);

  std::shared_ptr<Answers> answers_ = std::make_shared<Answers>();
  std::optional<Remembered> remembered_;
  std::size_t dropped_ = 0;
};

}  // namespace gangway::viewer::desktop
