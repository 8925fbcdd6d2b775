#pragma once

#include <optional>

#include "viewer/session/session.h"

namespace gangway {

/// What is known of a session's selection. It follows the session, whoever changes that.
class TrackedSelection {
 public:
  /// `session` must outlive it, and not be polled after it is gone.
  explicit TrackedSelection(ReviewSession& session) : session_(session) {}

  /// Call it after the session's `poll`.
  void update();
  /// Selects a row. Where several rows hold the same parts, it is this one that is described.
  void choose(Item item, Selecting how = Selecting::kReplace);
  /// Widens it to the row above.
  void chooseParent();

  [[nodiscard]] std::size_t count() const { return count_; }
  /// The row that holds the selected parts and no others, if there is one.
  [[nodiscard]] std::optional<Item> row() const { return row_; }
  /// These two arrive a little later.
  [[nodiscard]] const std::optional<Part>& description() const { return description_; }
  [[nodiscard]] const Box& bounds() const { return bounds_; }

 private:
  [[nodiscard]] std::optional<Item> findRow(const PartIndex& index) const;
  void setRow(std::optional<Item> row);

  ReviewSession& session_;
  PartSet parts_;
  std::size_t count_ = 0;
  std::optional<Item> chosen_;
  std::optional<Item> row_;
  std::optional<Part> description_;
  Box bounds_;
};

}  // namespace gangway
